"""What is kept on disk for the length of a run."""

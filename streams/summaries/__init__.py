"""The primitives behind a stream's methods. The memory dial is here and nowhere else."""

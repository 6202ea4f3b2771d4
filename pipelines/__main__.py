"""`python -m pipelines` is the `streamkern` command."""

from pipelines.cli import program

if __name__ == "__main__":
    raise SystemExit(program())

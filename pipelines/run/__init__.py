"""Running a problem's pipeline: what holds from its start to its answer."""

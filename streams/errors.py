"""The errors that are the input's or the caller's doing. Each message stands without a traceback."""

from importlib import import_module
from typing import Any


class StreamkernError(Exception):
    """The base of every error that streamkern raises on purpose."""


class InputError(StreamkernError, ValueError):
    """A source cannot be read, is malformed, or changed between passes."""


class UsageError(StreamkernError, ValueError):
    """An argument is wrong, or stages do not fit each other or the problem."""


class BudgetError(StreamkernError):
    """Something that has to be held in memory does not fit."""


def cause_of(error: OSError) -> str:
    """The system's reason, as the end of one of our messages."""
    return (error.strerror or str(error)).lower()


def optional_import(module: str, purpose: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise UsageError(
            f"{purpose} needs {error.name}: install streamkern with its extra [{extra}]"
        ) from error

"""The errors that users are meant to see."""

import threading

under_command = threading.Event()
"""Set while the command line runs."""


class NegschedError(Exception):
    """A run failed or a plan failed its check. The command exits with status 1."""


class InputError(NegschedError, ValueError):
    """A file, value or option cannot be used. The command exits with status 2."""


def option(keyword: str) -> str:
    """Name an option in a message: by its keyword in the library, and by its flag under the command."""
    return f"--{keyword.replace('_', '-')}" if under_command.is_set() else keyword

"""The errors that users are meant to see."""

import threading
from typing import NamedTuple

under_command = threading.Event()
"""Set while the command line runs."""


class NegschedError(Exception):
    """A run failed or a plan failed its check. The command exits with status 1."""


class Question(NamedTuple):
    """What would settle an InputError, for a program that turns it into a control."""

    keyword: str
    """Of `read`. For "columns", the answer is ``{field: choice}``."""
    choices: tuple[str | int | None, ...] = ()
    """The values that it may take; empty where they cannot be listed. A column is given by its number."""
    field: str | None = None
    header: str | None = None
    labels: tuple[str, ...] = ()
    """What to show for each choice, where that is not the choice itself."""


class InputError(NegschedError, ValueError):
    """A file, value or option cannot be used. The command exits with status 2."""

    def __init__(self, *args: object) -> None:
        """Take the message, and then any `questions`."""
        super().__init__(*(each for each in args if not isinstance(each, Question)))
        self.questions = tuple(each for each in args if isinstance(each, Question))


def option(keyword: str) -> str:
    """Name an option in a message: by its keyword in the library, and by its flag under the command."""
    return f"--{keyword.replace('_', '-')}" if under_command.is_set() else keyword

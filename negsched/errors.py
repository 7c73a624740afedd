"""The errors that users are meant to see."""


class NegschedError(Exception):
    """A run failed or a plan failed its check. The command exits with status 1."""


class InputError(NegschedError, ValueError):
    """A file, value or option cannot be used. The command exits with status 2."""

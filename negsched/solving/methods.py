"""From a method's name to the function that runs it. Each loads only when it is chosen."""

from collections.abc import Callable
from functools import partial

from negsched.model.errors import InputError
from negsched.model.instance import Instance
from negsched.model.options import METHODS
from negsched.solving.run import Run


def choose(instance: Instance, method: str) -> Callable[[Run], None]:
    """Return the method ready to run, or refuse at once if it cannot take this book or these options."""
    if method in ("auto", "search", "exact"):
        from negsched.solving.tuned import run_tuned

        return partial(run_tuned, method=method)

    raise InputError(f"unknown method {method!r}; use one of {', '.join(METHODS)}")

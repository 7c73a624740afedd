"""From a method's name to the function that runs it. Each loads only when it is chosen."""

from collections.abc import Callable
from functools import partial

from negsched.errors import InputError, option
from negsched.model.instance import Instance
from negsched.model.numbers import Exact
from negsched.model.options import METHODS
from negsched.model.paper_settings import PAPER_METHODS, PaperSettings
from negsched.solving.run import Run


def choose(
    instance: Instance,
    method: str,
    *,
    as_published: bool = False,
    settings: PaperSettings | None = None,
    solver: str | None = None,
) -> Callable[[Run], None]:
    """Return the method ready to run, or refuse at once if it cannot take this book or these options."""
    if solver is not None and method in METHODS and method != "mip":
        raise InputError(f"{option('solver')} is for the mip method, not for {method}")
    if instance.standing is not None and method in (*PAPER_METHODS, "mip"):
        raise InputError(f"the {method} method cannot honour a re-plan's kept work; the default method can")
    if method in PAPER_METHODS:
        from negsched.solving.paper import prepare

        return prepare(instance, method, as_published, settings)
    if method in METHODS and (as_published or settings is not None):
        what = f"{option('as_published')} and the paper's settings"
        raise InputError(f"{what} are for {', '.join(PAPER_METHODS)}, not for {method}")

    if method in ("auto", "search", "exact"):
        from negsched.solving.tuned import run_tuned

        return partial(run_tuned, method=method)

    if method in ("cpsat", "mip"):
        from negsched.solving import models

        return models.prepare(instance, method, solver)

    raise InputError(f"unknown method {method!r}; use one of {', '.join(METHODS)}")


def within_budget(run_method: Callable[[Run], None], method: str, share: Exact) -> Callable[[Run], None]:
    """Return the method held to the run's allowance, or refuse if it cannot be."""
    if method in (*PAPER_METHODS, "mip") or (method == "cpsat" and share):
        what = option("budget") + f" with {option('share')}" * (method == "cpsat")
        raise InputError(f"the {method} method cannot honour {what}; the default method can")
    from negsched.solving.spending import spend

    return partial(spend, run_method=run_method, dualise=method != "cpsat")

"""What is refused before a study starts, so that nobody waits for runs that cannot succeed."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager

from negsched.errors import InputError
from negsched.files.saved_plan.orders import orders_in
from negsched.model.instance import Instance
from negsched.model.options import BASELINES
from negsched.verify.study.design import Design
from negsched.verify.study.sandbox import attempt, sandboxes
from negsched.verify.study.task import RunTask, StudyMethod

_TAKE_EVERY_BOOK = ("auto", "search", "exact", "heuristic")


def check_design(design: Design, here: bool) -> None:
    """`here` says that the runs take place on this machine, with the solvers that it has."""
    for name, book in design.books.items():
        if book.shop.baseline not in BASELINES:
            with _about(f"the baseline of {name}"):
                orders_in(book.shop.baseline, book)
    for method in design.methods.values():
        if method.name not in _TAKE_EVERY_BOOK:
            _check_own_method(method, design.books, here)


def _check_own_method(method: StudyMethod, books: Mapping[str, Instance], here: bool) -> None:
    """Refuse a method that cannot honour a book's shop, or that can take none of the books.

    A book that is only too large for one method gives a failed run, so that the others are still measured.
    """
    from negsched.verify.study.own_methods import refuse_if_unable  # it loads the solvers

    refusals = 0
    for name, book in books.items():
        try:
            with _about(f"method {method.label} cannot run on {name}"):
                refuse_if_unable(method, book)
        except InputError:
            refusals += 1
            if book.features or book.shop.baseline != "own" or (here and refusals == len(books)):
                raise


@contextmanager
def _about(subject: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None


def check_heuristics(tasks: Sequence[RunTask]) -> None:
    """Refuse a heuristic that cannot even be imported."""
    with closing(sandboxes(most_idle=0)) as pool:
        for label, task in {task.method.label: task for task in tasks if task.method.code}.items():
            if error := attempt(pool, task, only_load=True).error:
                raise InputError(f"method {label} cannot be used: {error}")

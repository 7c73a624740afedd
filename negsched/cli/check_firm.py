"""`negsched check` with one firm's file: an agreement, or that firm's own schedule."""

import argparse
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

from negsched.checking.saved.firm import FirmCheck, judge_firm
from negsched.cli.reading import reading_options
from negsched.errors import InputError
from negsched.files.orders import read, read_firm
from negsched.files.saved_plan.book import read_book, under_saved_settings
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.instance import Instance
from negsched.model.shop import FIRMS
from negsched.negotiation.check import check_agreement
from negsched.negotiation.places import check_places
from negsched.report.save import save_firm


def judge(arguments: argparse.Namespace, plan: SavedPlan | None) -> FirmCheck:
    """Without a `plan`, the file is an agreement."""
    check_places(arguments.orders, None, None, arguments.output)
    if arguments.orlib is not None:
        raise InputError("--orlib reads both firms' orders, and this check takes one firm's file")
    books = partial(_book, arguments)
    if plan is not None:
        return judge_firm(books(next(iter(plan.firms)), plan), plan, arguments.retime)
    if arguments.orders == "-":
        raise InputError("an agreement's check reads the book more than once, so it needs a file")
    return check_agreement(arguments.plan, arguments.orders, FIRMS, books, arguments.retime)


def save(finding: FirmCheck, path: str) -> None:
    assert finding.schedule is not None
    own = {name: each for name, each in finding.figures.items() if name.startswith(finding.schedule.firm)}
    now = {} if finding.now is None else {"now": Fraction(finding.now)}
    save_firm(finding.schedule, path, figures=own | now)


def _book(arguments: argparse.Namespace, firm: str, saved: SavedPlan) -> Instance:
    book, stated = read_book(arguments.orders, saved, reading_options(arguments), partial(_side, firm))
    name = f"{firm}_rate"
    rate = getattr(arguments, name) or (getattr(book, name) if name in stated else None)
    return under_saved_settings(book, saved, stated).with_rates(**{name: rate})


def _side(firm: str, source: str, **options: Any) -> Instance:
    """Only a whole book tells one distributor's jobs from another's."""
    if firm == "distributor" and source != "-":
        with suppress(InputError):
            if len((whole := read(source, **options)).distributors) > 1:
                return whole
    return read_firm(source, firm, **options)

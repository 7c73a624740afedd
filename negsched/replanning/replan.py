"""`replan`: solve today's order book from where a saved plan stands now."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from negsched.checking.saved.differences import clock_differences
from negsched.checking.saved.rounding import simplest
from negsched.errors import InputError, option
from negsched.files.saved_plan import read_plan
from negsched.files.saved_plan.book import under_saved_settings
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.instance import RATES, Instance, require_instance
from negsched.model.numbers import NumberLike
from negsched.model.result import Result
from negsched.replanning.moments import duration, time_now
from negsched.replanning.standing import standing_plan
from negsched.solving.solve import solve

_TERMS = ("share", "split")


def replan(
    instance: Instance,
    plan: object,
    *,
    now: NumberLike | date | timedelta,
    freeze: NumberLike | timedelta = 0,
    **options: Any,
) -> Result:
    """Plan the work that has not started, and settle against carrying on with the plan that stands.

    The result covers every job of `instance`. Its `moved` and `paid_so_far` say what changes.

    Parameters
    ----------
    instance
        Today's order book: jobs may be new, gone or changed. The plan's start, time unit and shop fill in
        what it leaves at the default.
    plan
        The path of a plan saved as .xlsx, .csv or .json, perhaps with the times that work really had; a
        result; or its `to_dict()`.
    now
        A time in the book's unit, or a date.
    freeze
        A number in the book's unit, a `timedelta`, or text such as "2h". Work that starts in `plan` before
        now + freeze keeps its times and machines.
    **options
        Those of `solve`, but for `baseline`. The plan's rates, share and split apply, and what is left of
        its budget, unless they are given.
    """
    require_instance("replan", instance, kept_work=True)
    saved = read_plan(plan)
    return replan_saved(under_saved_settings(instance._standing_on(None), saved), saved, now, freeze, options)


def replan_saved(
    book: Instance,
    saved: SavedPlan,
    now: NumberLike | date | timedelta,
    freeze: NumberLike | timedelta,
    options: dict[str, Any],
) -> Result:
    """Do the work of `replan`, for a book that has the plan's settings."""
    book = book.with_rates(*(options.pop(name, None) for name in RATES))
    if book.time_unit is None and (unit := saved.settings.get("time_unit")):
        book = book._replaced(time_unit=unit)
    if other := next(clock_differences(book, saved, zones=False), None):
        raise InputError(
            f"a re-plan counts time as its plan does, but {other}. Keep the plan's; {option('now')} says "
            "how far the work has got"
        )
    moment = time_now(book, now, saved.date_order)
    frozen = duration(book, "freeze", freeze, "a duration such as 4 or 2h")
    terms = {name: saved.settings[name] for name in _TERMS if name in saved.settings}
    given = {name: value for name, value in options.items() if value is not None or name not in _TERMS}
    standing = standing_plan(book, saved, moment, frozen)
    if "budget" in saved.settings and "budget" not in given:
        spent = standing.paid - simplest(saved.settings.get("paid_before", 0))
        terms["budget"] = max(simplest(saved.settings["budget"]) - spent, 0)
        caution = f"What is left of the plan's budget applies; {option('budget')} gives this re-plan another."
        standing = replace(standing, cautions=[*standing.cautions, caution])
    return solve(book._standing_on(standing), **terms | given)

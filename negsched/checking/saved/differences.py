"""How today's order book and settings differ from those that a plan was saved with."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from fractions import Fraction
from typing import Any

from negsched.checking.saved.rounding import stands_for
from negsched.checking.saved.timing import Timing
from negsched.files.numerals import amount
from negsched.files.plan_columns import day_meant
from negsched.files.plan_record import JOB_FACTS, baseline_rule, zone_key
from negsched.files.saved_plan.dates import agrees
from negsched.files.saved_plan.names import JobNames
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.instance import COLUMNS, SHOP_COLUMNS, Instance
from negsched.model.numbers import Exact
from negsched.model.shop import FIRMS


def differences(timing: Timing) -> list[str]:
    """Name each difference but the rates. Under another start or unit, jobs' times cannot be compared."""
    instance, plan = timing.instance, timing.plan
    clock = list(clock_differences(instance, plan))
    return [*clock, *_shop_differences(instance, plan), *(() if clock else _job_differences(timing))]


def change(name: str, then: object, now: object) -> str:
    return f"{name.replace('_', ' ')} was {_shown(then)} and is now {_shown(now)}"


def _shown(value: object) -> str:
    if isinstance(value, Exact):
        return amount(value)
    if isinstance(value, dict) and value:
        return f"({', '.join(f'{name}: {_shown(each)}' for name, each in value.items())})"
    if isinstance(value, datetime) and not value.second:
        return value.isoformat(" ", "minutes")
    return (" and ".join(value) if isinstance(value, tuple) else str(value or "")) or "not set"


def clock_differences(instance: Instance, plan: SavedPlan, *, zones: bool = True) -> Iterator[str]:
    then, now, unit = plan.calendar, instance.calendar, plan.settings.get("time_unit")
    if unit and instance.time_unit not in (None, unit):
        yield change("the time unit", unit, instance.time_unit)
    if then and now and now.time(then.start):
        yield change("the start", then.start, now.start)
    elif zones and then and now and any(firm.hours for firm in instance.firms):
        names = plan.shop.time_zone or then.start.tzname(), zone_key(instance) or now.start.tzname()
        if names[0] != names[1] and (plan.shop.time_zone or then.start.utcoffset() != now.start.utcoffset()):
            yield change("the time zone", *names)


def _shop_differences(instance: Instance, plan: SavedPlan) -> Iterator[str]:
    if plan.format is None:  # A plan typed by hand says nothing of the shop.
        return
    if (rule := baseline_rule(instance)) != plan.shop.baseline:
        yield change("the baseline", plan.shop.baseline, rule)
    for name in plan.shop.to_dict() | instance.shop.to_dict():
        then, now = getattr(plan.shop, name), getattr(instance.shop, name)
        if then != now and name not in ("baseline", "time_zone") and (plan.format != 1 or instance.features):
            yield change(name, then, now)


def _job_differences(timing: Timing) -> Iterator[str]:
    instance, plan = timing.instance, timing.plan
    held = dict(plan.book)
    if plan.whole_book:
        held.pop("due_date", None)
    else:
        held |= {f"{firm}_time": pairs for firm in FIRMS if (pairs := _durations(plan, firm))}
    if plan.whole_book or plan.format == 1:
        for name in SHOP_COLUMNS.keys() & set(instance.features) - held.keys():
            held[name] = [(job, SHOP_COLUMNS[name]) for job in instance.job]
    firms = JobNames(instance.distributors, plan.form)
    for name in (*(name for name in COLUMNS if name in JOB_FACTS), "due_date"):
        pairs, today = held.get(name, []), getattr(instance, name.removesuffix("_date"))
        values = [value for _, value in pairs]
        if name == "distributor_name":
            values = [value and firms.of([str(value)])[0] for value in values]
        changed = [
            (job, then, today[timing.number[job]])
            for job, then in zip(timing.names.of(job for job, _ in pairs), values, strict=True)
            if job in timing.number and not _same(timing, name, then, today[timing.number[job]])
        ]
        if changed:
            job, then, now = changed[0]
            if name == "due_date" and instance.calendar:
                now = day_meant(instance.calendar.date(now))
            yield change(f"the {name}", then, now) + f" for job {job}" + _others(changed)
    saved = {*timing.names.of(job for job, _ in held.get("due", ()))} if plan.whole_book else {*instance.job}
    for jobs, fate in ((saved - {*instance.job}, "gone"), ({*instance.job} - saved, "new")):
        if jobs:
            yield f"job {min(jobs)} is {fate}" + _others(list(jobs))


def _others(changed: Sequence[object]) -> str:
    return f" ({len(changed):,} jobs in all)" if len(changed) > 1 else ""


def _same(timing: Timing, name: str, then: Any, now: Any) -> bool:
    if then in (None, "") and not timing.plan.whole_book and name not in SHOP_COLUMNS:
        return True
    if name == "due_date":
        calendar = timing.plan.calendar or timing.instance.calendar
        return calendar is None or agrees(then, now, calendar, due=True)
    if isinstance(then, Exact) and isinstance(now, Exact):
        return stands_for(then, now, Fraction(1, now.denominator))
    return bool(then == now)


def _durations(plan: SavedPlan, firm: str) -> list[tuple[str, Any]]:
    """Format 1 shows how long a job took where its plan and its baseline agree exactly."""
    if plan.format != 1 or plan.form == "workbook" or firm not in plan.baseline:
        return []
    after, before = (
        {
            job: end - start
            for job, start, end in zip(rows.job, rows.start, rows.end, strict=True)
            if isinstance(start, Exact) and isinstance(end, Exact) and _exact(start, end)
        }
        for rows in (plan.firms[firm], plan.baseline[firm])
    )
    return [(job, takes) for job, takes in before.items() if after.get(job) == takes]


def _exact(*times: Exact) -> bool:
    """Longer decimals may have been rounded."""
    return all(1_000 % time.denominator == 0 and time < 10**6 for time in times)

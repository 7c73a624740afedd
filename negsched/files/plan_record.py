"""What a saved plan records beside its times: one list for JSON, CSV and workbooks, written and read.

To save another fact, name it in `SETTINGS` or `JOB_FACTS`, and give its value in `result_facts` or
`job_facts`. A reader then finds it under that name in `SavedPlan.settings` or `SavedPlan.book`.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from negsched.files.firm_schedule import FirmSchedule
from negsched.model.instance import COLUMNS, RATES, SHOP_COLUMNS, Instance
from negsched.model.options import BASELINES
from negsched.model.result import PLAN_FORMAT, SHOP_PLAN_FORMAT, Result, plan_format

FIRST_SETTINGS = dict.fromkeys((*RATES, "share"), "rate") | {"start": "date", "time_unit": "unit"}
"""Those of format 1, in which any other column may be the order book's."""
SHOP_SETTINGS = {
    "manufacturer_hours": "text",
    "distributor_hours": "text",
    "country": "text",
    "time_zone": "text",
    "no_pause": "words",
    "manufacturer_machines": "number",
    "distributor_machines": "number",
    "distributor_settings": "json",
}
_REPLAN_SETTINGS = dict.fromkeys(("now", "freeze", "paid_before", "paid_so_far"), "number")
_REPLAN_SETTINGS |= dict.fromkeys(("paid_before_by", "leftover_work"), "json")
SETTINGS = (
    FIRST_SETTINGS
    | SHOP_SETTINGS
    | _REPLAN_SETTINGS
    | {"baseline_rule": "rule", "compensation": "number", "budget": "number", "split": "split"}
    | {"reading": "json"}
)
"""Each with the kind of value that it holds."""
JOB_FACTS = dict.fromkeys(COLUMNS[1:], "number") | {"distributor_name": "text"}
STATED_PLAN = "plan"
"""The baseline rule where the order came from another saved plan."""


def result_facts(result: Result) -> dict[str, Any]:
    """Return the settings that the order book does not hold."""
    paid = result.settlement.compensation
    split = {"split": result.split} if len(result.instance.distributors) > 1 and result.split else {}
    budget = {} if result.budget is None else {"budget": result.budget}
    return budget | {
        "share": result.share,
        "baseline_rule": result.baseline_rule,
        "compensation": paid,
        **split,
    }


def job_facts(instance: Instance) -> dict[str, Sequence[Any]]:
    """Return the columns that a plan of format 2 was made for. One that is left out has its default."""
    used = (name for name in COLUMNS[1:] if name not in SHOP_COLUMNS or name in instance.features)
    return {name: getattr(instance, name) for name in used}


def plan_settings(after: Sequence[FirmSchedule], facts: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings to save with these schedules, the format last."""
    instance = after[0].instance
    rule = facts.get("baseline_rule") or baseline_rule(instance)
    given = {
        "share": facts.get("share"),
        "start": instance.calendar and instance.calendar.start.isoformat(),
        "time_unit": instance.time_unit,
        "time_zone": zone_key(instance),
        "currency": instance.currency,
        "compensation": len(after) == 1 and facts.get("compensation"),  # one firm cannot work it out
    }
    settings = {f"{each.firm}_rate": getattr(instance, f"{each.firm}_rate") for each in after}
    settings |= {name: value for name, value in given.items() if value}
    if facts.get("now") is None and all(
        plan_format(instance, rule, facts.get("budget"), _times(each), each.unit) == PLAN_FORMAT
        for each in after
    ):
        return settings | {"format": PLAN_FORMAT}
    later = {name: facts[name] for name in facts if name in SETTINGS and name not in FIRST_SETTINGS}
    if instance._read_with and len(after) > 1:  # One firm's copy must not name the other's columns.
        later["reading"] = dict(instance._read_with)
    if instance.standing is not None:
        later |= instance.standing.settings(facts.get("compensation"))
    return (
        settings
        | later
        | {"baseline_rule": rule, "shop": instance.shop.to_dict(), "format": SHOP_PLAN_FORMAT}
    )


def flat_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Spread the settings over cells, which hold only numbers and text."""
    flat = dict(settings)
    shop = dict(flat.pop("shop", {}))
    shop["distributor_settings"] = shop.get("distributors")
    flat |= {name: shop[name] for name in SHOP_SETTINGS if shop.get(name)}
    flat["format"] = flat.pop("format")
    writers: dict[str, Any] = {"words": " ".join, "json": lambda value: json.dumps(value, ensure_ascii=False)}
    return {name: writers.get(SETTINGS.get(name, ""), lambda same: same)(each) for name, each in flat.items()}


def baseline_rule(instance: Instance) -> str:
    return instance.shop.baseline if instance.shop.baseline in BASELINES else STATED_PLAN


def zone_key(instance: Instance) -> str | None:
    """Return the name of the start's zone, whether zoneinfo or pytz made it."""
    zone = instance.calendar and instance.calendar.start.tzinfo
    return instance.shop.time_zone or getattr(zone, "key", None) or getattr(zone, "zone", None)


def _times(schedule: FirmSchedule) -> Iterator[int]:
    yield from (*schedule.start, *schedule.end, *(schedule.due if schedule.has_due_dates else ()))

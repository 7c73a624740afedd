"""A saved plan from JSON."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from negsched.errors import InputError
from negsched.files.firm_schedule import FIRMS
from negsched.files.saved_plan.saved import Faults, Rows, SavedPlan
from negsched.model.numbers import Exact, exact

_COSTS = ("cost", "manufacturer_cost", "distributor_cost", "lower_bound")
_FLOAT_DIGITS = 15


def json_plan(source: str, text: str) -> SavedPlan:
    try:
        document = json.loads(text, parse_float=Decimal)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{source}: {place}: not valid JSON: {error.msg.lower()}") from None
    except (ArithmeticError, RecursionError, ValueError):
        raise InputError(f"{source}: the JSON is nested too deeply, or holds too large a number") from None
    return document_plan(source, document if isinstance(document, dict) else {"schedule": document})


def document_plan(source: str, document: Mapping[str, Any]) -> SavedPlan:
    plan, faults = SavedPlan(source, "json"), Faults()
    plan.take_settings(document, _setting)
    plan.firms = _firms(plan, document.get("schedule"), "schedule", faults)
    plan.require_both_firms(list(plan.firms), 'a "schedule" with manufacturer_start and distributor_start')
    plan.status = str(document.get("status"))
    stated = {name: document.get(name) for name in (*_COSTS, "compensation", "saving")}
    baseline = document.get("baseline")
    if isinstance(baseline, Mapping):
        plan.baseline = _firms(plan, baseline.get("schedule"), "baseline schedule", faults)
        stated |= {f"baseline_{name}": baseline.get(name) for name in _COSTS}
    for name, value in stated.items():
        try:
            if value is not None:
                plan.figures[name] = exact(value)
        except ValueError as error:
            raise plan.error(f"{name}: {error}") from None
    faults.raise_any(plan)
    return plan


def _setting(value: object) -> Exact:
    """A rate of a third is saved as a float."""
    is_float = isinstance(value, Decimal) and len(value.as_tuple().digits) > _FLOAT_DIGITS
    return exact(float(str(value)) if is_float else value)


def _firms(plan: SavedPlan, schedule: object, title: str, faults: Faults) -> dict[str, Rows]:
    if not isinstance(schedule, list):
        return {}
    for number, row in enumerate(schedule, 1):
        if not isinstance(row, Mapping) or row.get("job") is None:
            raise plan.error(f'{title}, row {number}: each row must be an object with a "job"')
    keys = set().union(*schedule)

    def cells(name: str) -> list[Any]:
        return [row.get(name) for row in schedule] if name in keys else []

    def numbers(name: str) -> list[Any]:
        values = cells(name) or [None] * len(schedule)
        return faults.column(name, values, exact, lambda index: f"{title}, row {index + 1}")

    return {
        firm: Rows(
            job=list(map(str, cells("job"))),
            start=numbers(f"{firm}_start"),
            end=numbers(f"{firm}_end"),
            start_date=cells(f"{firm}_start_date"),
            end_date=cells(f"{firm}_end_date"),
            tardiness=numbers("tardiness") if firm == "distributor" else (),
        )
        for firm in FIRMS
        if not schedule or keys & {f"{firm}_start", f"{firm}_end"}
    }

"""Plans as JSON, with exact decimals and one line per job."""

import json
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from negsched.files.firm_schedule import FirmSchedule, both_firms
from negsched.files.numerals import extra_text, numeral
from negsched.files.plan_columns import calendar_settings, date_columns, time_columns
from negsched.model.result import PLAN_FORMAT, Outcome, Result


class Rows(list[str]):
    """The items of a JSON array, already written."""


def plan_json(result: Result) -> str:
    """Return `result.to_dict()` with exact numbers, dates and extra columns."""
    instance = result.instance
    document = result.document(_exact_outcome) | {
        "compensation": result.settlement.compensation,
        "saving": result.settlement.saving,
        "share": result.share,
        "manufacturer_rate": instance.manufacturer_rate,
        "distributor_rate": instance.distributor_rate,
        **calendar_settings(instance),
    }
    return exact_json(document)


def schedules_json(
    after: Sequence[FirmSchedule], before: Sequence[FirmSchedule], figures: Mapping[str, object]
) -> str:
    """Write schedules that no solve stands behind: one firm's alone, or an edited plan's."""
    instance = after[0].instance
    document = {
        "format": PLAN_FORMAT,
        **figures,
        **{f"{each.firm}_rate": getattr(instance, f"{each.firm}_rate") for each in after},
        **calendar_settings(instance),
        "schedule": schedule_rows(after),
    }
    if before:
        costs = {f"{each.firm}_cost": each.cost for each in before}
        document["baseline"] = {**costs, "schedule": schedule_rows(before)}
    return exact_json(document)


def exact_json(document: Mapping[str, object]) -> str:
    """Write a document in which fractions stand for numbers. The text is ASCII, so any pipe can take it."""
    return _written(document, "") + "\n"


def schedule_rows(schedules: Sequence[FirmSchedule]) -> Rows:
    instance = schedules[0].instance
    times, dates = time_columns(schedules), date_columns(schedules, "T")
    fields = ['"job": %s', *(f'"{name}": %s' for name in times), *(f'"{name}": "%s"' for name in dates)]
    columns = [list(map(json.dumps, instance.job)), *times.values(), *dates.values()]
    if instance.extra:
        keys = [json.dumps(str(name)).replace("%", "%%") for name in instance.extra]
        fields.append('"extra": {' + ", ".join(f"{key}: %s" for key in keys) + "}")
        columns += [list(map(_extra, values)) for values in instance.extra.values()]
    pattern = "{" + ", ".join(fields) + "}"
    return Rows(pattern % row for row in zip(*columns, strict=True))


def _exact_outcome(outcome: Outcome) -> dict[str, object]:
    costs = outcome.exact_costs
    return outcome.figures() | {
        "cost": costs.total,
        "lower_bound": outcome.exact_bound,
        "manufacturer_cost": costs.manufacturer,
        "distributor_cost": costs.distributor,
        "schedule": schedule_rows(both_firms(outcome)),
    }


def _extra(value: object) -> str:
    if isinstance(value, float) and not math.isfinite(value):
        return "null"
    if value is None or isinstance(value, str | int | float | Fraction):
        return _written(value, "")
    return json.dumps(extra_text(value))


def _written(value: object, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, Fraction):
        return numeral(value)
    if isinstance(value, Rows):
        return f"[\n{inner}" + f",\n{inner}".join(value) + f"\n{indent}]"
    if isinstance(value, dict) and value:
        items = (f"{inner}{json.dumps(str(key))}: {_written(each, inner)}" for key, each in value.items())
        return "{\n" + ",\n".join(items) + f"\n{indent}}}"
    return json.dumps(value)

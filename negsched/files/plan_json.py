"""Plans as JSON, with exact decimals and one line per job."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from negsched.files.firm_schedule import FirmSchedule, both_firms
from negsched.files.numerals import extra_text, numeral
from negsched.files.plan_columns import date_columns, time_columns
from negsched.files.plan_record import job_facts, plan_settings, result_facts
from negsched.model.division import Division
from negsched.model.result import PLAN_FORMAT, Outcome, Result


class JsonRows(list[str]):
    """The items of a JSON array, already written."""


def plan_json(result: Result) -> str:
    """Return `result.to_dict()` with exact numbers, dates, extra columns and the plan's record."""
    settled = {"compensation": result.settlement.compensation, "saving": result.settlement.saving}
    record = _record(both_firms(result), result_facts(result))
    record |= division_json(result.division)
    if result.moved:
        record["moved"] = JsonRows(_line(each._asdict()) for each in result.moved)
    return exact_json(result.document(_exact_outcome) | settled | record)


def schedules_json(
    after: Sequence[FirmSchedule], before: Sequence[FirmSchedule], figures: Mapping[str, object]
) -> str:
    """Write schedules that no solve stands behind: one firm's alone, or an edited plan's."""
    document = {"format": None, **figures, **_record(after, figures), "schedule": schedule_rows(after)}
    if before:
        costs = {f"{each.firm}_cost": each.cost for each in before}
        document["baseline"] = {**costs, "schedule": schedule_rows(before)}
    return exact_json(document)


def exact_json(document: Mapping[str, object]) -> str:
    """Write a document in which fractions stand for numbers. The text is ASCII, so any pipe can take it."""
    return _written(document, "") + "\n"


def schedule_rows(schedules: Sequence[FirmSchedule]) -> JsonRows:
    instance = schedules[0].instance
    columns = {"job": list(map(json.dumps, instance.job))} | time_columns(schedules)
    if instance.distributors and schedules[-1].has_due_dates:
        columns["distributor_name"] = list(map(json.dumps, instance.distributor_name))
    for name, dates in date_columns(schedules, for_people=False).items():
        columns[name] = [f'"{each}"' for each in dates]
    if instance.extra:
        columns["extra"] = _objects({str(name): map(_cell, cells) for name, cells in instance.extra.items()})
    return _objects(columns)


def _record(after: Sequence[FirmSchedule], facts: Mapping[str, object]) -> dict[str, object]:
    record, instance = plan_settings(after, facts), after[0].instance
    if record["format"] != PLAN_FORMAT and len(after) > 1:
        columns = {"job": instance.job} | job_facts(instance)
        record["book"] = _objects({name: map(_cell, cells) for name, cells in columns.items()})
    if instance.standing is not None:
        record["previous_schedule"] = JsonRows(map(_line, instance.standing.rows(instance.job)))
    return record


def _objects(columns: Mapping[str, Iterable[str]]) -> JsonRows:
    pattern = "{" + ", ".join(json.dumps(name).replace("%", "%%") + ": %s" for name in columns) + "}"
    return JsonRows(pattern % row for row in zip(*columns.values(), strict=True))


def division_json(division: Division | None) -> dict[str, object]:
    keys = division.to_dict(Fraction) if division else {}
    return {
        name: JsonRows(map(_line, each)) if isinstance(each, list) else each for name, each in keys.items()
    }


def _line(row: Mapping[str, object]) -> str:
    return "{" + ", ".join(f"{json.dumps(key)}: {_written(each, '')}" for key, each in row.items()) + "}"


def _exact_outcome(outcome: Outcome) -> dict[str, object]:
    costs = outcome.exact_costs
    return outcome.figures() | {
        "cost": costs.total,
        "lower_bound": outcome.exact_bound,
        "manufacturer_cost": costs.manufacturer,
        "distributor_cost": costs.distributor,
        "schedule": schedule_rows(both_firms(outcome)),
    }


def _cell(value: object) -> str:
    if isinstance(value, float) and not math.isfinite(value):
        return "null"
    if value is None or isinstance(value, str | int | float | Fraction):
        return _written(value, "")
    return json.dumps(extra_text(value))


def _written(value: object, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, Fraction):
        return numeral(value)
    if isinstance(value, JsonRows):
        return f"[\n{inner}" + f",\n{inner}".join(value) + f"\n{indent}]"
    if isinstance(value, dict) and value:
        items = (f"{inner}{json.dumps(str(key))}: {_written(each, inner)}" for key, each in value.items())
        return "{\n" + ",\n".join(items) + f"\n{indent}}}"
    return json.dumps(value)

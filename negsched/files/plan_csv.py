"""Plans as CSV: one row per job, with all that `check` needs to price them again."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from negsched.files.cells import safe_text
from negsched.files.firm_schedule import FirmSchedule, both_firms
from negsched.files.numerals import extra_text
from negsched.files.plan_columns import (
    LONGEST_FIELD,
    date_columns,
    extra_columns,
    fitted,
    previous_columns,
    time_columns,
)
from negsched.files.plan_payments import CSV_COLUMNS, payment_columns
from negsched.files.plan_record import (
    FIRST_SETTINGS,
    JOB_FACTS,
    SETTINGS,
    flat_settings,
    job_facts,
    plan_settings,
    result_facts,
)
from negsched.model.division import Division
from negsched.model.result import PLAN_FORMAT, Result
from negsched.model.shop import FIRMS

_DATES = [f"{firm}_{edge}_date" for firm in FIRMS for edge in ("start", "end")]
_MACHINES = [f"{prefix}{firm}_machine" for prefix in ("", "baseline_") for firm in FIRMS]


def plan_csv(result: Result) -> str:
    return schedules_csv(
        both_firms(result), both_firms(result.baseline), result_facts(result), result.division
    )


def schedules_csv(
    after: Sequence[FirmSchedule],
    before: Sequence[FirmSchedule],
    facts: Mapping[str, Any] | None = None,
    division: Division | None = None,
) -> str:
    """Both firms' rows follow the order book; one firm's alone are in running order."""
    instance = after[0].instance
    order = after[0].order if len(after) == 1 else range(len(instance))
    settings = flat_settings(plan_settings(after, facts or {}))
    plan = {"job": _cells(instance.job)} | time_columns(after) | date_columns(after, for_people=True)
    account = {f"{each.firm}_cost": each.numerals("cost") for each in after} | time_columns(
        before, "baseline_"
    )
    # An extra column must not pass for one that a plan may have, even where this plan lacks it.
    reserved = [*FIRST_SETTINGS, *_DATES]
    if settings["format"] != PLAN_FORMAT and len(after) > 1:
        account |= {name: _cells(values) for name, values in job_facts(instance).items()}
        reserved += [*SETTINGS, *JOB_FACTS, *_MACHINES, *CSV_COLUMNS]
    if division is not None and len(instance.distributors) > 1:
        account |= payment_columns(instance, division)
    if instance.standing is not None:
        plan |= {f"{each.firm}_change": [change for change, _ in each.changes] for each in after}
        account |= {name: _cells(values) for name, values in previous_columns(instance).items()}
    account |= {name: _cells([value]) * len(instance) for name, value in settings.items()}
    extra = extra_columns(instance, [*plan, *account, *reserved])
    columns = plan | dict(zip(_cells(extra), map(_cells, extra.values()), strict=True)) | account
    rows = list(zip(*columns.values(), strict=True))
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(columns)
    writer.writerows(rows[job] for job in order)
    text = file.getvalue()
    # Excel takes a file for UTF-8 only if it opens with the byte order mark.
    return text if text.isascii() else "\ufeff" + text


def _cells(values: Iterable[object]) -> list[str]:
    return [safe_text(fitted(extra_text(value), LONGEST_FIELD)) for value in values]

"""Plans as CSV: one row per job, with all that `check` needs to price them again."""

import csv
import io
from collections.abc import Sequence

from negsched.files.cells import safe_text
from negsched.files.firm_schedule import FirmSchedule, both_firms
from negsched.files.numerals import extra_text, numeral
from negsched.files.plan_columns import calendar_settings, date_columns, extra_columns, time_columns
from negsched.model.numbers import Exact
from negsched.model.result import PLAN_FORMAT, Result

_OPTIONAL: tuple[str, ...] = ("start", "time_unit", "share")
_OPTIONAL += tuple(
    f"{firm}_{edge}_date" for firm in ("manufacturer", "distributor") for edge in ("start", "end")
)
"""Columns that a plan may lack. An extra column must not pass for one of them."""


def plan_csv(result: Result) -> str:
    return schedules_csv(both_firms(result), both_firms(result.baseline), result.share)


def schedules_csv(after: Sequence[FirmSchedule], before: Sequence[FirmSchedule], share: Exact = 0) -> str:
    """Both firms' rows follow the order book; one firm's alone are in running order."""
    instance = after[0].instance
    order = after[0].order if len(after) == 1 else range(len(instance))
    settings = {"share": numeral(share)} if share else {}
    plan = {"job": list(map(safe_text, instance.job))} | time_columns(after) | date_columns(after, " ")
    account = {f"{each.firm}_cost": each.numerals("cost") for each in after}
    account |= {f"baseline_{name}": values for name, values in time_columns(before).items()}
    rates = {f"{each.firm}_rate": numeral(getattr(instance, f"{each.firm}_rate")) for each in after}
    settings = rates | settings | calendar_settings(instance) | {"format": str(PLAN_FORMAT)}
    account |= {name: [value] * len(instance) for name, value in settings.items()}
    extra = {
        safe_text(name): [safe_text(extra_text(value)) for value in values]
        for name, values in extra_columns(instance, [*plan, *account, *_OPTIONAL]).items()
    }
    columns = plan | extra | account
    rows = list(zip(*columns.values(), strict=True))
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(columns)
    writer.writerows(rows[job] for job in order)
    text = file.getvalue()
    # Excel takes a file for UTF-8 only if it opens with the byte order mark.
    return text if text.isascii() else "\ufeff" + text

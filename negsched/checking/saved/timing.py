"""From a saved plan's rows to the exact entries that the checker judges."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from negsched.checking.checker import Entry
from negsched.checking.saved.dates import filled_from_dates
from negsched.checking.saved.rounding import date_slack, number_slack, time_of, within
from negsched.files.firm_schedule import FIRMS
from negsched.files.saved_plan.names import JobNames
from negsched.files.saved_plan.saved import Rows, SavedPlan, Time
from negsched.model.instance import Instance
from negsched.model.numbers import Exact

Entries = tuple[list[Entry], list[Entry]]
"""The manufacturer's and the distributor's, each in running order."""


class _Turn(NamedTuple):
    start: Exact
    end: Exact
    slack: Exact
    job: str


class Timing:
    """Reads the rows of one saved plan against one order book."""

    def __init__(self, instance: Instance, plan: SavedPlan) -> None:
        self.instance, self.plan = instance, plan
        self.names = JobNames(instance.job, plan.form)
        self.calendar = instance.calendar or plan.calendar
        self._takes = {
            firm: dict(zip(instance.job, getattr(instance, f"{firm}_time"), strict=True)) for firm in FIRMS
        }

    def as_written(self, firms: Mapping[str, Rows]) -> Entries:
        made = list(self._exact("manufacturer", firms["manufacturer"], {}))
        return made, list(self._exact("distributor", firms["distributor"], _deliveries(made)))

    def earliest(self, orders: Sequence[Sequence[str]]) -> Entries:
        """Start every job as early as the two firms' orders allow."""
        made = list(self._packed("manufacturer", orders[0], {}))
        return made, list(self._packed("distributor", orders[1], _deliveries(made)))

    def _packed(self, firm: str, order: Sequence[str], ready: Mapping[str, Exact]) -> Iterator[Entry]:
        free: Exact = 0
        for job in order:
            start = max(free, ready.get(job, 0))
            free = start + self._takes[firm].get(job, 0)
            yield Entry(job, start, free)

    def _exact(self, firm: str, rows: Rows, ready: Mapping[str, Exact]) -> Iterator[Entry]:
        """Undo rounding: a time that is within its slack of the one to expect is that one."""
        free: Exact = 0
        for start, end, slack, job in sorted(self._turns(firm, rows), key=lambda turn: turn[:2]):
            if slack:
                start = self._unrounded(start, slack, max(free, ready.get(job, 0)))
                end = self._unrounded(end, slack, start + self._takes[firm].get(job, 0))
            free = max(free, end)
            yield Entry(job, start, end)

    def _unrounded(self, time: Exact, slack: Exact, expected: Exact) -> Exact:
        if time == expected or within(time, expected, slack):
            return expected
        on_tick = round(time / self.instance.tick) * self.instance.tick
        return on_tick if within(time, on_tick, slack) else time

    def _turns(self, firm: str, rows: Rows) -> Iterator[_Turn]:
        """One empty time follows from the other. A row with neither is no turn at all."""
        starts, ends = (
            filled_from_dates(rows.start, rows.start_date),
            filled_from_dates(rows.end, rows.end_date),
        )
        for job, first, last in zip(self.names.of(rows.job), starts, ends, strict=True):
            takes = self._takes[firm].get(job, 0)
            (start, start_slack), (end, end_slack) = self._read(first), self._read(last)
            if first is not None or last is not None:
                start = end - takes if first is None else start
                end = start + takes if last is None else end
                yield _Turn(start, end, max(start_slack, end_slack), job)

    def _read(self, time: Time) -> tuple[Exact, Exact]:
        if time is None:
            return 0, 0
        if not isinstance(time, datetime):
            return time, number_slack(time, self.instance.tick)
        if self.calendar is None:
            raise self.plan.error("its times are dates, so it needs --start and --time-unit")
        return time_of(time, self.calendar), date_slack(self.calendar)


def _deliveries(made: Sequence[Entry]) -> dict[str, Exact]:
    return {entry.job: entry.end for entry in made}

"""Checks that one firm can make alone, with only its own file."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from negsched.checking.checker import Entry, check_entries
from negsched.checking.saved.rounding import number_slack, simplest
from negsched.checking.saved.timing import Entries, Timing
from negsched.errors import option
from negsched.files.firm_book import own_book
from negsched.files.firm_schedule import FirmSchedule
from negsched.files.numerals import amount
from negsched.files.saved_plan.dates import contradictions
from negsched.files.saved_plan.names import JobNames
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, plain
from negsched.model.result import PLAN_FORMAT
from negsched.model.standing import KEPT


@dataclass(eq=False)
class FirmCheck:
    """What is wrong with an agreement or with one firm's schedule. It is true when nothing is.

    Attributes
    ----------
    valid, violations, notes
        Whether it holds; and in sentences, the rules that are broken and what else its reader should know.
    figures
        The sums of ``negsched check --json``, by key, as exact numbers.
    """

    subject: str
    violations: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    figures: dict[str, Exact] = field(default_factory=dict)
    schedule: FirmSchedule | None = None
    now: Exact | None = None
    """In a copy of a re-plan."""

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid

    def exact_figures(self) -> dict[str, Fraction]:
        return {name: Fraction(each) for name, each in self.figures.items()}

    def to_dict(self) -> dict[str, Any]:
        words = {"valid": self.valid, "violations": self.violations, "notes": self.notes}
        return {"format": PLAN_FORMAT, **words, **{name: plain(each) for name, each in self.figures.items()}}


def judge_firm(book: Instance, saved: SavedPlan, retime: bool) -> FirmCheck:
    """Check one firm's saved schedule against its book and the deliveries that the schedule promises."""
    ((firm, rows),) = saved.firms.items()
    jobs = JobNames(book.job, saved.form).of(rows.job)
    promised = {
        job: simplest(time) for job, time in zip(jobs, rows.promised, strict=False) if time is not None
    }
    timing = Timing(own := own_book(book, firm, jobs), saved)
    finding = FirmCheck(f"The {firm}'s schedule")
    if unpromised := sum(job not in promised for job in own.job):
        finding.notes.append(f"{unpromised:,} of its jobs have no promised delivery to be checked against.")
    now = saved.settings.get("now")
    changes = dict(zip(jobs, rows.change, strict=False)) if now is not None else {}
    kept = {job for job, change in changes.items() if change == KEPT}
    if retime and now is not None:
        raise saved.error(f"{option('retime')} needs the whole re-plan, and this is one firm's copy")
    ours, entries = _entries(timing, firm, promised, retime)
    verdict = check_entries(own, *entries, facts={(firm, job) for job in kept})
    finding.violations += verdict.violations
    if now is not None:
        finding.now = now = simplest(now)
        finding.notes.append("It is from a re-plan. The times of kept work count as facts.")
        finding.violations += (
            f"job {job} starts at {amount(start)}, before the re-plan's now at {amount(now)}"
            for job, start, _ in ours
            if job not in kept and start < now - number_slack(now, own.tick)
        )
    if firm == "manufacturer":
        finding.violations += _late(own, ours, promised)
    if not retime:
        finding.violations += contradictions(saved)
    if verdict.costs is None:
        return finding
    cost = finding.figures[f"{firm}_cost"] = verdict.costs.total
    was = saved.figures.get(f"{firm}_cost")
    if was is not None and abs(was - cost) * 10**9 > max(was, -was):
        finding.notes.append(f"It was saved with a cost of {amount(was)}.")
    turns = list(map({entry.job: entry for entry in ours}.__getitem__, own.job))
    starts, ends = [each.start for each in turns], [each.end for each in turns]
    schedule = FirmSchedule.from_starts(own, firm, starts, ends, [(each.machine or 1) - 1 for each in turns])
    finding.schedule = schedule.promising([promised.get(job) for job in own.job])
    if now is not None:
        finding.schedule = finding.schedule.marked([changes.get(job) for job in own.job])
    return finding


def _entries(
    timing: Timing, firm: str, promised: Mapping[str, Exact], retime: bool
) -> tuple[list[Entry], Entries]:
    """Return the firm's own entries, and both firms', where the other does its work in no time."""
    own, rows = timing.instance, timing.plan.firms[firm]
    handovers = None
    if firm == "distributor":
        handovers = [Entry(job, promised.get(job, 0), promised.get(job, 0)) for job in own.job]
    ours = timing._exact(rows, handovers)
    if retime:
        order = timing.names.of(rows.job) if timing.plan.form == "workbook" else [each.job for each in ours]
        ours = list(timing._packed(order, handovers))
    if handovers is not None:
        return ours, (handovers, ours)
    last = max((entry.end for entry in ours), default=0)
    return ours, (ours, [Entry(job, last, last) for job in own.job])


def _late(own: Instance, made: list[Entry], promised: Mapping[str, Exact]) -> Iterator[str]:
    for job, _, end in made:
        if (time := promised.get(job)) is not None and end > time + number_slack(time, own.tick):
            yield f"job {job} ends at {amount(end)}, but it is promised for {amount(time)}"

"""The Gantt chart as plain data, which the page and the pictures only draw.

Places along the time axis are shares of it, and heights are pixels.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby, pairwise
from typing import Any, NamedTuple, Self

from negsched.files.firm_schedule import FirmSchedule
from negsched.model.numbers import Exact
from negsched.model.standing import KEPT, MOVED, NEW
from negsched.report.changes import signed
from negsched.report.firms import Workload, arrivals, closures, pieces, releases, workloads
from negsched.report.story import Story

MOST_BARS = 2_000
"""Past this many jobs, those that start within one such part of a lane share a bar."""
STRIP, TRANSPORT_ROWS, CAP = 16, 4, 4
_MOST_IDLE_LANES = 10
_HEIGHTS = ((2, 56, 36), (4, 54, 20), (8, 36, 14), (10**9, 24, 10))
"""Up to so many lanes in a panel: the height of a bar, and of the room for pins under it."""

Span = tuple[float, float]


class Look(NamedTuple):
    meaning: str
    fill: str
    ink: str


LOOKS = {
    "kept": Look("Kept", "#aeb5c0", "#17212f"),
    "made": Look("Made", "#b4cdee", "#14263f"),
    "earlier": Look("Made earlier than before", "#2f5fa8", "#ffffff"),
    "punctual": Look("Dispatched on time", "#a9dcc9", "#10382b"),
    "late": Look("Late", "#fbc296", "#4a1a04"),
}
MARKS = {
    "pin": Look("Penalty (longer is dearer)", "#c2410c", ""),
    "closed": Look("Closed", "#e7e9ee", ""),
    "pause": Look("Paused", "#7d8899", ""),
    "release": Look("Released", "#44567a", ""),
    "transport": Look("In transport", "#8b6fc0", ""),
    "now": Look("Now", "#17212f", ""),
    "frozen": Look("Frozen until", "#17212f", ""),
    "moved": Look("Moved", "#a21caf", ""),
    "new": Look("New", "#eab308", ""),
}


class Bar(NamedTuple):
    """`penalty` is the largest among the bar's jobs, as a share of the largest in the chart.

    `worked` holds the stretches of work, which are several where the job pauses.
    """

    jobs: list[int]
    machine: int
    left: float
    width: float
    look: str
    penalty: float
    worked: list[Span]

    @property
    def longest(self) -> tuple[float, float]:
        """The middle and the width of the longest stretch of work, where the name and the pin go."""
        left, right = max(self.worked, key=_length) if self.worked[1:] else self.worked[0]
        return (left + right) / 2, right - left


def _length(span: Span) -> float:
    return span[1] - span[0]


class Mark(NamedTuple):
    """A job's release or transport. In a crowded chart it stands for its neighbours too."""

    job: int
    left: float
    width: float
    row: int


class Cap(NamedTuple):
    """In a re-plan, a stripe on top of work that is "moved", "new", or "kept" but coloured as late."""

    look: str
    left: float
    width: float
    machine: int
    job: int
    shift: str


class Band(NamedTuple):
    """One firm: a lane for each machine, `pitch` apart. Releases go above them and transport below."""

    load: Workload
    machines: int
    pitch: int
    bars: list[Bar]
    closed: list[Span]
    releases: list[Mark]
    transport: list[Mark]
    caps: list[Cap]

    @property
    def height(self) -> int:
        return self.machines * self.pitch

    def within(self, left: float, right: float) -> Self:
        """Keep the bars and marks that touch this part of the axis."""
        kept: dict[str, Any] = {
            name: [each for each in getattr(self, name) if left - each.width <= each.left <= right]
            for name in ("bars", "releases", "transport", "caps")
        }
        return self._replace(**kept)


@dataclass(frozen=True)
class Chart:
    """`panels` holds the firms in the baseline and in the plan, by title. All share one axis."""

    panels: dict[str, list[Band]]
    horizon: float
    bar_height: int
    pin_height: int
    moments: dict[str, float]
    """In a re-plan, the places of "now" and of the end of what is "frozen"."""

    @property
    def bands(self) -> list[Band]:
        return [band for bands in self.panels.values() for band in bands]

    @property
    def legend(self) -> dict[str, Look]:
        bands = self.bands
        used = {bar.look for band in bands for bar in band.bars}
        used |= {cap.look for band in bands for cap in band.caps} | self.moments.keys()
        marks = {
            "pin": "late" in used,
            "closed": any(band.closed for band in bands),
            "pause": any(len(bar.worked) > 1 for band in bands for bar in band.bars),
            "release": any(band.releases for band in bands),
            "transport": any(band.transport for band in bands),
        }
        return {name: look for name, look in (LOOKS | MARKS).items() if name in used or marks.get(name)}

    def pins(self, band: Band) -> list[tuple[float, float, float]]:
        """Return each late bar's pin: its place, and its two ends below the top of the band."""
        feet = ((bar, bar.machine * band.pitch + self.bar_height) for bar in band.bars if bar.look == "late")
        return [(bar.longest[0], foot, foot + 3 + (self.pin_height - 6) * bar.penalty) for bar, foot in feet]

    def pauses(self, band: Band) -> list[tuple[float, float, float]]:
        """Return the lines that join a job's stretches of work: left, right, and depth in the band."""
        return [
            (stops, resumes, bar.machine * band.pitch + self.bar_height / 2)
            for bar in band.bars
            for (_, stops), (resumes, _) in pairwise(bar.worked)
        ]


def lay_out(story: Story, with_baseline: bool = True, most_bars: int = MOST_BARS) -> Chart:
    """The baseline sets the scales too. It gets a panel if it differs from the plan and there is room."""
    book, schedules = story.instance, [*story.before, *story.after]
    until = max(max(each.end) * each.unit for each in schedules) or 1
    times: dict[str, Exact] = {}
    if standing := book.standing:
        until = max(until, standing.now)
        times = {"now": standing.now} | (
            {"frozen": standing.now + standing.freeze} if standing.freeze else {}
        )
    horizon, moments = float(until), {name: float(at / until) for name, at in times.items() if at <= until}
    penalties = [max(each.job_cost) * each.cost_unit for each in schedules if each.has_due_dates]
    dearest = float(max(penalties, default=0)) or 1.0
    lanes = sum(_lanes(load) for each in story.after for load in workloads(each))
    bar_height, pin_height = next(heights for most, *heights in _HEIGHTS if lanes <= most)

    @cache
    def closed(hours: str | None) -> list[Span]:
        return [
            (float(left) / horizon, float(right) / horizon) for left, right in closures(book, hours, until)
        ]

    def bands(schedule: FirmSchedule, before: FirmSchedule | None, capped: bool = True) -> Iterator[Band]:
        scale = float(schedule.unit) / horizon
        for load in workloads(schedule):
            shut = closed(load.firm.hours)
            bars = list(_bars(load, before, shut, scale, dearest, most_bars))
            pitch = bar_height + (pin_height if load.stage else 3)
            marks = ([], []) if load.stage else (_releases(schedule, scale), _transport(schedule, scale))
            yield Band(
                load, _lanes(load), pitch, bars, shut, *marks, list(_caps(schedule, bars)) if capped else []
            )

    befores: Sequence[FirmSchedule | None] = story.before or [None] * len(story.after)
    plan = [band for pair in zip(story.after, befores, strict=True) for band in bands(*pair)]
    if not (with_baseline and story.changed) or sum(len(band.bars) for band in plan) > 3 * most_bars:
        return Chart({"Plan": plan}, horizon, bar_height, pin_height, moments)
    baseline = [band for each in story.before for band in bands(each, None, False)]
    return Chart({"Before": baseline, "After": plan}, horizon, bar_height, pin_height, moments)


def _lanes(load: Workload) -> int:
    return max(min(load.firm.machines, _MOST_IDLE_LANES), max(load.by_machine, default=0) + 1)


def _bars(
    load: Workload,
    before: FirmSchedule | None,
    closed: list[Span],
    scale: float,
    dearest: float,
    most_bars: int,
) -> Iterator[Bar]:
    schedule = load.schedule
    penalty_scale, crowded = float(schedule.cost_unit) / dearest, len(schedule.order) > most_bars
    above, below = (schedule.unit / before.unit if before else 1).as_integer_ratio()

    def part(job: int) -> int:
        return int(schedule.start[job] * scale * most_bars) if crowded else job

    for machine, lane in load.by_machine.items():
        for _, group in groupby(lane, part):
            jobs = list(group)
            look, penalty = "made", 0.0
            if schedule.has_due_dates:
                look = "late" if any(schedule.tardiness[job] for job in jobs) else "punctual"
                penalty = max(schedule.job_cost[job] for job in jobs) * penalty_scale
            elif before and sum(schedule.end[job] * above - before.end[job] * below for job in jobs) < 0:
                look = "earlier"
            if schedule.changes and look != "late" and schedule.changes[jobs[-1]][0] == KEPT:
                look = "kept"
            start, end = schedule.start[jobs[0]], schedule.end[jobs[-1]]
            left, right = start * scale, end * scale
            paused = len(jobs) == 1 and end - start > schedule.time[jobs[0]]
            worked = list(pieces(left, right, closed)) if paused else []
            yield Bar(jobs, machine, left, (end - start) * scale, look, penalty, worked or [(left, right)])


def _caps(schedule: FirmSchedule, bars: list[Bar]) -> Iterator[Cap]:
    for bar in bars if schedule.changes else ():
        changes = dict(schedule.changes[job] for job in bar.jobs)
        if (look := next((each for each in (NEW, MOVED, KEPT) if each in changes), bar.look)) != bar.look:
            middle, width = bar.longest
            shift = signed(changes[look] or 0) * (len(bar.jobs) == 1)
            yield Cap(look, middle - width / 2, width, bar.machine, bar.jobs[0], shift)


def _releases(made: FirmSchedule, scale: float) -> list[Mark]:
    if "release_time" not in made.instance.features:
        return []
    return _thinned([Mark(job, time * scale, 0, 0) for job, time in enumerate(releases(made)) if time > 0])


def _transport(made: FirmSchedule, scale: float) -> list[Mark]:
    """Each journey takes the first row that is free, or else the one that is free first."""
    if "transport_lag" not in made.instance.features:
        return []
    arrival, free, marks = arrivals(made), [-1] * TRANSPORT_ROWS, []
    for job in sorted(made.order, key=made.end.__getitem__):
        if arrival[job] > (leaves := made.end[job]):
            row = next((row for row, time in enumerate(free) if time < leaves), free.index(min(free)))
            free[row] = max(free[row], arrival[job])
            marks.append(Mark(job, leaves * scale, (arrival[job] - leaves) * scale, row))
    return _thinned(marks)


def _thinned(marks: list[Mark]) -> list[Mark]:
    if len(marks) <= MOST_BARS:
        return marks
    widest = sorted(marks, key=lambda mark: mark.width)
    return list({int(mark.left * MOST_BARS): mark for mark in widest}.values())

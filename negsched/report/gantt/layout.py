"""Where the bars of a Gantt chart go, and what they say. Places are shares of the time axis."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from negsched.files.firm_schedule import FirmSchedule
from negsched.report.figures import printable
from negsched.report.story import Story

MOST_BARS = 2_000
"""Past this many jobs, those that start within one such part of the axis share a bar."""


class Look(NamedTuple):
    meaning: str
    fill: str
    ink: str


LOOKS = {
    "made": Look("Made", "#b4cdee", "#14263f"),
    "earlier": Look("Made earlier than before", "#2f5fa8", "#ffffff"),
    "punctual": Look("Dispatched on time", "#a9dcc9", "#10382b"),
    "late": Look("Late", "#fbc296", "#4a1a04"),
}
LATE_MARK = "#c2410c"
PENALTY_MEANING = "Penalty of a late job"


class Bar(NamedTuple):
    """`penalty` is the largest among the bar's jobs, as a share of the largest in the chart."""

    jobs: list[int]
    left: float
    width: float
    look: str
    penalty: float


class Lane(NamedTuple):
    schedule: FirmSchedule
    bars: list[Bar]


@dataclass(frozen=True)
class Chart:
    """`panels` holds the lanes of the baseline and of the plan, by title. All share one axis."""

    panels: dict[str, list[Lane]]
    horizon: float

    @property
    def looks(self) -> list[str]:
        used = {bar.look for lanes in self.panels.values() for lane in lanes for bar in lane.bars}
        return [look for look in LOOKS if look in used]


def lay_out(story: Story) -> Chart:
    schedules = [*story.before, *story.after]
    horizon = float(max(max(each.end) * each.unit for each in schedules)) or 1.0
    penalties = [max(each.job_cost) * each.cost_unit for each in schedules if each.has_due_dates]
    dearest = float(max(penalties, default=0)) or 1.0
    befores: list[FirmSchedule | None] = [*story.before] or [None for _ in story.after]

    def lane(schedule: FirmSchedule, before: FirmSchedule | None) -> Lane:
        return Lane(schedule, list(_bars(schedule, before, horizon, dearest)))

    panels = {"Before": [lane(each, None) for each in story.before]} if story.before else {}
    panels["After" if story.before else "Schedule"] = list(map(lane, story.after, befores))
    return Chart(panels, horizon)


def _bars(
    schedule: FirmSchedule, before: FirmSchedule | None, horizon: float, dearest: float
) -> Iterator[Bar]:
    scale, penalty_scale = float(schedule.unit) / horizon, float(schedule.cost_unit) / dearest
    crowded = len(schedule.order) > MOST_BARS

    def part(job: int) -> int:
        return int(schedule.start[job] * scale * MOST_BARS) if crowded else job

    for _, group in groupby(schedule.order, part):
        jobs = list(group)
        look, penalty = "made", 0.0
        if schedule.has_due_dates:
            look = "late" if any(schedule.tardiness[job] for job in jobs) else "punctual"
            penalty = max(schedule.job_cost[job] for job in jobs) * penalty_scale
        elif before is not None:
            mine, theirs = (sum(each.end[job] for job in jobs) * each.unit for each in (schedule, before))
            look = "earlier" if mine < theirs else look
        start, end = schedule.start[jobs[0]], schedule.end[jobs[-1]]
        yield Bar(jobs, start * scale, (end - start) * scale, look, penalty)


def label(name: str, width: float, height: float) -> tuple[str, bool] | None:
    """Return the text for a bar of this size in letters, and whether it stands upright; None if none fits."""
    if width < 2:
        return None
    name = printable(name)
    if _letters(name) + 0.7 <= width:
        return name, False
    room = max(width, height) - 0.7
    keep = min(len(name), int(room))
    while _letters(name) > room and keep > 0:
        # Order numbers differ at their ends, and descriptions at their beginnings.
        keep -= 1
        short = f"{name[: keep // 2]}…{name[len(name) - (keep + 1) // 2 :]}"
        if _letters(short) <= room:
            name = short
    return name, height > width


def _letters(text: str) -> float:
    return sum(
        1.7 if unicodedata.east_asian_width(letter) in "WF" or letter in "MW@…" else 1 for letter in text
    )

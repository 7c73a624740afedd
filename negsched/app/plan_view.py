"""What the plan's view is filled with: the report's story and chart, and what the last step changed."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from negsched.app.moves import is_kept, place_of, queue
from negsched.app.records import Task, Viewport
from negsched.app.selection import PANELS, ZOOMS
from negsched.app.words import in_words
from negsched.app.workspace import Workspace
from negsched.files.firm_schedule import FirmSchedule
from negsched.files.numerals import extra_text
from negsched.model.result import Result
from negsched.report.figures import clipped, printable
from negsched.report.firms import firm_title
from negsched.report.gantt.inline import Zoom, chart_html
from negsched.report.moments import column_text, duration_in_words, moment_in_words
from negsched.report.page.costs import costs_html
from negsched.report.story import Story, plan_story
from negsched.report.wording import book_line

_MOST_LATE_ROWS = 50
_TALL, _WIDEST, _BESIDE_THE_AXIS = 900, 2_100, 260
"""Pixels; the last two follow page.css."""
_STANDSTILL = 20
"""Reports in a row at one reading of the solve's clock, which stands still while kernels compile."""
_DRAWN_AT_ONCE = 100
_DRAWN_WHOLE = 300
"""Of a book with more jobs, only the part of the chart in sight is drawn, and a screen to each side."""


class Tile(NamedTuple):
    """`change` is what the planner's last step did to the figure."""

    figure: str
    comment: str
    change: str = ""
    is_worse: bool = False


class ChosenJob(NamedTuple):
    """The chosen job at one firm."""

    firm: str
    place: int
    places: int
    start: str
    end: str
    is_kept: bool


def plan_values(space: Workspace, chart_key: str | None, in_a_hurry: bool) -> dict[str, Any]:
    task, step, look = space.task, space.step, space.look
    searching = task is not None and task.kind != "tradeoff"
    values: dict[str, Any] = {"searching": searching, "story": None, "progress": task and _progress(task)}
    if task and searching:
        result = task.watcher.so_far and task.watcher.so_far()
        key = result and hash((id(task.watcher), result.exact_costs, result.baseline.exact_costs))
    else:
        result, key = (step.result, step.serial) if step else (None, None)
    if result is None:
        return values
    book = result.instance
    show = look.show or (
        "Both" if look.window[1] >= _TALL and len(book) <= _DRAWN_WHOLE and not book.firms[2:] else "After"
    )
    story, view = plan_story(result), _view(look, show, len(book))
    edited = step is not None and step.kind in ("move", "point") and not searching and space.steps[1:]
    earlier = space.steps[-2].result if edited else None
    job = look.job if not searching and look.job is not None and look.job < len(result.instance) else None
    wanted = f"{key}/{'/'.join(map(str, view))}/{show}"
    # The figures of a large book do not wait for its chart, which the browser asks for next.
    drawn = chart_key if chart_key and in_a_hurry and len(book) > _DRAWN_AT_ONCE else wanted
    return values | {
        "story": story,
        "result": result,
        "book_line": book_line(result.instance),
        "cautions": list(map(in_words, story.cautions)),
        "premises": [
            in_words(line) for line in (*story.remarks, *story.premises) if not line.startswith("Columns")
        ],
        "later_start": not book.standing and space.orders.later_start,
        "show": show,
        "tiles": _tiles(story, result, earlier),
        "chart_key": drawn,
        "is_behind": drawn != wanted,
        "chart": "" if drawn == chart_key else chart_html(story, view),
        "panels": PANELS,
        "zooms": [zoom for zoom in ZOOMS if zoom <= max(len(result.instance) // 2, look.zoom, 4)],
        "costs": costs_html(story),
        "late_rows": list(_late_rows(story, earlier)),
        "job": job,
        "chosen": job is not None and _chosen(story, result, job),
    }


def _view(look: Viewport, show: str, jobs: int) -> Zoom:
    room = (min(look.window[0], _WIDEST) - _BESIDE_THE_AXIS) // 80 * 80
    view = Zoom(look.zoom, with_baseline=show != "After", room=max(room, Zoom().room))
    if jobs <= _DRAWN_WHOLE or look.zoom == 1:
        return view
    screen = round(look.left * look.zoom)
    return view._replace(left=(screen - 1) / look.zoom, right=(screen + 2) / look.zoom)


def _progress(task: Task) -> dict[str, Any]:
    """The gap is drawn by its square root, so that the last small gains still show."""
    seen = [each for each in list(task.watcher.seen) if each.cost]
    gaps = [
        (each.seconds / task.seconds, math.sqrt(max(1 - each.lower_bound / each.cost, 0))) for each in seen
    ]
    return {
        "share": min(task.watcher.seen[-1].seconds / task.seconds, 1) if task.watcher.seen else 0,
        "gaps": gaps[:: 1 + len(gaps) // 100],
        "is_compiling": len(seen) > _STANDSTILL and seen[-1].seconds == seen[-_STANDSTILL].seconds,
        "is_stopping": task.watcher.stop.is_set(),
    }


def _tiles(story: Story, result: Result, earlier: Result | None) -> dict[str, Tile]:
    money, cost = story.money, result.exact_costs.total
    tiles = {"Joint cost": Tile(money(cost), f"{money(result.baseline.exact_costs.total)} before")}
    tiles |= {name: Tile(*each) for name, each in story.highlights.items()}
    if earlier is not None:
        dearer = cost - earlier.exact_costs.total
        later = story.after[-1].late_jobs - sum(_late(earlier))
        for name, change, text in (
            ("Joint cost", dearer, money.signed(dearer)),
            ("Late jobs", later, f"{later:+,}"),
        ):
            if change:
                tiles[name] = tiles[name]._replace(change=text, is_worse=change > 0)
    return tiles


def _late(result: Result) -> list[bool]:
    late: list[bool] = (result.instance.problem.tardiness(result.timetable) > 0).tolist()
    return late


def _late_rows(story: Story, earlier: Result | None) -> Iterator[tuple[Any, ...]]:
    """Yield the dearest late jobs, after those that the last step made late."""
    book, shipped = story.instance, story.after[-1]
    was_late = _late(earlier) if earlier else [True] * len(book)
    jobs = [job for job, late in enumerate(shipped.tardiness) if late]
    jobs = sorted(jobs, key=lambda job: (was_late[job], -shipped.job_cost[job]))[:_MOST_LATE_ROWS]
    texts = (column_text(shipped, column, jobs) for column in ("due", "tardiness"))
    for job, due, late in zip(jobs, *texts, strict=True):
        penalty = story.money(shipped.job_cost[job] * shipped.cost_unit)
        yield job, printable(book.job[job]), _about(story, job, 1), not was_late[job], due, late, penalty


def _about(story: Story, job: int, columns: int) -> str:
    texts = (extra_text(cells[job]) for cells in list(story.instance.extra.values())[:columns])
    return clipped(printable(" · ".join(filter(None, texts))), 40 * columns)


def _chosen(story: Story, result: Result, job: int) -> dict[str, Any]:
    book, shipped = story.instance, story.after[-1]

    def turn(side: int, schedule: FirmSchedule) -> ChosenJob:
        order = queue(result, job, side)
        start, end = (column_text(schedule, each, [job])[0] for each in ("start", "end"))
        return ChosenJob(
            firm_title(book, side and book.stage[job]),
            place_of(job, order) + 1,
            len(order),
            start,
            end,
            is_kept(result, job, side),
        )

    late = shipped.tardiness[job] * shipped.unit
    penalty = story.money(shipped.job_cost[job] * shipped.cost_unit)
    return {
        "name": printable(book.job[job]),
        "about": _about(story, job, 2),
        "due": moment_in_words(book, book.due[job], "due"),
        "late": f"late by {duration_in_words(book, late)}, penalty {penalty}" if late else "",
        "turns": [turn(*each) for each in enumerate(story.after)],
    }

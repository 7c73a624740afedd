"""Saving a plan in the form that the file's name asks for. Each writer loads when it is first used."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from negsched.errors import InputError
from negsched.files.atomic import PathLike, check_writable, write_whole
from negsched.files.firm_schedule import FirmSchedule
from negsched.files.numerals import dates
from negsched.files.plan_csv import plan_csv, schedules_csv
from negsched.files.plan_json import plan_json, schedules_json
from negsched.model.instance import Instance
from negsched.model.result import Result
from negsched.report.firm_copy import firm_copy
from negsched.report.story import Story, firm_story, plan_story
from negsched.solving.tradeoff.result import Tradeoff

FORMS = {
    ".xlsx": (0.1, 120e-6),
    ".html": (0.2, 150e-6),
    ".csv": (0.0, 15e-6),
    ".json": (0.0, 35e-6),
    ".png": (0.9, 15e-6),
    ".svg": (0.8, 15e-6),
}
"""Each form, with roughly the seconds that it takes to write: once, and for each job."""
_REAL_SHOP = {".xlsx": 500e-6, ".csv": 30e-6, ".json": 60e-6}
"""The seconds for each job where a form also records the shop."""


def check_output(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    """Raise InputError unless a plan can be saved at `path` without touching any of `inputs`."""
    check_writable(path, inputs)
    if form_of(path) not in FORMS:
        raise InputError(f"cannot write {path}: the name must end in one of {', '.join(FORMS)}")


def check_dates(instance: Instance) -> None:
    """Raise InputError if a plan for this book could hold a date that cannot be written."""
    if instance.calendar is not None:
        problem = instance.problem
        horizon = int(problem.manufacturer_time.sum() + problem.distributor_time.sum())
        horizon += max(int(problem.release_time.max()), 0) + int(problem.transport_lag.max())
        given = (int(end(column)) for column in (problem.due, problem.release_time) for end in (min, max))
        dates([horizon, *given], instance.tick, instance.calendar)


def seconds_to_save(jobs: int, paths: Iterable[PathLike], real_shop: bool = True) -> float:
    """Guess how long showing a result and saving it at `paths` will take."""
    each = {form: seconds for form, (_, seconds) in FORMS.items()} | (_REAL_SHOP if real_shop else {})
    return sum(FORMS[form][0] + each[form] * jobs for form in (".json", *map(form_of, paths)))


def form_of(path: PathLike) -> str:
    suffix = Path(path).suffix.lower()
    return ".html" if suffix == ".htm" else suffix


def save(result: Result | Tradeoff, path: PathLike, *, firm: str | None = None) -> None:
    """Save a result or a trade-off as .xlsx, .html, .csv, .json, .png or .svg, as the name of `path` says.

    An existing file is replaced whole or not at all, and the order book is never overwritten. With `firm`,
    which is "manufacturer", "distributor" or a distributor's name, save a copy of a result to send to that
    firm: its own jobs, times, costs and payment, and nothing else.
    """
    if not isinstance(result, Result | Tradeoff):
        raise InputError(f"save needs the result of negsched.solve, not {type(result).__name__}")
    check_output(path, [result.instance.source])
    if firm is not None:
        if isinstance(result, Tradeoff):
            raise InputError("a trade-off has no copy for one firm, since it holds no payment")
        copy = firm_copy(result, firm)
        save_firm(copy.schedule, path, before=copy.before, figures=copy.figures, headline=copy.headline)
        return
    if isinstance(result, Tradeoff):
        from negsched.report.tradeoff.save import tradeoff_form

        write_whole(path, tradeoff_form(result, form_of(path)))
        return
    write_form(
        path,
        as_json=lambda: plan_json(result),
        as_csv=lambda: plan_csv(result),
        story=lambda: plan_story(result),
    )


def save_firm(
    schedule: FirmSchedule,
    path: PathLike,
    *,
    before: FirmSchedule | None = None,
    figures: Mapping[str, object] | None = None,
    headline: str = "",
) -> None:
    """Save one firm's schedule in any of the forms, knowing nothing of the other firm's times.

    Parameters
    ----------
    schedule, before
        The firm's schedule that stands, and its baseline; see `FirmSchedule.from_starts`.
    figures
        Top-level keys of the JSON, such as "compensation"; fractions are written exactly. The workbook
        and the page list those that are numbers or text.
    headline
        The deal in a sentence, for the workbook, the page and the chart.
    """
    check_output(path, [schedule.instance.source])
    befores, stated = [before] if before else [], figures or {}
    write_form(
        path,
        as_json=lambda: schedules_json([schedule], befores, {"firm": schedule.firm, **stated}),
        as_csv=lambda: schedules_csv([schedule], befores, stated),
        story=lambda: firm_story(schedule, before, stated, headline),
    )


def write_form(
    path: PathLike, as_json: Callable[[], str], as_csv: Callable[[], str], story: Callable[[], Story]
) -> None:
    """Make only the form that `path` asks for, and write it."""
    form = form_of(path)
    write_whole(path, as_json() if form == ".json" else as_csv() if form == ".csv" else _told(story(), form))


def _told(story: Story, form: str) -> bytes | str:
    if form == ".xlsx":
        from negsched.report.workbook import story_workbook

        return story_workbook(story)
    if form == ".html":
        from negsched.report.page.document import story_page

        return story_page(story)
    from negsched.report.gantt.figure import picture, story_figure

    return picture(story_figure(story), form[1:])

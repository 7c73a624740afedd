"""The re-plan's form: which plan stands, today's book, and now."""

from datetime import datetime
from typing import Any

from negsched.app.fields import Fields
from negsched.app.orders import Upload
from negsched.app.records import CarryOn, Notice
from negsched.app.workspace import Workspace
from negsched.errors import InputError
from negsched.files.saved_plan import read_plan
from negsched.files.shop_file import SHOP_KEYS
from negsched.model.instance import RATES
from negsched.report.figures import clipped, printable
from negsched.report.gantt.inline import Zoom, chart_html
from negsched.report.story import plan_story

_MOST_NAMED = 8


def open_standing(space: Workspace, file: Upload) -> None:
    """Take a saved plan as the one that stands, and its settings as the shop's."""
    plan, form = file.as_plan(), space.replanning
    form.plan, form.name, form.from_page = plan, file.name, False
    changes = {key: plan.settings[key] for key in ("start", "time_unit", *RATES) if key in plan.settings}
    if plan.format is not None:  # A plan typed by hand says nothing of the shop.
        changes |= dict.fromkeys(SHOP_KEYS) | plan.shop.to_dict() | {"baseline": None}
    if plan.shop.zone and "start" in changes:
        changes["start"] = changes["start"].replace(tzinfo=None)
    space.orders.change(**changes)
    space.share = plan.settings.get("share", space.share)
    space.notice = Notice(f"The shop's settings are now those saved in {file.name}.")


def set_form(space: Workspace, sent: Fields) -> None:
    form, key = space.replanning, sent.one_of("key", ("from_page", "now", "clock", "freeze"))
    if key == "from_page":
        form.from_page = sent.is_on()
    elif key == "freeze":
        form.freeze = sent["value"]
    else:
        zone = space.orders.book and space.orders.book.calendar and space.orders.book.calendar.start.tzinfo
        form.now = f"{datetime.now(zone or None):%Y-%m-%dT%H:%M}" if key == "clock" else sent["value"]
        # Once time has moved on, the last re-plan is the one that has been worked to.
        last = space.step and space.step.carry_on
        if last and last.plan is form.plan and form.now:
            form.from_page = _moment(form.now) > _moment(last.now)


def _moment(text: str) -> tuple[float, str]:
    """Order plain times, and dates as the browser writes them."""
    try:
        return float(text), ""
    except ValueError:
        return 0, text


def replan(space: Workspace, sent: Fields) -> None:
    form, book = space.replanning, space.book()
    if not form.now:
        raise InputError("say what time it is now")
    if form.from_page or form.plan is None:
        form.plan, form.name = read_plan(space.settled().result), "The one that the last re-plan began from"
        form.plan.source, form.from_page = "The plan that stands", False
    space.orders.is_reviewed = True
    space.solve(CarryOn(form.plan, form.now, (form.freeze or "0") + "h" * bool(book.calendar)))


def replan_values(space: Workspace) -> dict[str, Any]:
    form, book, step = space.replanning, space.orders.book, space.step
    from_page = form.from_page or form.plan is None
    if from_page:
        planned = step.result.instance.job if step else None
    else:
        planned = tuple(form.plan.firms["manufacturer"].job) if form.plan else None
    values = {"form": form, "from_page": from_page, "is_ready": bool(book and planned), "changes": {}}
    values["standing_chart"] = from_page and step and chart_html(plan_story(step.result), Zoom())
    if book and planned:
        pairs = {"New": (book.job, set(planned)), "Gone": (planned, set(book.job))}
        jobs = {title: [job for job in ours if job not in theirs] for title, (ours, theirs) in pairs.items()}
        values["changes"] = {title: _some(names) for title, names in jobs.items() if names}
    return values


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    named = ", ".join(clipped(printable(name), 40) for name in names[:_MOST_NAMED])
    return named + f" and {more:,} more" * (more > 0)

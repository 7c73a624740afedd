"""The trade-off curve under the plan: finding it, and taking one of its points as the plan."""

from functools import lru_cache
from typing import Any

from negsched.app.fields import Fields
from negsched.app.records import Curve, Step
from negsched.app.workspace import Workspace
from negsched.errors import InputError
from negsched.report.tradeoff import wording
from negsched.report.tradeoff.page import curve_html
from negsched.solving.tradeoff.result import Tradeoff
from negsched.solving.watching import Watcher

_POINTS = 30


def trace(space: Workspace, sent: Fields) -> None:
    step, seconds, baseline = space.settled(), space.seconds, space.orders.baseline
    if space.is_stale or step.carry_on:
        raise InputError("the curve is for a plan of the whole book as it is now, so plan that first")

    def work(watcher: Watcher) -> Tradeoff:
        from negsched.solving.tradeoff.tradeoff import tradeoff

        book = step.result.instance
        return tradeoff(book, points=_POINTS, time_limit=seconds, baseline=baseline, progress=watcher)

    def keep(found: Tradeoff) -> None:
        space.curve = Curve(found, step.inputs)

    space.begin("tradeoff", work, keep)


def choose(space: Workspace, sent: Fields) -> None:
    """A whole slide is one step to undo."""
    step, found = space.settled(), _current(space)
    if found is None:
        raise InputError("there is no curve for this plan")
    point = sent.whole("value", 0, len(found.points) - 1)
    chosen = Step(found.plan(point, share=step.inputs.share), "point", step.inputs)
    if step.kind == "point":
        space.steps.pop()
    space.push(chosen)


def curve_values(space: Workspace) -> dict[str, Any]:
    found, step = _current(space), space.step
    if found is None or step is None:
        return {"curve": None}
    cost, points = step.result.exact_costs.manufacturer, range(len(found.points))
    on_it = [index for index in points if found.points[index].timetable is step.result.timetable]
    nearest = min(points, key=lambda index: abs(found.points[index].exact_costs.manufacturer - cost))
    chosen = on_it[0] if on_it else -1
    return {"curve": _drawn(found, chosen) | {"slider": on_it[0] if on_it else nearest}}


@lru_cache(maxsize=2)
def _drawn(found: Tradeoff, chosen: int) -> dict[str, Any]:
    row = wording.rows(found)[chosen + 1]
    said = f"Pay {row[1]}: {row[2]} late, and fees of {row[3]}." if chosen >= 0 else wording.headline(found)
    return {
        "html": curve_html(found, chosen),
        "said": said,
        "notes": [wording.certainty(found), *wording.remarks(found)],
        "last": len(found.points) - 1,
    }


def _current(space: Workspace) -> Tradeoff | None:
    curve, step = space.curve, space.step
    return curve.tradeoff if curve and step and curve.inputs == step.inputs and not step.carry_on else None

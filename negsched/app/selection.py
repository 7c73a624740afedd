"""Looking around the chart, choosing a job and moving it."""

from dataclasses import replace

from negsched.app.fields import Fields
from negsched.app.moves import is_kept, moved, place_of, queue
from negsched.app.records import Step
from negsched.app.workspace import Workspace
from negsched.errors import InputError
from negsched.files.tables.table import quoted
from negsched.model.result import Result
from negsched.model.shop import FIRMS
from negsched.report.figures import printable

ZOOMS = (1, 4, 16, 64, 256)
PANELS = ("Before", "After", "Both")
_STEPS = {"earlier": -1, "later": 1}


def look(space: Workspace, sent: Fields) -> None:
    seen, key = space.look, sent["key"]
    if key == "show":
        seen.show = sent.one_of("value", PANELS)
    elif key == "others_follow":
        seen.others_follow = sent.is_on()
    else:
        zoom = int(sent.one_of("value", list(map(str, ZOOMS))))
        middle = seen.left and seen.left + 0.5 / seen.zoom
        seen.zoom, seen.left = zoom, min(max(middle - 0.5 / zoom, 0), 1 - 1 / zoom)
        if space.step and seen.job is not None:
            _bring_into_sight(space)


def select(space: Workspace, sent: Fields) -> None:
    """Choose a job by its number, by its name, or as a neighbour of the one that is chosen."""
    result, seen = space.settled().result, space.look
    names = result.instance.job
    if sent["side"]:
        seen.side = sent.whole("side", 0, 1)
    if sent["job"]:
        seen.job = sent.whole("job", 0, len(names) - 1)
    elif wanted := sent["find"].strip().casefold():
        found = [job for job, name in enumerate(names) if wanted in name.casefold()]
        if not found:
            raise InputError(f"no job's name holds {quoted(sent['find'])}")
        seen.job = min(found, key=lambda job: len(names[job]))
    elif not (sent["step"] or sent["side"]):
        seen.job = None
        return
    elif seen.job is None or seen.job >= len(names):
        seen.job = int(result.timetable.plan[seen.side][0])
    elif sent["step"]:
        order = queue(result, seen.job, seen.side)
        place = place_of(seen.job, order) + _STEPS[sent.one_of("step", _STEPS)]
        seen.job = int(order[min(max(place, 0), len(order) - 1)])
    _bring_into_sight(space)


def move(space: Workspace, sent: Fields) -> None:
    """Move a job by one step, to a place from 1, or to just before or after another job."""
    step, seen = space.settled(), space.look
    result, last = step.result, len(step.result.instance) - 1
    job = sent.whole("job", 0, last) if sent["job"] else seen.job
    if job is None or job > last:
        raise InputError("choose a job first")
    side = sent.whole("side", 0, 1) if sent["side"] else seen.side
    seen.job, seen.side, order = job, side, queue(result, job, side)
    now = place_of(job, order)
    if sent["step"]:
        place = now + _STEPS[sent.one_of("step", _STEPS)]
    elif sent["before"] or sent["after"]:
        rival = sent.whole("before" if sent["before"] else "after", 0, last)
        if rival not in order:
            raise InputError("a job stays with its own distributor")
        gap = place_of(rival, order) + bool(sent["after"])
        place = gap - (gap > now)
    else:
        place = sent.whole("value", 1, len(order)) - 1
    place = max(place, sum(is_kept(result, each, side) for each in order.tolist()))
    if is_kept(result, job, side):
        raise InputError(
            f"this work on {printable(result.instance.job[job])} has started or is frozen, so it stays"
        )
    if place != now and place < len(order):
        edited = moved(result, job, side, place, seen.others_follow)
        space.push(Step(edited, "move", step.inputs, step.carry_on, _told(result, edited, job, side)))
        _bring_into_sight(space)


def _told(before: Result, after: Result, job: int, side: int) -> str:
    def change(at: int) -> str:
        was, now = (place_of(job, queue(each, job, at)) + 1 for each in (before, after))
        return f"from no. {was:,} to {now:,} at the {FIRMS[at]}" * (was != now)

    changes = " and ".join(filter(None, (change(side), change(1 - side))))
    return f"Moved {printable(after.instance.job[job])} {changes}."


def _bring_into_sight(space: Workspace) -> None:
    assert space.step is not None
    seen, result = space.look, space.step.result
    if seen.job is None or seen.job >= len(result.instance):
        return
    plans = (result, result.baseline)
    horizon = max(int(each.timetable.distributor_end.max()) * each.instance.tick for each in plans) or 1
    start = int(getattr(result.timetable, f"{FIRMS[seen.side]}_start")[seen.job]) * result.instance.tick
    share, width = float(start / horizon), 1 / seen.zoom
    if not seen.left <= share <= seen.left + 0.97 * width:
        space.look = replace(seen, left=min(max(share - width / 2, 0), 1 - width))

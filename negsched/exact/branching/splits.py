"""Where to split a node's windows."""

from typing import NamedTuple

import numpy as np

from negsched.exact.branching.starts import StartTable
from negsched.exact.lagrangian.windows import Windows
from negsched.model.numbers import IntArray
from negsched.model.problem import Problem
from negsched.model.timing import earliest_slot, making_slot

_FIELDS = ("make_from", "make_by"), ("ship_from", "ship_by")


class Split(NamedTuple):
    """At this firm, the job either ends by `end`, or starts after `start`."""

    job: int
    firm: int  # 0 for the manufacturer, 1 for its distributor
    start: int
    end: int


def split_at(problem: Problem, job: int, firm: int, time: int) -> Split:
    """Part the starts up to `time` from the later ones."""
    length = (problem.distributor_time if firm else problem.manufacturer_time)[job]
    start, end = earliest_slot(problem.shop, problem.stage[job] * firm, time, length)
    # Whatever starts sooner ends sooner.
    return Split(job, firm, start, end) if start == time else Split(job, firm, start - 1, end - 1)


def best_split(table: StartTable, choices: IntArray, windows: Windows) -> Split | None:
    """Split a long job whose `choices`, which rise, are torn between times of unlike cost."""
    starts = table.starts
    costs = np.take_along_axis(starts.costs, choices.transpose(1, 2, 0), axis=2).transpose(2, 0, 1)
    costs = costs + 1e-3 * choices
    # Entry k is the covariance of the cost with lying beyond the first k + 1 choices.
    torn = np.cumsum(costs.mean(axis=0) - costs, axis=0)[:-1] * (choices[1:] > choices[:-1])
    promise = torn * (starts.length.sum(axis=0) + 1)
    if not promise.any():
        return None
    row, firm, job = map(int, np.unravel_index(promise.argmax(), promise.shape))
    time = table.tick(starts.stage[firm, job], choices[row : row + 2, firm, job].sum() // 2)
    split, (first, last) = split_at(table.problem, job, firm, time), _FIELDS[firm]
    return split if windows[first][job] <= split.start and split.end < windows[last][job] else None


def halves(problem: Problem, windows: Windows, split: Split) -> list[Windows]:
    """Return narrower windows that together hold every plan that `windows` do."""
    (first, last), early, late = _FIELDS[split.firm], windows.copy(), windows.copy()
    early[last][split.job] = min(split.end, windows[last][split.job])
    late[first][split.job] = max(split.start + 1, windows[first][split.job])
    return [each for each in (early, late) if _has_room(problem, each, split.job)]


def _has_room(problem: Problem, windows: Windows, job: int) -> bool:
    window, shop = windows[job], problem.shop
    made = making_slot(problem.jobs, shop, job, window.make_from)[1]
    ready = max(made + problem.transport_lag[job], window.ship_from)
    shipped = earliest_slot(shop, problem.stage[job], ready, problem.distributor_time[job])[1]
    return bool(made <= window.make_by and shipped <= window.ship_by)

"""Keeps a re-plan near the standing plan: it starts from there, and among ties it moves the fewest jobs."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from negsched.heuristic.insertion import inserted
from negsched.heuristic.steadying import disturbance, steady
from negsched.heuristic.tidying import tidy
from negsched.model.incumbent import Incumbent
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan
from negsched.model.remainder import OpenWork
from negsched.model.result import Outcome
from negsched.solving.run import Run

_INSERTION_SHARE, _MOST_INSERTED = 0.1, 50
_MOST_JOBS_TO_TIDY = 20_000
_MOST_JOBS_TO_CLIMB = 40
_PRICED, _STEADIED = 1_000, 600
"""The climb prices this many plans, and times this many jobs, in about a tenth of a second."""


def run_steadily(run: Run, run_method: Callable[[Run], None]) -> None:
    work, standing = run.instance.remainder, run.instance.standing
    assert isinstance(work, OpenWork) and standing is not None
    if not work.problem.size:
        return
    plan, budget = work.plan(standing.orders), run.budget.portion(_INSERTION_SHARE)
    orders, new = plan, np.flatnonzero(~work.planned[0, work.jobs])
    for job in new[np.argsort(work.problem.due[new], kind="stable")[:_MOST_INSERTED]].tolist():
        if not (budget if budget.iterations is None else run.budget).expired:
            plan = inserted(work.problem, plan, job)
    run.negotiated.offer(plan)
    run_method(run)
    _calm(min(run.baseline, run.negotiated, key=lambda each: each.cost), work, orders)


def steadied(outcome: Outcome) -> Outcome:
    """Return the outcome at the same costs, with jobs back at their old times where they can be."""
    work = outcome.instance.remainder
    assert isinstance(work, OpenWork)
    return replace(outcome, timetable=steady(work, outcome.timetable))


def _calm(incumbent: Incumbent, work: OpenWork, standing: Plan) -> None:
    problem = incumbent.problem
    if problem.cost(standing) <= incumbent.cost:
        incumbent.prefer(standing)
    elif problem.size <= _MOST_JOBS_TO_TIDY:
        incumbent.prefer(tidy(problem, incumbent.plan, *standing))
    if problem.size <= _MOST_JOBS_TO_CLIMB:
        _climb(incumbent, work)


def _climb(incumbent: Incumbent, work: OpenWork) -> None:
    """Orders that are near each other need not give times that are. Count the jobs that really move."""

    def moves(plan: Plan) -> tuple[int, ...]:
        return disturbance(work, steady(work, work.timetable(plan)))

    problem, least = incumbent.problem, moves(incumbent.plan)
    priced, steadied = _PRICED, _STEADIED
    while least[0] and steadied > 0:
        for plan in islice(_neighbours(incumbent.plan, problem.fixed_order is None), priced):
            priced -= 1
            if steadied > 0 and problem.cost(plan) == incumbent.cost:
                steadied -= problem.size
                if (found := moves(plan)) < least:
                    least = found
                    incumbent.prefer(plan)
                    break
        else:
            return


def _neighbours(plan: Plan, both: bool) -> Iterator[Plan]:
    """Yield the swaps and shifts at one firm or at both, those of the nearest pairs first."""
    made, shipped = plan
    for distance in range(1, len(made)):
        for first in range(len(made) - distance):
            pair = [first, first + distance]
            yield from (Plan(made, order) for order in _exchanges(shipped, *pair))
            if both:
                yield from (Plan(order, shipped) for order in _exchanges(made, *pair))
                places = np.flatnonzero((shipped == made[pair[0]]) | (shipped == made[pair[1]]))
                yield from map(Plan, _exchanges(made, *pair), _exchanges(shipped, *places))


def _exchanges(order: IntArray, first: int, last: int) -> Iterator[IntArray]:
    head, (one, *between, other), tail = order[:first], order[first : last + 1], order[last + 1 :]
    ways = [[other, *between, one], [other, one, *between], [*between, other, one]]
    return (np.concatenate([head, way, tail]) for way in ways[: 3 if between else 1])

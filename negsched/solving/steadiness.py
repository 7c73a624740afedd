"""Among a re-plan's equally cheap plans, one that moves the fewest jobs."""

from dataclasses import replace

from negsched.heuristic.steadying import steady
from negsched.heuristic.tidying import tidy
from negsched.model.incumbent import Incumbent
from negsched.model.problem import Plan
from negsched.model.remainder import OpenWork
from negsched.model.result import Outcome
from negsched.solving.run import Run

_MOST_JOBS_TO_TIDY = 20_000


def calm(run: Run) -> None:
    """Bring a re-plan's orders as near to the standing plan's as their cost allows."""
    work, standing = run.instance.remainder, run.instance.standing
    assert isinstance(work, OpenWork) and standing is not None
    for incumbent in (run.baseline, run.negotiated):
        _calm(incumbent, work, work.plan(standing.orders))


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

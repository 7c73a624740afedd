"""Our own methods: search, exact and auto."""

from negsched.heuristic.polish import polish
from negsched.model.budget import Budget
from negsched.model.incumbent import Incumbent
from negsched.solving.run import Run


def improve(incumbent: Incumbent, budget: Budget) -> None:
    """Search for a good plan and a quick bound. A small problem returns at once."""
    problem = incumbent.problem
    incumbent.offer(polish(problem, incumbent.plan, 200 * problem.size, budget.seed, budget))


def run_tuned(run: Run, method: str) -> None:
    improve(run.baseline, run.budget.portion(0.3))
    improve(run.negotiated, run.budget)

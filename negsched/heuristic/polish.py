"""Local search on one plan, for methods that keep their own population."""

from negsched.heuristic.search.annealing import Annealer, typical_cost
from negsched.model.problem import Plan, Problem
from negsched.runtime.budget import Budget

_HEATS = (0.1, 0.4, 1.5)


def polish(problem: Problem, plan: Plan, moves: int, seed: int, budget: Budget) -> Plan:
    """Return a plan no dearer than `plan`, after about `moves` trial moves. It releases the GIL."""
    heat = _HEATS[seed % len(_HEATS)] * typical_cost(problem)
    return Annealer(problem, seed).anneal(plan, 0, problem.size, heat, moves, budget)

"""Trying a move, in any shape of shop. The compiler keeps only the branch that the shop needs."""

from negsched.heuristic.search.floor import Floor, accept_in_shop, evaluate_in_shop, load_shop, reject_in_shop
from negsched.heuristic.search.state import REJECTED, Span, State, accept, evaluate, load_classic, reject
from negsched.model.problem import Plan
from negsched.model.timing import Jobs
from negsched.runtime.kernel import inlined, lean_kernel


@lean_kernel
def load(jobs: Jobs, floor: Floor | None, state: State, plan: Plan) -> int:
    """Make `plan`, whose distributors must be grouped, the current one. Return its cost."""
    if floor is None:
        return load_classic(jobs, state, plan)
    return load_shop(jobs, floor, state, plan)


@inlined
def attempt(
    jobs: Jobs, floor: Floor | None, state: State, made: Span, shipped: Span, allowance: float
) -> int:
    """Keep the trial orders if they cost at most `allowance` more, and return their change. Else REJECTED."""
    if floor is None:
        change, retimed = evaluate(jobs, state, made, shipped, allowance)
        if change <= allowance:
            accept(jobs, state, made, shipped, retimed)
            return change
    else:
        change = evaluate_in_shop(jobs, floor, state, made, shipped, allowance)
        if change <= allowance and change != REJECTED:
            accept_in_shop(jobs, floor, state)
            return change
        reject_in_shop(floor, state)
    reject(state, made, shipped)
    return REJECTED


@inlined
def own_places(floor: Floor | None, state: State, job: int) -> Span:
    """Return the places that the job's distributor has in the distributors' order."""
    if floor is None:
        return Span(0, len(state.penalty))
    stage = floor.shop.terms[job].stage
    return Span(floor.first_place[stage], floor.first_place[stage + 1])

"""didppy, as a contestant in the race. benchmarks/README.md explains the model."""

import time

import didppy as dp
import numpy as np

from benchmarks.race_records import CannotTakeError, Claim, Report
from negsched.model.numbers import IntArray
from negsched.model.problem import Plan, Problem

_LNBS_SIZES = range(30, 101)
"""Jobs. Here LNBS finds the cheaper plans; below, CABS can prove, and above, it gets further."""
_ALL_BOUNDS_UP_TO = 300
"""Jobs. Beyond this only the cheapest bounds are kept, or even one greedy pass takes too long."""


def run(problem: Problem, seconds: float, workers: int, report: Report) -> None:
    if not problem.classic:
        raise CannotTakeError("our program for it knows only the paper's model")
    started = time.perf_counter()
    model, constant = _model(problem)
    left = max(seconds - (time.perf_counter() - started), 0)
    solver = dp.LNBS if problem.size in _LNBS_SIZES else dp.CABS
    search = solver(model, time_limit=left, threads=workers, quiet=True)
    ended = False
    while not ended:
        solution, ended = search.search_next()
        moment = time.perf_counter() - started
        if solution.cost is not None:
            steps = [step.name.split() for step in solution.transitions]
            orders = (
                np.array([int(job) for verb, job in steps if verb == firm]) for firm in ("make", "ship")
            )
            times = problem.timetable(Plan(*orders))
            starts = (times.manufacturer_start.tolist(), times.distributor_start.tolist())
            report(Claim(moment, constant + solution.cost, starts=starts))
        bound = solution.cost if solution.is_optimal else solution.best_bound
        report(Claim(moment, bound=constant + max(bound or 0, 0)))


def _pair_costs(time: IntArray, weight: IntArray) -> IntArray:
    """Return what each pair of jobs adds to the least weighted sum of end times (Smith's ratio rule)."""
    return np.minimum(np.outer(time, weight), np.outer(weight, time))


class _RatioBound:
    """The least Σ charge × (end - due) of the jobs left at one firm, kept up to date as they leave.

    It bounds their penalty for any charges from 0 to the weights.
    """

    def __init__(
        self,
        model: dp.Model,
        left: dp.SetVar,
        clock: dp.IntVar,
        pairs: IntArray,
        charge: IntArray,
        due: IntArray,
    ) -> None:
        self._left, self._charge, self._credit = left, charge.tolist(), (charge * due).tolist()
        self._pairs = model.add_int_table(pairs.tolist())
        self._sum = model.add_int_var(target=int(np.triu(pairs).sum()) - sum(self._credit))
        self._charges = model.add_int_var(target=sum(self._charge))
        model.add_dual_bound(self._sum + clock * self._charges)

    def without(self, job: int) -> list[tuple[dp.IntVar, dp.IntExpr]]:
        return [
            (self._sum, self._sum - self._pairs[job, self._left] + self._credit[job]),
            (self._charges, self._charges - self._charge[job]),
        ]


def _model(problem: Problem) -> tuple[dp.Model, int]:
    """Return the model, and the cost of shortest job first at the manufacturer, which it leaves out."""
    size, rate = problem.size, problem.manufacturer_rate
    make, ship, due, weight = problem.manufacturer_time, problem.distributor_time, problem.due, problem.weight
    model = dp.Model()
    jobs = model.add_object_type(number=size)
    unmade = model.add_set_var(object_type=jobs, target=list(range(size)))
    unshipped = model.add_set_var(object_type=jobs, target=list(range(size)))
    block = model.add_int_var(target=-1)  # the rank by length of the last job made since one was shipped
    made_at = model.add_int_var(target=0)
    free_at = model.add_int_resource_var(target=0, less_is_better=True)
    model.add_base_case([unshipped.is_empty()])
    model.add_dual_bound(0)

    shortest = _pair_costs(make, np.full(size, rate))
    regret = model.add_int_table((rate * np.maximum(make[:, None] - make[None, :], 0)).tolist())
    at_manufacturer, at_distributor = [], []
    for share in (0.25, 0.5, 0.75, 1) if size <= _ALL_BOUNDS_UP_TO else (1,):
        charge = weight * (due <= np.quantile(due, share))
        extra = _pair_costs(make, rate + charge) - shortest
        at_manufacturer.append(_RatioBound(model, unmade, made_at, extra, charge, due - ship))
        at_distributor.append(_RatioBound(model, unshipped, free_at, _pair_costs(ship, charge), charge, due))

    # Making a job is pointless if the distributor could ship one from its buffer while it waits for it.
    buffer = unshipped - unmade
    spare = free_at - made_at + model.add_int_table(ship.tolist()).min(buffer)
    room = model.add_int_state_fun(buffer.is_empty().if_then_else(int(make.max()), spare))

    lateness = []
    columns = np.column_stack([make, ship, due, weight, np.argsort(problem.shortest_first())])
    for job, (a, b, d, w, rank) in enumerate(columns.tolist()):
        delivered = dp.max(free_at, made_at + a)  # the distributor is waiting for this block to end
        making = [(unmade, unmade.remove(job)), (block, rank), (made_at, made_at + a), (free_at, delivered)]
        shipping = [(unshipped, unshipped.remove(job)), (block, -1), (free_at, free_at + b)]
        can_make = [unmade.contains(job), block < rank, room >= a]
        can_ship = [unshipped.contains(job), ~unmade.contains(job), (block == -1) | (block == rank)]
        for verb, cost, preconditions, effects, bounds in (
            ("make", regret[job, unmade], can_make, making, at_manufacturer),
            ("ship", w * dp.max(free_at + b - d, 0), can_ship, shipping, at_distributor),
        ):
            effects += [effect for bound in bounds for effect in bound.without(job)]
            total = cost + dp.IntExpr.state_cost()
            model.add_transition(dp.Transition(f"{verb} {job}", total, preconditions, effects))
        start = unmade.contains(job).if_then_else(delivered, free_at)
        lateness.append(unshipped.contains(job).if_then_else(w * dp.max(start + b - d, 0), 0))
    if size <= _ALL_BOUNDS_UP_TO:
        model.add_dual_bound(sum(lateness))
    return model, int(np.triu(shortest).sum())

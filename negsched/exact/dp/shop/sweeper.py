"""The program's start and end."""

import numpy as np

from negsched.exact.dp.layer import Layer
from negsched.exact.dp.shop.labels import (
    ANY,
    CLOCKS,
    COST,
    MADE,
    OPEN_STAGE,
    PARENT,
    SHIPPED,
    SPENT,
    STEP,
    admit_all,
)
from negsched.exact.dp.shop.steps import AHEAD, DIRECT, DISPATCH, GIVE_UP, KINDS, Network, expand
from negsched.exact.dp.sweep import Sweeper, Trace
from negsched.exact.lagrangian.certificate import outlook_of
from negsched.exact.lagrangian.multipliers import Multipliers
from negsched.exact.lagrangian.purchases import Market
from negsched.exact.lagrangian.windows import Windows, widest_windows
from negsched.model.numbers import NEVER, IntArray
from negsched.model.problem import Plan, Problem

MOST_SHOP_JOBS = 62
"""A set of jobs is one word."""


class ShopSweeper(Sweeper):
    trace_bytes = 6

    def __init__(self, problem: Problem, multipliers: Multipliers, windows: Windows | None = None) -> None:
        assert problem.shop is not None
        windows = widest_windows(problem) if windows is None else windows
        self.problem, self.scale, self.most_children = problem, multipliers.scale, 3 * problem.size
        self._made_at = problem.shop.terms.made_at
        made, line = self._made_at >= 0, problem.stages[0]
        most_penalty = np.where(problem.weight, NEVER, problem.fixed_penalty).clip(max=problem.penalty_cap)
        # A job that is made and costs nothing whenever it ends needs no step.
        self._ignored = made & (most_penalty == 0)
        self.layers = int(2 * problem.size - made.sum() - self._ignored.sum())
        time, holding = problem.manufacturer_time, problem.holding_cost
        longer = (time > time[:, None]) & (holding <= holding[:, None]) & (holding[:, None] > 0) & ~made
        if len(line.ready) > 1 or not line.pauses or (problem.release_time > line.ready[0]).any():
            longer[:] = False
        self._network = Network(
            Market(problem.jobs, problem.shop, multipliers, windows),
            outlook_of(problem, multipliers, windows),
            first_clock=CLOCKS + np.cumsum([0, *(len(stage.ready) for stage in problem.stages)]),
            members=_as_sets(problem.stage == np.arange(len(problem.stages))[:, None]),
            most_penalty=most_penalty,
            arrival=np.maximum(made * (self._made_at + problem.transport_lag), windows.ship_from),
            longer=_as_sets(longer & (problem.manufacturer_rate > 0)),
            keys=np.random.default_rng(0).integers(2**62, size=(2, problem.size)),
        )
        # On one line and without transport, a job made ahead has arrived before the next that is made.
        self._tracks_arrivals = not made.all() and (len(line.ready) > 1 or problem.uses("transport_lag"))

    def _roots(self) -> IntArray:
        problem, made, stop = self.problem, self._made_at >= 0, self._network.first_clock[-1]
        root = np.zeros((1, stop + problem.size * self._tracks_arrivals), np.int64)
        root[0, CLOCKS:stop] = [time for stage in problem.stages for time in sorted(stage.ready)]
        root[0, [MADE, SHIPPED]] = _as_sets(np.array([made, self._ignored]))
        root[0, OPEN_STAGE], root[0, COST] = ANY, problem.making_costs(self._made_at)[made].sum()
        root[0, SPENT] = root[0, COST] if problem.manufacturer_limit < NEVER else 0
        return root

    def _expand(self, parents: IntArray, first: int, stop: int, layer: Layer, cutoff: int) -> int:
        scratch = np.zeros((2, self.problem.size + len(self.problem.stages) + 16), np.int64)
        return expand(self._network, scratch, parents, first, stop, layer, cutoff)

    def _admit_all(self, layer: Layer, labels: IntArray) -> None:
        admit_all(layer, labels)

    def _trace(self, labels: IntArray) -> Trace:
        return labels[:, PARENT].astype(np.int32), labels[:, STEP].astype(np.int16)

    def _best_plan(self, labels: IntArray, trail: list[Trace]) -> Plan:
        row, steps = int(labels[:, COST].argmin()), np.empty(len(trail), np.int64)
        for depth, (parents, taken) in reversed(list(enumerate(trail))):
            steps[depth], row = taken[row], parents[row]
        job, kind = np.divmod(steps[steps >= 0], KINDS)
        made = np.append(np.flatnonzero(self._made_at >= 0), job[np.isin(kind, (DIRECT, AHEAD, GIVE_UP))])
        shipped = (
            job[np.isin(kind, (DIRECT, DISPATCH))],
            job[kind == GIVE_UP],
            np.flatnonzero(self._ignored),
        )
        fixed = self.problem.fixed_order
        return Plan(made if fixed is None else fixed, np.concatenate(shipped))


def _as_sets(members: np.ndarray) -> IntArray:
    return (members.astype(np.int64) << np.arange(members.shape[1])).sum(axis=1)

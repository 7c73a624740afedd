"""The volume algorithm (Barahona and Anbil 2000) on a price for every open cell.

It is slow to find prices, but it gives good ones the jumps and spikes that softened choices smooth away.
"""

from typing import NamedTuple

import numpy as np

from negsched.exact.branching.starts import BARRED, Starts
from negsched.model.numbers import FloatArray, IntArray
from negsched.runtime.kernel import float_kernel, inlined, subkernel

VALUE, AUDITED, PACE, CAUTION, FAILURES, SCANNED, SLOPE = range(7)
"""The entries of `Walk.state`."""
_STEPS_PER_AUDIT = 30
_FIRST_PACE, _PATIENCE = 0.1, 7
_FIRST_WEIGHT, _LEAST_WEIGHT = 0.07, 0.003
"""Of the newest load in the mean."""
_LIFT, _LEAST_NOISE = 0.2, 10.0
_OVERSHOOT, _MARGIN = 0.003, 0.005
"""Shares of the ceiling: how far steps aim above it, and how much too dear a likely start may be."""


class Walk(NamedTuple):
    """Where the algorithm stands. Arrays of floats are by stage and open cell."""

    audited: FloatArray  # the best prices over all allowed starts
    prices: FloatArray  # and over the likely ones
    trial: FloatArray
    excess: FloatArray  # the running mean of the load less the machines
    noise: FloatArray  # the running variance of that excess, summed up to the cell
    direction: FloatArray
    paid: FloatArray
    arrivals: FloatArray
    totals: FloatArray  # by firm and start, for the job under study
    allowed: IntArray  # by end of the range, firm and job
    likely: IntArray  # the part of `allowed` that is worth scanning
    choices: IntArray  # by step, firm and job
    state: FloatArray

    @staticmethod
    def at(starts: Starts, prices: FloatArray, ranges: IntArray, steps: int) -> "Walk":
        audited, best, trial = np.tile(prices, (3, 1, 1))
        excess, noise, direction, paid, arrivals = np.zeros(
            (5, len(prices), prices.shape[1] + starts.length.max() + 1)
        )
        totals, choices = np.zeros((2, prices.shape[1])), np.zeros((steps, *starts.length.shape), np.int64)
        state, likely = np.array([-BARRED, -BARRED, _FIRST_PACE, 1, 0, 0, 0]), ranges.copy()
        return Walk(
            audited,
            best,
            trial,
            excess,
            noise,
            direction,
            paid,
            arrivals,
            totals,
            ranges,
            likely,
            choices,
            state,
        )


@subkernel
def _add_prices(
    costs: FloatArray, paid: FloatArray, length: int, first: int, stop: int, totals: FloatArray
) -> None:
    own, before, after, out = costs[first:stop], paid[first:], paid[first + length :], totals[first:]
    for index in range(len(own)):
        out[index] = own[index] + after[index] - before[index]


@inlined
def _purchase(starts: Starts, walk: Walk, job: int, ranges: IntArray, step: int) -> float:
    """Record the job's cheapest starts and return their cost."""
    for firm in range(2):
        first, stop = ranges[0, firm, job], ranges[1, firm, job] + 1
        paid = walk.paid[starts.stage[firm, job]]
        _add_prices(starts.costs[firm, job], paid, starts.length[firm, job], first, stop, walk.totals[firm])
        walk.state[SCANNED] += stop - first
    first_made, last_made = ranges[0, 0, job], ranges[1, 0, job]
    making, least = walk.totals[0, first_made : last_made + 1], BARRED
    for index in range(len(making)):
        least = making[index] = min(least, making[index])
    first, stop = ranges[0, 1, job], ranges[1, 1, job] + 1
    shipping, made_by, best, shipped = (
        walk.totals[1, first:stop],
        starts.made_by[job, first:stop],
        BARRED,
        stop - 1 - first,
    )
    for index in range(len(shipping)):
        made = min(made_by[index], last_made) - first_made
        shipping[index] += making[np.uint64(made)] if made >= 0 else BARRED
        if shipping[index] < best:
            best, shipped = shipping[index], index
    made = max(min(made_by[shipped], last_made) - first_made, 0)
    while made and making[made - 1] == making[made]:
        made -= 1
    walk.choices[step, 0, job], walk.choices[step, 1, job] = first_made + made, first + shipped
    return best


@inlined
def _narrow(starts: Starts, walk: Walk, job: int, most: float) -> None:
    """After a `_purchase` among all allowed starts, leave out those at either end that cost over `most`."""
    first, last, made = walk.allowed[0, 1, job], walk.allowed[1, 1, job], walk.allowed[0, 0, job]
    while first < last and walk.totals[1, first] > most:
        first += 1
    while first < last and walk.totals[1, last] > most:
        last -= 1
    last_made, least_shipping = max(min(starts.made_by[job, last], walk.allowed[1, 0, job]), made), BARRED
    for start in range(first, last + 1):
        if starts.made_by[job, start] >= made:
            least_shipping = min(
                least_shipping,
                walk.totals[1, start] - walk.totals[0, min(starts.made_by[job, start], last_made)],
            )
    while made < last_made and walk.totals[0, made] + least_shipping > most:
        made += 1
    walk.likely[0, 0, job], walk.likely[1, 0, job] = made, last_made
    walk.likely[0, 1, job], walk.likely[1, 1, job] = first, last


@inlined
def _evaluate(starts: Starts, walk: Walk, step: int, margin: float) -> float:
    """Return the bound at the trial prices. With a `margin`, scan all allowed starts and narrow them anew."""
    value = 0.0
    for stage in range(len(walk.paid)):
        paid, total = walk.paid[stage], 0.0
        for cell in range(len(paid)):
            paid[cell], walk.arrivals[stage, cell] = total, 0.0
            if cell < starts.last[stage]:
                total += walk.trial[stage, cell]
                value -= walk.trial[stage, cell] * starts.machines[stage, cell]
    for job in range(len(starts.made_by)):
        cost = _purchase(starts, walk, job, walk.allowed if margin else walk.likely, step)
        value += cost
        if margin:
            _narrow(starts, walk, job, cost + margin)
        for firm in range(2):
            stage, start = starts.stage[firm, job], walk.choices[step, firm, job]
            walk.arrivals[stage, start] += 1
            walk.arrivals[stage, start + starts.length[firm, job]] -= 1
    return value


@inlined
def _steer(starts: Starts, walk: Walk, weight: float) -> tuple[float, float]:
    """Mix the trial's load into the mean. Return how far the two agreed, and the new direction's slope.

    A small backlog that every trial shows, such as work that just overruns a week, is lost in each cell's
    noise. So a backlog lifts all earlier prices as one, the more the steadier it is.
    """
    agreement = slope = 0.0
    for stage in range(len(walk.paid)):
        excess, noise, pull = walk.excess[stage], walk.noise[stage], walk.arrivals[stage]
        load = backlog = mean_backlog = lift = 0.0
        for cell in range(starts.last[stage]):
            load += pull[cell]
            now = load - starts.machines[stage, cell]
            agreement += now * excess[cell]
            excess[cell] += weight * (now - excess[cell])
            pull[cell] = excess[cell] if excess[cell] > 0 or walk.prices[stage, cell] > 0 else 0.0
            backlog += now if pull[cell] else 0.0
            mean_backlog += pull[cell]
            noise[cell] += weight * ((backlog - mean_backlog) ** 2 - noise[cell])
            walk.direction[stage, cell] = _LIFT * mean_backlog / (noise[cell] + _LEAST_NOISE)
        for cell in range(starts.last[stage] - 1, -1, -1):
            lift += walk.direction[stage, cell]
            walk.direction[stage, cell] = pull[cell] + lift if pull[cell] else 0.0
            slope += walk.direction[stage, cell] * pull[cell]
    return agreement, slope


@subkernel
def _move(source: FloatArray, length: float, direction: FloatArray, target: FloatArray) -> None:
    for stage in range(len(target)):
        for cell in range(target.shape[1]):
            target[stage, cell] = max(source[stage, cell] + length * direction[stage, cell], 0.0)


@float_kernel
def take_steps(starts: Starts, walk: Walk, first: int, stop: int, ceiling: float) -> int:
    """Take these steps, or fewer if the bound reaches `ceiling`. Return the next."""
    state, steps = walk.state, len(walk.choices)
    for step in range(first, stop):
        # Narrowed ranges can flatter the prices, so the best are now and then tried on all starts.
        audit = step % _STEPS_PER_AUDIT == 0 or step == steps - 1 or not -BARRED < state[VALUE] < ceiling
        length = 0.0 if audit else state[PACE] * (ceiling * (1 + _OVERSHOOT) - state[VALUE]) / state[SLOPE]
        _move(walk.prices, length, walk.direction, walk.trial)
        margin = (min(abs(ceiling - state[AUDITED]), ceiling) + ceiling * _MARGIN + 1) * state[CAUTION]
        value = _evaluate(starts, walk, step, audit * margin)
        weight = max(_FIRST_WEIGHT * (1 - step / steps) ** 2, _LEAST_WEIGHT, 1 / (1 + step))
        agreement, state[SLOPE] = _steer(starts, walk, weight)
        if audit and value < state[AUDITED] - 1e-9 * ceiling:
            _move(walk.audited, 0.0, walk.direction, walk.prices)
            state[VALUE], state[CAUTION] = -BARRED, 4 * state[CAUTION]
        elif audit:
            _move(walk.prices, 0.0, walk.direction, walk.audited)
            state[VALUE] = state[AUDITED] = value
            if value >= ceiling or state[SLOPE] < 1e-9:
                return step + 1
        elif value > state[VALUE]:
            _move(walk.trial, 0.0, walk.direction, walk.prices)
            state[VALUE], state[FAILURES] = value, 0
            state[PACE] = min(state[PACE] * (1.1 if agreement > 0 else 1.0), 2.0)
        elif state[FAILURES] < _PATIENCE:
            state[FAILURES] += 1
        else:
            state[PACE], state[FAILURES] = state[PACE] * 0.66, 0
        state[SLOPE] = max(state[SLOPE], 1e-9)
    return stop

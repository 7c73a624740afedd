"""A plan under change, and the incremental evaluation of a trial move in the paper's model."""

from typing import NamedTuple

import numpy as np

from negsched.model.numbers import NEVER, FloatArray, IntArray
from negsched.model.problem import Plan
from negsched.model.timing import Jobs
from negsched.runtime.kernel import inlined, subkernel

REJECTED = NEVER


class Line(NamedTuple):
    """One firm's order. Between moves `trial` equals `order`."""

    order: IntArray
    trial: IntArray
    place: IntArray  # by job


class State(NamedTuple):
    manufacturer: Line
    distributor: Line
    delivery: IntArray  # by job
    trial_delivery: IntArray
    free_at: IntArray  # by place, and one more: when the distributor has ended the job before
    penalty: IntArray  # by place
    delay_price: FloatArray  # by place, and one more: the least cost of a tick's delay from here on

    @staticmethod
    def empty(size: int) -> "State":
        def whole(length: int = size) -> IntArray:
            return np.zeros(length, np.int64)

        manufacturer, distributor = (Line(whole(), whole(), whole()) for _ in range(2))
        return State(
            manufacturer, distributor, whole(), whole(), whole(size + 1), whole(), np.zeros(size + 1)
        )


class Span(NamedTuple):
    """The places from `first` up to, but without, `stop`, at which `trial` may differ from `order`."""

    first: int
    stop: int


@subkernel
def load_classic(jobs: Jobs, state: State, plan: Plan) -> int:
    size = len(jobs.due)
    cost = clock = 0
    for place in range(size):
        job = plan.manufacturer_order[place]
        state.manufacturer.trial[place] = job
        state.distributor.trial[place] = plan.distributor_order[place]
        clock += jobs.manufacturer_time[job]
        state.trial_delivery[job] = clock
        cost += jobs.manufacturer_rate * clock
    accept(jobs, state, Span(0, size), Span(0, size), Span(0, size))
    for place in range(size):
        cost += state.penalty[place]
    price_delays(jobs, state, Span(0, size))
    return cost


@inlined
def price_delays(jobs: Jobs, state: State, span: Span) -> None:
    """Sum, for each place, the weights of the late jobs up to the distributor's next wait."""
    price = state.delay_price[span.stop]
    for place in range(span.stop - 1, span.first - 1, -1):
        job = state.distributor.order[place]
        if state.free_at[place + 1] >= jobs.due[job]:
            price += jobs.weight[job]
        if state.delivery[job] > state.free_at[place]:
            price = 0.0
        state.delay_price[place] = price


@inlined
def evaluate(jobs: Jobs, state: State, made: Span, shipped: Span, allowance: float) -> tuple[int, Span]:
    """Return the trial's change of cost and the distributor's places whose times it may change.

    The change is exact, or REJECTED as soon as it is seen to exceed `allowance`. A stale `delay_price`
    can reject a good move, but never misprices one.
    """
    size = len(jobs.due)
    change = clock = 0
    if 0 < made.first < made.stop:
        clock = state.delivery[state.manufacturer.order[made.first - 1]]
    first, stop = size, 0
    for place in range(made.first, made.stop):
        job = state.manufacturer.trial[place]
        clock += jobs.manufacturer_time[job]
        change += clock - state.delivery[job]
        state.trial_delivery[job] = clock
        # A delivery matters only if the distributor waited for it, or would have to now.
        turn = state.distributor.place[job]
        matters = max(clock, state.delivery[job]) > state.free_at[turn]
        first = min(first, turn if matters else size)
        stop = max(stop, turn + 1 if matters else 0)
    change *= jobs.manufacturer_rate
    if shipped.first < shipped.stop:
        first, stop = min(first, shipped.first), max(stop, shipped.stop)
    if first >= stop:
        return change, Span(0, 0)

    clock = state.free_at[first]
    for place in range(first, stop):
        job = state.distributor.trial[place]
        clock = max(clock, state.trial_delivery[job]) + jobs.distributor_time[job]
        change += jobs.weight[job] * max(clock - jobs.due[job], 0) - state.penalty[place]
    # From here on, jobs and binding deliveries are as before: the clocks drift only towards each other.
    while stop < size and clock != state.free_at[stop]:
        delay = clock - state.free_at[stop]
        if delay > 0 and change + delay * state.delay_price[stop] > allowance:
            return REJECTED, Span(0, 0)
        job = state.distributor.trial[stop]
        clock = max(clock, state.trial_delivery[job]) + jobs.distributor_time[job]
        change += jobs.weight[job] * max(clock - jobs.due[job], 0) - state.penalty[stop]
        stop += 1
    return change, Span(first, stop)


@inlined
def accept(jobs: Jobs, state: State, made: Span, shipped: Span, retimed: Span) -> None:
    for place in range(made.first, made.stop):
        job = state.manufacturer.trial[place]
        state.manufacturer.order[place] = job
        state.manufacturer.place[job] = place
        state.delivery[job] = state.trial_delivery[job]
    for place in range(shipped.first, shipped.stop):
        job = state.distributor.trial[place]
        state.distributor.order[place] = job
        state.distributor.place[job] = place
    clock = state.free_at[retimed.first]
    for place in range(retimed.first, retimed.stop):
        job = state.distributor.order[place]
        clock = max(clock, state.delivery[job]) + jobs.distributor_time[job]
        state.free_at[place + 1] = clock
        state.penalty[place] = jobs.weight[job] * max(clock - jobs.due[job], 0)


@inlined
def reject(state: State, made: Span, shipped: Span) -> None:
    for place in range(made.first, made.stop):
        job = state.manufacturer.order[place]
        state.manufacturer.trial[place] = job
        state.trial_delivery[job] = state.delivery[job]
    for place in range(shipped.first, shipped.stop):
        state.distributor.trial[place] = state.distributor.order[place]

"""From one layer to the next."""

from typing import NamedTuple

from negsched.exact.dp.layer import ESTIMATE, KEY, Layer
from negsched.exact.dp.shop.labels import (
    ANY,
    CLOCKS,
    COST,
    MADE,
    NONE,
    OPEN_STAGE,
    PARENT,
    RESTING,
    SHIPPED,
    SPENT,
    STEP,
    admit,
)
from negsched.exact.lagrangian.multipliers import Outlook
from negsched.exact.lagrangian.purchases import Market, cell_at, paid_before
from negsched.model.numbers import NEVER, IntArray
from negsched.model.timing import earliest_slot, is_made, making_cost, making_slot, tardiness_cost
from negsched.runtime.kernel import inlined, lean_kernel, subkernel

DIRECT, AHEAD, GIVE_UP, DISPATCH = range(4)
KINDS = 4
"""Step KINDS * job + kind; a rest is -1."""


class Network(NamedTuple):
    market: Market
    outlook: Outlook
    first_clock: IntArray  # by stage, and one more: the column of its first machine
    members: IntArray  # by stage: the set of its jobs
    most_penalty: IntArray  # by job
    arrival: IntArray  # by job: at the distributor, at the soonest
    longer: IntArray  # by job: the set of jobs that should not wait while it is made
    keys: IntArray  # by job: random numbers that hash its being made and shipped


@lean_kernel
def expand(
    network: Network, scratch: IntArray, parents: IntArray, first: int, stop: int, layer: Layer, cutoff: int
) -> int:
    """See `Sweeper._expand`. `scratch` has two rows, each with a number for every job and stage."""
    size, payments = len(network.arrival), scratch[0]
    for parent in range(first, stop):
        if layer.filled[0] + 3 * size >= len(layer.labels):
            return parent
        label = parents[parent]
        if label[RESTING]:
            child = layer.labels[layer.filled[0]]
            _inherit(label, child, parent, -1)
            child[RESTING] = 0
            if label[ESTIMATE] <= cutoff:
                admit(layer)
            continue
        total = _payments(network, label, payments)
        for job in range(size):
            if label[SHIPPED] >> job & 1:
                continue
            made = label[MADE] >> job & 1
            for kind in range(DISPATCH if made else DIRECT, KINDS if made else DISPATCH):
                child = layer.labels[layer.filled[0]]
                _inherit(label, child, parent, KINDS * job + kind)
                if not _take(network, label, child, job, kind):
                    continue
                # The other jobs' payments only rise with the clocks, so their old sum is a quick first test.
                others = total - payments[job] + (_payment(network, child, job) if kind == AHEAD else 0)
                if _standing(network, child) + others > cutoff or not pull_up(network, child, scratch[1]):
                    continue
                if not made and _passes_longer_job(network, label, child, job):
                    continue
                estimate = _standing(network, child) + _payments(network, child, scratch[1])
                child[ESTIMATE] = max(estimate, label[ESTIMATE])
                if child[ESTIMATE] <= cutoff:
                    admit(layer)
    return stop


@inlined
def _inherit(label: IntArray, child: IntArray, parent: int, step: int) -> None:
    for column in range(len(label)):
        child[column] = label[column]
    child[PARENT], child[STEP] = parent, step


@inlined
def _arrival(network: Network, label: IntArray, job: int) -> int:
    column = network.first_clock[-1] + job
    return max(label[column], network.arrival[job]) if column < len(label) else network.arrival[job]


@inlined
def _occupy(network: Network, label: IntArray, stage: int, start: int, end: int) -> None:
    column, stop = network.first_clock[stage], network.first_clock[stage + 1]
    while column + 1 < stop and label[column + 1] < end:
        label[column] = max(label[column + 1], start)
        column += 1
    label[column] = end


@inlined
def _take(network: Network, label: IntArray, child: IntArray, job: int, kind: int) -> bool:
    """Apply a step to `child`, a copy of `label`, or return False if no optimal plan needs it."""
    jobs, shop = network.market.jobs, network.market.shop
    stage, most, column = shop.terms[job].stage, network.most_penalty[job], network.first_clock[-1] + job
    window = network.market.windows[job]
    if kind == DISPATCH:
        if label[OPEN_STAGE] != stage and not _may_open(network, label, stage):
            return False
        arrival = _arrival(network, label, job)
    else:
        if (most == NEVER or window.ship_by < NEVER) if kind == GIVE_UP else most == 0:
            return False
        start, end = making_slot(jobs, shop, job, max(label[CLOCKS], window.make_from))
        cost = making_cost(jobs, shop, job, end)
        arrival = max(end + shop.terms[job].transport_lag, window.ship_from)
        if end > window.make_by:
            return False
        _occupy(network, child, 0, start, end)
        child[COST] += cost
        child[SPENT] += cost if shop.manufacturer_limit < NEVER else 0
        child[MADE], child[KEY] = label[MADE] | 1 << job, label[KEY] ^ network.keys[0, job]
        child[OPEN_STAGE], child[RESTING] = NONE, kind != AHEAD
    if column < len(child):
        child[column] = arrival if kind == AHEAD else 0
    if kind != AHEAD:
        child[SHIPPED], child[KEY] = label[SHIPPED] | 1 << job, child[KEY] ^ network.keys[1, job]
    if kind == GIVE_UP:
        child[COST] += most
        return True
    start, end = earliest_slot(
        shop, stage, max(label[network.first_clock[stage]], arrival), jobs.distributor_time[job]
    )
    penalty = tardiness_cost(jobs, shop, job, end)
    if kind != AHEAD:
        _occupy(network, child, stage, start, end)
        child[COST] += penalty
        child[OPEN_STAGE] = ANY if child[OPEN_STAGE] == ANY else stage
    # A job that pays its cap anyway is given up when it is made.
    return (penalty < most or is_made(shop, job)) and end <= window.ship_by


@inlined
def _may_open(network: Network, label: IntArray, stage: int) -> bool:
    """Before the first make, distributors with nothing still to be made take their turns in order."""
    for earlier in range(1, stage):
        left = network.members[earlier] & ~label[SHIPPED]
        if left and not left & ~label[MADE]:
            return False
    return label[OPEN_STAGE] == ANY


@subkernel
def pull_up(network: Network, label: IntArray, soonest: IntArray) -> bool:
    """Move each stage's clocks up to the soonest start of a job there. Return False if the label is stuck."""
    jobs, shop = network.market.jobs, network.market.shop
    stages, spent = len(network.members), label[SPENT]
    for stage in range(stages):
        soonest[stage] = NEVER
    for job in range(len(network.arrival)):
        if label[SHIPPED] >> job & 1:
            continue
        terms = shop.terms[job]
        if not label[MADE] >> job & 1:
            window = network.market.windows[job]
            start, end = making_slot(jobs, shop, job, max(label[CLOCKS], window.make_from))
            if end > window.make_by:
                return False
            spent += making_cost(jobs, shop, job, end)
            soonest[0] = min(soonest[0], start)
            soonest[terms.stage] = min(soonest[terms.stage], end + terms.transport_lag)
        elif label[OPEN_STAGE] in (ANY, terms.stage):
            soonest[terms.stage] = min(soonest[terms.stage], _arrival(network, label, job))
    waiting = label[MADE] & ~label[SHIPPED]
    for stage in range(stages):
        if soonest[stage] == NEVER and network.members[stage] & waiting:
            return False
        for column in range(network.first_clock[stage], network.first_clock[stage + 1]):
            time = max(label[column], soonest[stage])
            label[column] = time if time == NEVER else earliest_slot(shop, stage, time, 0)[0]
    if label[OPEN_STAGE] > 0 and not network.members[label[OPEN_STAGE]] & waiting:
        label[OPEN_STAGE] = NONE
    for job in range(len(label) - network.first_clock[-1]):
        if waiting >> job & 1:
            column = network.first_clock[-1] + job
            label[column] = max(label[column], label[network.first_clock[shop.terms[job].stage]])
    return spent <= shop.manufacturer_limit


@inlined
def _passes_longer_job(network: Network, label: IntArray, child: IntArray, job: int) -> bool:
    """Whether a longer job that waits could change places with this one, which would be strictly cheaper.

    That needs one line that can pause, no releases, and a holding cost no higher than this job's, which is
    not 0. The jobs in between then end earlier, and the longer one ends when this one did: in time, if that
    is checked.
    """
    others, shop = network.longer[job] & label[MADE] & ~label[SHIPPED], network.market.shop
    if others:
        end = making_slot(network.market.jobs, shop, job, label[CLOCKS])[1]
        for other in range(len(network.arrival)):
            terms = shop.terms[other]
            in_time = min(child[network.first_clock[terms.stage]] - terms.transport_lag, terms.deadline)
            if others >> other & 1 and end <= in_time:
                return True
    return False


@inlined
def _standing(network: Network, label: IntArray) -> int:
    """Return the cost so far less the prices of all the machines' time to come."""
    multipliers = network.market.multipliers
    estimate = label[COST] * multipliers.scale
    for stage in range(len(network.members)):
        for column in range(network.first_clock[stage], network.first_clock[stage + 1]):
            estimate += paid_before(network.market, stage, label[column]) - multipliers.paid[stage, -1]
    return estimate


@inlined
def _payment(network: Network, label: IntArray, job: int) -> int:
    """Return the least that a job still to ship pays, in costs and prices."""
    outlook, multipliers = network.outlook, network.market.multipliers
    free = label[network.first_clock[network.market.shop.terms[job].stage]]
    if label[MADE] >> job & 1:
        return outlook.shipping[cell_at(multipliers, max(free, _arrival(network, label, job))), job]
    cell = cell_at(multipliers, label[CLOCKS])
    return max(
        outlook.both[cell, job], outlook.making[cell, job] + outlook.shipping[cell_at(multipliers, free), job]
    )


@subkernel
def _payments(network: Network, label: IntArray, payments: IntArray) -> int:
    total = 0
    for job in range(len(network.arrival)):
        if not label[SHIPPED] >> job & 1:
            payments[job] = _payment(network, label, job)
            total += payments[job]
    return total

"""From one layer to the next. A label is the shop's, followed by each distributor's cost."""

from typing import NamedTuple

import numpy as np

from negsched.exact.dp.layer import ESTIMATE, Layer
from negsched.exact.dp.shop.labels import COST, MADE, RESTING, SHIPPED, SPENT, admit
from negsched.exact.dp.shop.steps import (
    DIRECT,
    DISPATCH,
    KINDS,
    Network,
    _arrival,
    _inherit,
    _passes_longer_job,
    _take,
    pull_up,
)
from negsched.exact.pareto.tables import MAKING, SHIPPING, UNQUEUED, Tables, look_up
from negsched.model.numbers import IntArray
from negsched.model.timing import earliest_slot, tardiness_cost
from negsched.runtime.kernel import lean_kernel, subkernel


class Guide(NamedTuple):
    tables: Tables
    width: int  # of the shop's part of a label
    apart: int  # 1 to keep the distributors' costs apart, 0 to add them all to the first's
    corners: IntArray  # by corner and measure: a new point is within one of these rows
    known: IntArray  # by point and stage, sorted: a new point is below each of these rows somewhere


@lean_kernel
def expand(
    network: Network, guide: Guide, scratch: IntArray, parents: IntArray, first: int, stop: int, layer: Layer
) -> int:
    """See `Sweeper._expand`. `scratch` has four rows, each with a number for every stage and measure."""
    size, width = len(network.arrival), guide.width
    for parent in range(first, stop):
        if layer.filled[0] + 3 * size >= len(layer.labels):
            return parent
        label = parents[parent]
        if label[RESTING]:
            child = layer.labels[layer.filled[0]]
            _inherit(label, child, parent, -1)
            child[RESTING] = 0
            admit(layer)
            continue
        for job in range(size):
            if label[SHIPPED] >> job & 1:
                continue
            made = label[MADE] >> job & 1
            for kind in range(DISPATCH if made else DIRECT, KINDS if made else DISPATCH):
                child = layer.labels[layer.filled[0]]
                _inherit(label, child, parent, KINDS * job + kind)
                before, after = label[:width], child[:width]
                if not _take(network, before, after, job, kind) or not pull_up(network, after, scratch[0]):
                    continue
                if not made and _passes_longer_job(network, before, after, job):
                    continue
                penalty = child[COST] - child[SPENT] - (label[COST] - label[SPENT])
                child[width + guide.apart * (network.market.shop.terms[job].stage - 1)] += penalty
                if _promising(network, guide, child, scratch):
                    admit(layer)
    return stop


@subkernel
def _promising(network: Network, guide: Guide, label: IntArray, scratch: IntArray) -> bool:
    """Bound each firm's final cost, and say whether that leaves room for a new point."""
    jobs, shop, tables, clocks = network.market.jobs, network.market.shop, guide.tables, network.first_clock
    size, stages, measures = len(network.arrival), len(network.members), len(tables.weights)
    bounds, waiting, ahead, own = scratch[0], scratch[1], scratch[2], scratch[3]
    for stage in range(stages):
        waiting[stage] = 0
    for job in range(size):
        if (label[MADE] & ~label[SHIPPED]) >> job & 1:
            stage = shop.terms[job].stage
            ready = max(label[clocks[stage]], _arrival(network, label[: guide.width], job))
            end = earliest_slot(shop, stage, ready, jobs.distributor_time[job])[1]
            waiting[stage] += tardiness_cost(jobs, shop, job, end)
    lines = label[clocks[0] : clocks[1]]
    look_up(tables, lines, ~label[MADE] & (1 << size) - 1, MAKING, measures, ahead)
    bounds[0], settled, shipping = label[SPENT] + ahead[MAKING], label[COST] - label[SPENT], 0
    for stage in range(1, stages):
        members, vans, own[UNQUEUED] = (
            network.members[stage],
            label[clocks[stage] : clocks[stage + 1]],
            ahead[UNQUEUED],
        )
        look_up(tables, vans, members & ~label[SHIPPED], SHIPPING, SHIPPING + 1, own)
        if stages > 2:
            look_up(tables, lines, members & ~label[MADE], UNQUEUED, UNQUEUED + 1, own)
        bounds[stage] = label[guide.width + stage - 1] + max(own[SHIPPING], waiting[stage] + own[UNQUEUED])
        settled, shipping = settled + waiting[stage], shipping + bounds[stage]
    label[ESTIMATE] = bounds[0] + shipping

    for point in range(np.searchsorted(guide.known[:, 0], bounds[0], side="right") - 1, -1, -1):
        stage = 1
        while stage < stages and guide.known[point, stage] <= bounds[stage]:
            stage += 1
        if stage == stages:
            return False
    for corner in range(len(guide.corners)):
        if bounds[0] > guide.corners[corner, MAKING] or shipping > guide.corners[corner, SHIPPING]:
            continue
        measure = UNQUEUED
        while measure < measures:
            so_far = tables.weights[measure, 0] * label[SPENT] + tables.weights[measure, 1] * settled
            if so_far + ahead[measure] > guide.corners[corner, measure]:
                break
            measure += 1
        if measure == measures:
            return True
    return False

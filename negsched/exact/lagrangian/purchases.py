"""Each job's cheapest purchase in a real shop, in whole numbers.

Let the moment of handover run forwards. The job is made in the last slot that arrives by then, and shipped in
the first that starts from then. Between the moments at which either slot's start or end meets the edge of a
cell, a closing time, the due date or a window's end, both costs are concave. The job may also be made earlier
than it is shipped, but a concave sum is least at a corner, so those moments are all that need trying.
"""

from typing import NamedTuple

from negsched.exact.lagrangian.multipliers import Multipliers, Outlook
from negsched.exact.lagrangian.windows import Windows
from negsched.model.numbers import NEVER, IntArray
from negsched.model.timing import (
    Jobs,
    ShopArrays,
    earliest_slot,
    is_made,
    latest_slot,
    making_cost,
    making_slot,
    open_before,
    stretch_at,
    tardiness_cost,
)
from negsched.runtime.kernel import inlined, lean_kernel


class Market(NamedTuple):
    jobs: Jobs
    shop: ShopArrays
    multipliers: Multipliers
    windows: Windows


@inlined
def cell_at(multipliers: Multipliers, time: int) -> int:
    return min(time if multipliers.cell == 1 else time // multipliers.cell, multipliers.price.shape[1] - 1)


@inlined
def paid_before(market: Market, stage: int, time: int) -> int:
    """Return the price of one machine's open time before `time`."""
    multipliers, cell = market.multipliers, cell_at(market.multipliers, time)
    if multipliers.cell == 1 or cell == multipliers.price.shape[1] - 1:
        return multipliers.paid[stage, cell]
    ticks = open_before(market.shop, stage, time) - open_before(market.shop, stage, cell * multipliers.cell)
    return multipliers.paid[stage, cell] + multipliers.price[stage, cell] * ticks


@inlined
def _even_run(market: Market, stage: int, start: int, end: int, inset: int) -> int:
    """Return how far a slot can slide before its start or end meets the edge of a cell or a closing time."""
    cell, shop = market.multipliers.cell, market.shop
    if cell == 1:
        return 1
    run = min(cell - inset - start % cell, cell - end % cell)
    run = min(run, shop.stretches[stretch_at(shop, stage, start)].closes - 1 - start)
    return min(run, shop.stretches[stretch_at(shop, stage, max(end - 1, start))].closes - end)


@lean_kernel
def shop_purchases(market: Market, first_job: int, stop_job: int, outlook: Outlook, arrival: IntArray) -> int:
    """Sum the jobs' cheapest purchases.

    Unless it is empty, fill `outlook`, using `arrival` for notes by cell.
    """
    jobs, shop, multipliers, windows = market
    barred = NEVER // (2 * len(jobs.due) + 2)  # what a job pays if its windows leave it no choice
    free_time = (multipliers.price.shape[1] - 1) * multipliers.cell
    # A table needs each cell's own least, so its last tick is tried too.
    total, tabling = 0, 1 if len(arrival) else 0
    for job in range(first_job, stop_job):
        terms, made, shipped = shop.terms[job], jobs.manufacturer_time[job], jobs.distributor_time[job]
        window = windows[job]
        delivery = making_slot(jobs, shop, job, window.make_from)[1]
        time, deadline = delivery + terms.transport_lag, max(window.make_by, delivery)
        best = least_making = NEVER
        holding = making_cost(jobs, shop, job, delivery) * multipliers.scale
        choosing = not is_made(shop, job)
        if not choosing:
            least_making = holding
        for cell in range(len(arrival)):
            outlook.making[cell, job] = outlook.shipping[cell, job] = arrival[cell] = NEVER
        while True:
            run = NEVER
            if choosing:
                start, end = latest_slot(shop, 0, time - terms.transport_lag, made)
                holding = making_cost(jobs, shop, job, end) * multipliers.scale
                making = holding + paid_before(market, 0, end) - paid_before(market, 0, start)
                least_making = min(least_making, making)
                if tabling:
                    cell = cell_at(multipliers, start)
                    outlook.making[cell, job] = min(outlook.making[cell, job], making)
                    arrival[cell] = min(arrival[cell], time)
                if end + terms.transport_lag < time:
                    run = earliest_slot(shop, 0, start + 1, made)[1] + terms.transport_lag - 1 - time
                else:
                    run = _even_run(market, 0, start, end, tabling)
                run = min(run, deadline + terms.transport_lag - time)
                choosing = start < free_time and time < deadline + terms.transport_lag
            start, end = earliest_slot(shop, terms.stage, max(time, window.ship_from), shipped)
            if end > window.ship_by:
                break
            penalty = tardiness_cost(jobs, shop, job, end) * multipliers.scale
            shipping = (
                penalty + paid_before(market, terms.stage, end) - paid_before(market, terms.stage, start)
            )
            best = min(best, least_making + shipping)
            if tabling:
                cell = cell_at(multipliers, start)
                outlook.shipping[cell, job] = min(outlook.shipping[cell, job], shipping)
            elif (min(least_making, holding) if choosing else least_making) + penalty >= best:
                break  # Prices are never negative, and the job's own costs only rise.
            if start >= free_time and not choosing:
                break
            if start > time:
                run = min(run, start - time)
            else:
                run = min(run, _even_run(market, terms.stage, start, end, 0), window.ship_by - end)
                run = min(run, jobs.due[job] - end) if end < jobs.due[job] else run
            time += max(run, 1)
        total += min(best, barred)
        if tabling:
            _look_ahead(multipliers, outlook, job, arrival, barred)
    return total


@inlined
def _look_ahead(multipliers: Multipliers, outlook: Outlook, job: int, arrival: IntArray, barred: int) -> None:
    """Turn the least payments within each cell into those from it on. Past a window they are `barred`."""
    making = shipping = both = barred
    for cell in range(len(arrival) - 1, -1, -1):
        shipping = outlook.shipping[cell, job] = min(outlook.shipping[cell, job], shipping)
    for cell in range(len(arrival) - 1, -1, -1):
        if arrival[cell] < NEVER:
            own = outlook.making[cell, job]
            making = min(making, own)
            both = min(both, own + outlook.shipping[cell_at(multipliers, arrival[cell]), job])
        outlook.making[cell, job], outlook.both[cell, job] = making, both

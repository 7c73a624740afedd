"""The cheapest path to each state from the start of the plan: the backward program's potential."""

from negsched.exact.state_space.paths import Singles, StepCosts
from negsched.runtime.kernel import float_kernel


@float_kernel
def spread(network: StepCosts, rewards: Singles, value: Singles, first: int, stop: int) -> None:
    """Settle these rows of `value`, which are by time and padded, and take every make from them."""
    last, paid = network.backlogs, network.paid
    for time in range(first, stop):
        row = value[time]
        for backlog in range(last):
            for job in range(len(network.making)):
                cost = row[backlog] + network.fetching[job, time + backlog] - rewards[1, job]
                longer = backlog + network.distributor_time[job]
                row[longer] = min(row[longer], cost)
        for backlog in range(last, len(row)):
            row[last] = min(row[last], row[backlog])
        for backlog in range(last, len(row)):
            row[backlog] = row[last]
        for job in range(len(network.making)):
            made = network.manufacturer_time[job]
            delivery = time + made
            if delivery >= len(value):
                continue
            on_time = row[made]
            for backlog in range(made):
                on_time = min(on_time, row[backlog] + paid[delivery] - paid[time + backlog])
            storing = network.storing[job, delivery] - rewards[0, job]
            making = network.making[job, delivery] - rewards[0, job] - rewards[1, job]
            stored, shipped = value[delivery], value[delivery, network.distributor_time[job] :]
            before, shipping = row[made:], network.shipping[job, delivery:]
            for wait in range(last + 1):
                stored[wait] = min(stored[wait], before[wait] + storing)
            for wait in range(last):
                shipped[wait] = min(shipped[wait], before[wait] + making + shipping[wait])
            stored[0] = min(stored[0], on_time + storing)
            shipped[0] = min(shipped[0], on_time + making + shipping[0])
            beyond = row[last] + making + network.least_shipping[job, delivery + last]
            stored[last] = min(stored[last], beyond)

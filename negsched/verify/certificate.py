"""Recheck a lower bound that `negsched solve --certificate FILE` saved:  python certificate.py FILE

Exit status 0: no plan for the problem in FILE costs less than its `lower_bound`. Otherwise 1.
This file needs nothing but Python, and all its arithmetic is exact. It covers the Lagrangian bound
(Fisher 1981), not the dynamic programs' proofs, so a solve may state a higher bound than its certificate.

The problem. Times are whole ticks, and costs whole `cost_unit`s. Firm 0 makes each job, from its release on.
At least `transport_lag` later, the job's distributor ships it. A machine does one job at a time. Work starts
at an open tick and goes on through the next open ones; where a firm cannot pause, they must be consecutive.
`making_cost` and `shipping_cost` say what a job costs. Neither falls with time, so moving any plan's starts
back to whole ticks makes it no dearer: only such plans count, and their costs are whole.

The proof. Put a price, not below 0, on each open tick of each firm. A plan uses a tick at most once for each
machine, so the rents of its jobs come to no more than the price of all machines' time. Therefore

    cost of a best plan  >=  sum over jobs of (its cost + its rent)  -  price of all machines' time
                         >=  sum over jobs of `cheapest_purchase`    -  price of all machines' time.
"""

import json
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

FORMAT = 1


class Job(NamedTuple):
    distributor: int  # its place among the firms
    manufacturer_time: int
    distributor_time: int
    release_time: int
    transport_lag: int
    due: int
    holding_cost: int
    weight: int
    fixed_penalty: int
    penalty_cap: int | None

    def making_cost(self, end: int) -> int:
        return self.holding_cost * (end - self.release_time)

    def shipping_cost(self, end: int) -> int:
        penalty = self.fixed_penalty + self.weight * (end - self.due) if end > self.due else 0
        return penalty if self.penalty_cap is None or penalty < self.penalty_cap else self.penalty_cap


class PricedTime:
    """A firm's open ticks, numbered from 0 and cut into pieces that have no break and one price.

    `hours` are the times at which it opens and closes in turn; it ends open. `steps` are pairs of a time and
    the price of a tick from then on; the last price is 0.
    """

    def __init__(self, machines: int, pauses: bool, hours: list[int], steps: list[list[int]]) -> None:
        changes, prices = [time for time, _ in steps], [whole(price, "a price") for _, price in steps]
        require(rising(hours) and len(hours) % 2 == 1, "a firm's hours must rise, and end with an opening")
        require(
            rising(changes) and changes[:1] == prices[-1:] == [0], "prices must run from time 0 down to 0"
        )
        require(type(pauses) is bool, "pauses must be true or false")
        self.machines, self.pauses = whole(machines, "machines", least=1), pauses or len(hours) == 1
        edges = sorted({*hours, *changes})
        pieces = [(time, end) for time, end in pairwise(edges) if bisect_right(hours, time) % 2]
        # By piece: when it begins, its price, the number of its first tick, and the price of all before it.
        self.begins = [time for time, _ in pieces] + edges[-1:]
        self.price = [prices[bisect_right(changes, time) - 1] for time in self.begins]
        self.first, self.paid = [0], [0]
        # The ticks at which it opens or the price falls, and those before which it closes or the price rises.
        self.good_starts, self.good_ends = [0], []
        for piece, (time, end) in enumerate(pieces):
            self.first.append(self.first[-1] + end - time)
            self.paid.append(self.paid[-1] + (end - time) * self.price[piece])
            closes = end < self.begins[piece + 1]
            if closes or self.price[piece + 1] < self.price[piece]:
                self.good_starts.append(self.first[-1])
            if closes or self.price[piece + 1] > self.price[piece]:
                self.good_ends.append(self.first[-1])
        self.price_of_all_time = machines * self.paid[-1]

    def starting_from(self, time: int) -> int:
        """Return the first open tick from `time` on. Its number is that of the open ticks before `time`."""
        piece = bisect_right(self.begins, time) - 1
        if piece < 0:
            return 0
        tick = self.first[piece] + time - self.begins[piece]
        return tick if piece + 1 == len(self.first) else min(tick, self.first[piece + 1])

    def ending_by(self, time: int, work: int) -> int:
        """Return the last tick from which work is done by `time`. Work of no length ends as it starts."""
        return self.starting_from(time) - work if work else self.starting_from(time + 1) - 1

    def corners(self, work: int) -> list[int]:
        return self.good_starts + [tick - (work or 1) for tick in self.good_ends]

    def slots(
        self, ticks: Iterable[int], work: int, earliest: int, latest: float
    ) -> list[tuple[int, int, int]]:
        """Return the start, end and rent of work from each of these ticks, where that is allowed."""
        begins, price, first, paid, slots = self.begins, self.price, self.first, self.paid, []
        for tick in ticks:
            if earliest <= tick <= latest:
                head = bisect_right(first, tick) - 1
                tail = bisect_left(first, tick + work, head + 1) - 1
                into_head, into_tail = tick - first[head], tick + work - first[tail]
                start, end = begins[head] + into_head, begins[tail] + into_tail
                if self.pauses or end - start == work:
                    rent = paid[tail] + price[tail] * into_tail - paid[head] - price[head] * into_head
                    slots.append((start, end, rent))
        return slots


def latest_starts(jobs: list[Job], maker: PricedTime) -> list[int | None]:
    """Return, by job, an open tick by which a best plan starts to make it; None where work cannot pause.

    Take a best plan in which no job can be made sooner. After the last release no machine is idle while a job
    is still to start: that machine's next job, or else this one, could move up. So the others' work fills all
    machines until then.
    """
    released = maker.starting_from(max((job.release_time for job in jobs), default=0))
    work = sum(job.manufacturer_time for job in jobs)
    return [
        released + (work - job.manufacturer_time) // maker.machines if maker.pauses else None for job in jobs
    ]


def cheapest_purchase(
    job: Job, maker: PricedTime, shipper: PricedTime, scale: int, latest: int | None
) -> int:
    """Return the least that the job's costs and rents can come to, in 1/`scale` of a cost unit.

    Call a slot a corner if it starts at one of `good_starts`, at the release or at `latest`, or ends at one
    of `good_ends` or as late as the due date allows. Any other slot can slide by an open tick either way, and
    sliding later adds no more than sliding earlier saves. Now take the earliest of the cheapest purchases.
    If it could slide both ways, earlier would be dearer, and so later would be cheaper, which cannot be.
    Hence one slot is a corner, or both could slide together; and the other is one too, or presses on it.
    """
    make, ship, lag = job.manufacturer_time, job.distributor_time, job.transport_lag
    released = maker.starting_from(job.release_time)
    window = (released, inf if latest is None else latest)
    making = maker.slots([released, latest or released, *maker.corners(make)], make, *window)
    shipping = shipper.slots([shipper.ending_by(job.due, ship), *shipper.corners(ship)], ship, 0, inf)
    just_before = [maker.ending_by(start - lag, make) for start, _, _ in shipping]
    just_after = [shipper.starting_from(end + lag) for _, end, _ in making]
    making = sorted(making + maker.slots(just_before, make, *window))
    shipping += shipper.slots(just_after, ship, 0, inf)

    arrivals = [end + lag for _, end, _ in making]
    cheapest_so_far = list(accumulate((scale * job.making_cost(end) + rent for _, end, rent in making), min))
    return min(
        cheapest_so_far[bisect_right(arrivals, start) - 1] + scale * job.shipping_cost(end) + rent
        for start, end, rent in shipping
        if start >= arrivals[0]
    )


def proven_bound(certificate: Any) -> Fraction:
    """Return, in money, the bound that the multipliers prove."""
    problem, multipliers = certificate["problem"], certificate["multipliers"]
    require(len(problem["firms"]) > 1, "it needs a manufacturer and a distributor")
    scale = whole(multipliers["scale"], "scale", least=1)
    above, below = (whole(part, "cost_unit", least=1) for part in problem["cost_unit"])
    firms = [
        PricedTime(firm["machines"], firm["pauses"], firm["hours"], steps)
        for firm, steps in zip(problem["firms"], multipliers["prices"], strict=True)
    ]
    jobs = [Job(*(row[name] for name in Job._fields)) for row in problem["jobs"]]
    for job in jobs:
        for name, value in job._asdict().items():
            if (name, value) != ("penalty_cap", None):
                whole(value, name, least=-inf if name in ("release_time", "due") else 0)
        require(0 < job.distributor < len(firms), "a job's distributor is not among the firms")
    total = -sum(firm.price_of_all_time for firm in firms)
    for job, latest in zip(jobs, latest_starts(jobs, firms[0]), strict=True):
        total += cheapest_purchase(job, firms[0], firms[job.distributor], scale, latest)
    return max(-(-total // scale), 0) * Fraction(above, below)  # Costs are whole, and never negative.


def fault(certificate: Any) -> str | None:
    """Say why the certificate does not prove its `lower_bound`; None if it does."""
    try:
        require(whole(certificate["format"], "format") == FORMAT, f"this checker reads only format {FORMAT}")
        claimed = certificate["lower_bound"]
        require(type(claimed) in (int, Decimal, Fraction), "lower_bound must be a number")
        proven = proven_bound(certificate)
        return None if claimed <= proven else f"it claims {claimed}, but its multipliers prove only {proven}"
    except KeyError as error:
        return f"it lacks {error}"
    except (ValueError, TypeError) as error:
        return f"it is malformed: {error}"


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise ValueError(otherwise)


def whole(value: Any, name: str, least: float = 0) -> int:
    require(type(value) is int and value >= least, f"{name} cannot be {value!r:.40}")
    return value


def rising(times: list[int]) -> bool:
    return all(one < other for one, other in pairwise([whole(time, "a time") for time in times]))


def main(arguments: list[str]) -> int:
    try:
        require(len(arguments) == 1, "usage: python certificate.py FILE")
        certificate = json.loads(Path(arguments[0]).read_bytes(), parse_float=Decimal)
    except (OSError, ValueError, ArithmeticError, RecursionError) as error:
        print(f"No certificate was read: {error}", file=sys.stderr)
        return 1
    if cause := fault(certificate):
        print(f"The certificate fails: {cause}.", file=sys.stderr)
        return 1
    print(f"The bound holds: no plan for this file's problem costs less than {certificate['lower_bound']}.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

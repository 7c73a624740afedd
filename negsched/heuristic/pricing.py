"""`price`: what a pair of orders costs, quickly enough for a heuristic's inner loop."""

import struct
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from negsched.errors import InputError
from negsched.model.instance import Instance, require_instance
from negsched.model.numbers import IntArray, Number
from negsched.model.problem import Plan
from negsched.model.stage import machines_ready
from negsched.model.timing import (
    Jobs,
    ShopArrays,
    earliest_slot,
    making_cost,
    making_slot,
    occupy,
    stage_of,
    tardiness_cost,
    transport_lag,
)
from negsched.runtime.kernel import kernel

Order = Iterable[Any]


def price(instance: Instance, manufacturer_order: Order, distributor_order: Order | None = None) -> Number:
    """Return the total cost when every job starts as early as these orders allow, in any shape of shop.

    Raises InputError unless each order holds every job once. The first call for a book prepares it.

    Parameters
    ----------
    instance
        The order book.
    manufacturer_order, distributor_order
        The jobs by position from 0, or by name, which is slower. Each job in turn goes to its firm's machine
        that is free first, and several distributors' orders may be merged in any way. Without the second,
        both firms follow the first.
    """
    try:
        pricer = _pricers[instance]
    except (KeyError, TypeError):
        require_instance("price", instance)
        pricer = _pricers[instance] = _Pricer(instance)
    made = pricer.packed(manufacturer_order)
    cost = pricer.total(
        *pricer.book, made, made if distributor_order is None else pricer.packed(distributor_order)
    )
    if cost < 0:
        plan = plan_of(instance, manufacturer_order, distributor_order)
        cost = pricer.total(*pricer.book, *map(pricer.packed, plan))
    cost *= pricer.numerator
    return cost / pricer.denominator if cost % pricer.denominator else cost // pricer.denominator


def plan_of(instance: Instance, manufacturer_order: Order, distributor_order: Order | None = None) -> Plan:
    """Return the orders as job numbers, or raise InputError with what is wrong."""
    made = _job_numbers(instance, manufacturer_order, "manufacturer")
    if distributor_order is None or distributor_order is manufacturer_order:
        return Plan(made, made)
    return Plan(made, _job_numbers(instance, distributor_order, "distributor"))


def is_order(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | set | frozenset | Mapping)


def _job_numbers(instance: Instance, order: Order, firm: str) -> IntArray:
    if not is_order(order) or getattr(order, "ndim", 1) != 1:
        raise InputError(f"{order!r:.60} is not an order of the jobs")
    size, numbers = len(instance), list[int]()
    by_name = {name: number for number, name in enumerate(instance.job)}
    for job in order:
        if isinstance(job, str) and job in by_name:
            numbers.append(by_name[job])
        elif isinstance(job, bool) or not isinstance(job, int | Real) or not 0 <= job < size:  # type: ignore[operator]
            raise InputError(f"{job!r:.60} is neither a job's name nor a number from 0 to {size - 1}")
        elif job % 1:
            raise InputError(f"{job} is not a whole number")
        else:
            numbers.append(int(float(job)))
        if len(numbers) > 2 * size:  # it may be endless
            break
    if len(numbers) != size or len(set(numbers)) != size:
        counts = Counter(numbers)
        faults = [
            f"job {name} {f'appears {counts[job]} times' if counts[job] else 'is missing'} at the {firm}"
            for job, name in sorted(enumerate(instance.job), key=lambda each: counts[each[0]] > 0)
            if counts[job] != 1
        ]
        raise InputError("; ".join(faults[:3]) + (f"; and {len(faults) - 3} more" if faults[3:] else ""))
    return np.array(numbers, np.int64)


class _Pricer:
    """One book's arguments, with the kernel's entry for their types, whose look-up would cost the most."""

    def __init__(self, instance: Instance) -> None:
        problem = instance.problem
        self.numerator, self.denominator = instance.cost_unit.as_integer_ratio()
        self.book = (problem.jobs, problem.shop, machines_ready(problem.stages))
        self._pack = struct.Struct(f"{problem.size}q").pack
        compiled: Any = _total_cost
        self.total: Callable[..., int] = compiled.compile(
            tuple(map(compiled.typeof_pyval, (*self.book, b"", b"")))
        )

    def packed(self, order: Any) -> bytes:
        """Return whole numbers as bytes, which are the quickest way into a kernel, and else nothing."""
        if type(order) is np.ndarray and order.ndim == 1 and order.dtype.kind in "iu":
            return order.astype(np.int64, copy=False).tobytes()
        try:
            return self._pack(*order) if type(order) in (list, tuple, range) else b""
        except (struct.error, TypeError):
            return b""


_pricers: WeakKeyDictionary[Instance, _Pricer] = WeakKeyDictionary()


@kernel
def _total_cost(jobs: Jobs, shop: ShopArrays | None, ready: IntArray, first: bytes, second: bytes) -> int:
    """Return -1 unless both orders hold every job once. A job that is not in transit has delivery -1."""
    made, shipped = np.frombuffer(first, np.int64), np.frombuffer(second, np.int64)
    size, cost = len(jobs.due), 0
    if len(made) != size or len(shipped) != size:
        return -1
    free, delivery = ready.copy(), np.full(size, -1, np.int64)
    lines = free[0]
    for job in made:
        if not 0 <= job < size or delivery[job] >= 0:
            return -1
        delivery[job] = end = making_slot(jobs, shop, job, lines[0])[1]
        occupy(lines, end)
        cost += making_cost(jobs, shop, job, end)
    for job in shipped:
        if not 0 <= job < size or delivery[job] < 0:
            return -1
        stage = stage_of(shop, job)
        start = max(free[stage, 0], delivery[job] + transport_lag(shop, job))
        end = earliest_slot(shop, stage, start, jobs.distributor_time[job])[1]
        occupy(free[stage], end)
        cost += tardiness_cost(jobs, shop, job, end)
        delivery[job] = -1
    return cost

"""Calls a user's heuristic, and puts whatever it returns through the checker."""

import inspect
import random
from collections.abc import Callable, Generator, Iterable, Mapping
from copy import deepcopy
from fractions import Fraction
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from negsched.checking.checker import Entry, check_entries
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, plain
from negsched.model.result import Outcome, Result
from negsched.model.settlement import Costs
from negsched.runtime import clock
from negsched.verify.study.task import Record, StopRule

_OFFERED = ("seed", "rng", "time_limit", "iterations")
_ORDERS = ("manufacturer_order", "distributor_order")


class InvalidPlanError(Exception):
    """What a heuristic returned is not a plan for its order book."""


def wanted_keywords(function: Callable[..., Any]) -> list[str]:
    """Return the keywords that `function` asks for after the instance, or raise TypeError."""
    signature = inspect.signature(function)
    after_first = list(signature.parameters.values())[1:]
    takes_any = any(each.kind is each.VAR_KEYWORD for each in after_first)
    wanted = [name for name in _OFFERED if takes_any or any(each.name == name for each in after_first)]
    try:
        signature.bind(None, **dict.fromkeys(wanted))
    except TypeError as error:
        raise TypeError(
            f"{error}; a heuristic takes the instance, then any of {', '.join(_OFFERED)}"
        ) from None
    return wanted


def run_heuristic(function: Callable[..., Any], instance: Instance, seed: int, stop: StopRule) -> Record:
    """Run it once. A generator may yield many plans: the best counts, and the stop rule ends it."""
    random.seed(seed)
    np.random.seed(seed % 2**32)
    offered = (seed, np.random.default_rng(seed), stop.time_limit, stop.iterations)
    wanted = wanted_keywords(function)
    keywords = {name: value for name, value in zip(_OFFERED, offered, strict=True) if name in wanted}
    own_copy = deepcopy(instance)  # the checker must not see what the heuristic does to its book

    started = clock.now()
    returned = function(own_copy, **keywords)
    if inspect.isgeneratorfunction(getattr(function, "func", function)):
        return _follow(returned, instance, stop, started)
    seconds = clock.now() - started
    costs = price(instance, returned)
    history = [] if costs is None else [(seconds, plain(costs.total))]
    return Record.of(costs, seconds, history=history)


def _follow(plans: Generator[Any, None, None], instance: Instance, stop: StopRule, started: float) -> Record:
    best: Costs | None = None
    history = []
    stalled_for = 0
    for plan in islice(plans, stop.iterations):
        seconds = clock.now() - started
        costs = price(instance, plan)
        stalled_for += 1
        if costs is not None and (best is None or costs.total < best.total):
            best, stalled_for = costs, 0
            history.append((seconds, plain(costs.total)))
        if stalled_for == stop.stall or (stop.time_limit is not None and seconds >= stop.time_limit):
            break
    return Record.of(best, clock.now() - started, history=history)


def price(instance: Instance, returned: Any) -> Costs | None:
    """Return the checker's costs, or None if the heuristic says that it found no plan."""
    if isinstance(returned, Result):
        returned = returned.proposal
    if returned is None:
        return None
    made, shipped = (_job_numbers(instance, order) for order in _both_orders(returned))
    deliveries = _as_early_as_possible(instance, made, instance.manufacturer_time, {})
    ready = {entry.job: entry.end for entry in deliveries}
    verdict = check_entries(
        instance, deliveries, _as_early_as_possible(instance, shipped, instance.distributor_time, ready)
    )
    if verdict.costs is None:
        more = len(verdict.violations) - 3
        raise InvalidPlanError("; ".join(verdict.violations[:3]) + (f"; and {more} more" if more > 0 else ""))
    return verdict.costs


def _both_orders(returned: Any) -> list[Any]:
    if isinstance(returned, Outcome):
        return list(returned.timetable.plan)
    if isinstance(returned, Mapping):
        if not all(name in returned for name in _ORDERS):
            raise InvalidPlanError(f"a dict needs the keys {' and '.join(_ORDERS)}")
        return [returned[name] for name in _ORDERS]
    if all(hasattr(returned, name) for name in _ORDERS):
        return [getattr(returned, name) for name in _ORDERS]
    if not _is_order(returned):
        raise InvalidPlanError(f"it returned {returned!r:.60}, not one order of the jobs or a pair of orders")
    items = list(returned)
    return items if len(items) == 2 and all(map(_is_order, items)) else [items, items]


def _is_order(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | set | frozenset)


def _job_numbers(instance: Instance, order: Any) -> list[int]:
    if not _is_order(order):
        raise InvalidPlanError(f"{order!r:.60} is not an order of the jobs")
    by_name = {name: number for number, name in enumerate(instance.job)}
    numbers = []
    for job in order:
        if isinstance(job, str) and job in by_name:
            numbers.append(by_name[job])
        elif isinstance(job, Real) and not isinstance(job, bool) and 0 <= float(job) < len(instance):
            if job != int(float(job)):
                raise InvalidPlanError(f"{job} is not a whole number")
            numbers.append(int(float(job)))
        else:
            raise InvalidPlanError(
                f"{job!r:.60} is neither a job's name nor a number from 0 to {len(instance) - 1}"
            )
    return numbers


def _as_early_as_possible(
    instance: Instance, order: list[int], times: tuple[Exact, ...], ready: Mapping[str, Exact]
) -> list[Entry]:
    entries = []
    free_at: int | Fraction = 0
    for number in order:
        start = max(free_at, ready.get(instance.job[number], 0))
        free_at = start + times[number]
        entries.append(Entry(instance.job[number], start, free_at))
    return entries

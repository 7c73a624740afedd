"""Calls a user's heuristic, and puts whatever it returns through the checker."""

import inspect
import random
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from itertools import islice
from typing import Any

import numpy as np

from negsched.checking.checker import Entry, check_entries
from negsched.errors import InputError, NegschedError
from negsched.heuristic.pricing import is_order, plan_of, price
from negsched.model.instance import Instance
from negsched.model.numbers import Number, plain
from negsched.model.result import Outcome, Result
from negsched.model.settlement import Costs
from negsched.runtime import clock
from negsched.verify.study.task import Record, StopRule

_OFFERED = ("seed", "rng", "time_limit", "iterations")
_ORDERS = ("manufacturer_order", "distributor_order")


class InvalidPlanError(Exception):
    """What a heuristic returned is not a plan for its order book."""


def wanted_keywords(function: Callable[..., Any], parameters: Iterable[str] = ()) -> list[str]:
    """Return the keywords that `function` asks the study for, or raise TypeError if it cannot be called."""
    signature = inspect.signature(function)
    after_first = list(signature.parameters.values())[1:]
    takes_any = any(each.kind is each.VAR_KEYWORD for each in after_first)
    wanted = [name for name in _OFFERED if takes_any or any(each.name == name for each in after_first)]
    try:
        signature.bind(None, **dict.fromkeys([*wanted, *parameters]))
    except TypeError as error:
        raise TypeError(
            f"{error}; a heuristic takes the instance, then any of {', '.join(_OFFERED)}, and the parameters "
            "that follow its name as +NAME=VALUE"
        ) from None
    return wanted


def run_heuristic(
    function: Callable[..., Any],
    instance: Instance,
    seed: int,
    stop: StopRule,
    parameters: Mapping[str, Any] | None = None,
) -> Record:
    """Run it once. A generator may yield many plans: the best counts, and the stop rule ends it."""
    random.seed(seed)
    np.random.seed(seed % 2**32)
    offered = (seed, np.random.default_rng(seed), stop.time_limit, stop.iterations)
    wanted = wanted_keywords(function, parameters or ())
    keywords = {name: value for name, value in zip(_OFFERED, offered, strict=True) if name in wanted}
    own_copy = deepcopy(instance)  # the checker must not see what the heuristic does to its book

    started = clock.now()
    returned = function(own_copy, **keywords | dict(parameters or {}))
    if inspect.isgeneratorfunction(getattr(function, "func", function)):
        return _follow(returned, instance, stop, started)
    seconds = clock.now() - started
    costs = checked_costs(instance, returned)
    history = [] if costs is None else [(seconds, plain(costs.total))]
    return Record.of(costs, seconds, history=history)


def _follow(plans: Generator[Any, None, None], instance: Instance, stop: StopRule, started: float) -> Record:
    """The checker would eat the heuristic's time, so it sees only the best plan, at the end."""
    best, history, stalled_for = None, list[tuple[float, Number]](), 0
    for returned in islice(plans, stop.iterations):
        seconds = clock.now() - started
        stalled_for += 1
        if orders := _both_orders(returned):
            with _as_invalid_plan():
                cost = price(instance, *orders)
            if not history or cost < history[-1][1]:
                best, stalled_for = plan_of(instance, *orders), 0
                history.append((seconds, cost))
        if stalled_for == stop.stall or (stop.time_limit is not None and seconds >= stop.time_limit):
            break
    seconds = clock.now() - started
    return Record.of(checked_costs(instance, best), seconds, history=history)


def checked_costs(instance: Instance, returned: Any) -> Costs | None:
    """Return the checker's costs, or None if the heuristic says that it found no plan."""
    if not (orders := _both_orders(returned)):
        return None
    with _as_invalid_plan():
        times = instance.problem.timetable(plan_of(instance, *orders))
    made, shipped = (
        list(map(Entry, instance.job, start.tolist(), end.tolist(), (machine + 1).tolist()))
        for start, end, machine in (times[1:4], times[4:7])
    )
    verdict = check_entries(instance, made, shipped, instance.tick)
    if verdict.costs is None:
        raise NegschedError(f"internal fault: the plan's times failed their check: {verdict.violations[0]}")
    return verdict.costs


@contextmanager
def _as_invalid_plan() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InvalidPlanError(str(error)) from None


def _both_orders(returned: Any) -> list[Any]:
    """Return the manufacturer's order and the distributors', or nothing for no plan."""
    if isinstance(returned, Result):
        returned = returned.proposal
    if returned is None:
        return []
    if isinstance(returned, Outcome):
        orders: list[Any] = list(returned.timetable.plan)
    elif isinstance(returned, Mapping):
        if not all(name in returned for name in _ORDERS):
            raise InvalidPlanError(f"a dict needs the keys {' and '.join(_ORDERS)}")
        orders = [returned[name] for name in _ORDERS]
    elif all(hasattr(returned, name) for name in _ORDERS):
        orders = [getattr(returned, name) for name in _ORDERS]
    elif is_order(returned):
        items = list(returned)
        orders = items if len(items) == 2 and all(map(is_order, items)) else [items, items]
    else:
        raise InvalidPlanError(f"it returned {returned!r:.60}, not one order of the jobs or a pair of orders")
    if any(order is None for order in orders):
        raise InvalidPlanError("None is not an order of the jobs")
    return [list(order) if isinstance(order, Iterator) else order for order in orders]

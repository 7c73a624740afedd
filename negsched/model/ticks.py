"""An order book's one conversion to whole numbers."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from negsched.errors import InputError
from negsched.model.hours import MAX_YEARS, open_stretches
from negsched.model.numbers import NEVER, Exact, common_unit, counted, in_units, plain, scaled
from negsched.model.problem import Problem
from negsched.model.shop import Firm
from negsched.model.stage import ALWAYS, Stage

if TYPE_CHECKING:
    from negsched.model.instance import Instance

_TIMES = ("manufacturer_time", "distributor_time", "due", "release_time", "transport_lag")
_OVERFLOW = (
    "times or costs would overflow 64 bits when counted exactly (the limit is 2^62 of the "
    "smallest step); round the times, weights and rates to fewer digits, or use a larger unit"
)


class _Column(NamedTuple):
    """Each value is its count times `unit`."""

    counts: list[int]
    unit: Fraction

    @staticmethod
    def of(values: Sequence[Exact], factor: Exact = 1) -> "_Column":
        counts, parts = counted(values)
        return _Column(counts, Fraction(factor, parts))

    @property
    def step(self) -> Fraction:
        return self.unit * math.gcd(*self.counts)

    def whole(self, unit: Fraction) -> list[int]:
        return scaled(self.counts, self.unit / unit)


class _OpenTime(NamedTuple):
    edges: list[Exact]  # openings and closings in turn; the last stretch has no closing
    horizon: Exact  # the firm has ended all its jobs by then, in any order


def to_whole_numbers(book: "Instance", also: Sequence[Exact] = ()) -> tuple[Problem, Fraction, Fraction]:
    """Return the problem, its unit of time and its unit of money.

    The times in `also` become whole too, and the hours hold all the work even after the last of them.
    """
    try:
        return _convert(book, also)
    except OverflowError:
        raise InputError(_OVERFLOW) from None


def _convert(book: "Instance", also: Sequence[Exact]) -> tuple[Problem, Fraction, Fraction]:
    used = [name for name in _TIMES if name in _TIMES[:3] or name in book.features]
    times = {name: _Column.of(getattr(book, name)) for name in used}
    open_times = _open_times(book, max((0, *also))) if book.features else []
    edges = (edge for each in open_times for edge in each.edges)
    tick = common_unit([*(column.step for column in times.values()), *also, *edges])

    holding = _Column.of(book.holding_cost, book.manufacturer_rate)
    weight = _at_rates(book, book.weight)
    lumps = {
        name: _at_rates(book, [each or 0 for each in getattr(book, name)])
        for name in ("fixed_penalty", "penalty_cap")
        if name in book.features
    }
    rate_unit = common_unit([holding.step, weight.step, *(each.step / tick for each in lumps.values())])
    columns = {name: column.whole(tick) for name, column in times.items()}
    columns |= {name: column.whole(rate_unit * tick) for name, column in lumps.items()}
    columns["weight"] = weight.whole(rate_unit)
    rate = int(holding.step / rate_unit)
    if "holding_cost" in book.features and rate:
        columns["holding_cost"] = holding.whole(holding.step)
    elif "holding_cost" in book.features and any(book.holding_cost):
        columns["holding_cost"] = scaled(holding.counts, Fraction(1, math.gcd(*holding.counts)))
    if "penalty_cap" in columns:
        caps = zip(book.penalty_cap, columns["penalty_cap"], strict=True)
        columns["penalty_cap"] = [NEVER if cap is None else min(whole, NEVER) for cap, whole in caps]
    if len(book.firms) > 2:
        columns["stage"] = list(book.stage)

    work = sum(columns["manufacturer_time"]) + sum(columns["distributor_time"])
    latest = max([*also, *(max(each.horizon, *each.edges[-1:], 0) for each in open_times), 0])
    _check_range(columns, rate, horizon=max(work + math.ceil(latest / tick), 1))
    stages = tuple(
        Stage((0,) * firm.machines, _stretches(each.edges, tick), not firm.no_pause)
        for firm, each in zip(book.firms, open_times, strict=False)
    )
    arrays: dict[str, Any] = {name: np.array(column, np.int64) for name, column in columns.items()}
    problem = Problem(manufacturer_rate=rate, stages=stages or Problem.stages, **arrays)
    return problem, tick, rate_unit * tick


def _at_rates(book: "Instance", amounts: Sequence[Exact]) -> _Column:
    rates = [book.distributor_rate if firm.rate is None else firm.rate for firm in book.firms[1:]]
    if len(set(rates)) == 1:
        return _Column.of(amounts, rates[0])
    return _Column.of([amount * rates[stage - 1] for amount, stage in zip(amounts, book.stage, strict=True)])


def _check_range(columns: dict[str, list[int]], rate: int, horizon: int) -> None:
    weight, due, earliest = columns["weight"], columns["due"], min(0, *columns.get("release_time", [0]))
    dearest = rate * sum(columns.get("holding_cost", [len(due)])) * (horizon - earliest)
    dearest += sum(weight) * horizon + sum(columns.get("fixed_penalty", ()))
    dearest -= sum(each * date for each, date in zip(weight, due, strict=True) if date < 0)
    if max(dearest, horizon - earliest + max(map(abs, due))) >= NEVER:
        raise OverflowError


def _stretches(edges: Iterable[Exact], tick: Fraction) -> np.ndarray:
    whole = in_units(edges, tick)
    return np.array([*whole, NEVER], np.int64).reshape(-1, 2) if whole else ALWAYS


def _open_times(book: "Instance", floor: Exact) -> list[_OpenTime]:
    made = _open_time(book, 0, range(len(book)), max(floor, max(book.release_time)))
    by_stage: list[list[int]] = [[] for _ in book.firms]
    for job, stage in enumerate(book.stage):
        by_stage[stage].append(job)
    arrived = made.horizon + max(book.transport_lag)
    return [made, *(_open_time(book, stage, by_stage[stage], arrived) for stage in range(1, len(by_stage)))]


def _open_time(book: "Instance", stage: int, jobs: Sequence[int], ready: Exact) -> _OpenTime:
    """List stretches until one machine could do, in any order, jobs that are all at hand at `ready`.

    A machine that cannot pause starts a job in every stretch that holds the longest, and it leaves such a
    stretch only for a job that would overfill it. So as many of them as jobs will do, or twice the work.
    """
    firm: Firm = book.firms[stage]
    time = book.distributor_time if stage else book.manufacturer_time
    work, longest = sum(time[job] for job in jobs), max(jobs, key=time.__getitem__)
    if firm.hours is None:
        return _OpenTime([], ready + work)
    assert book.calendar is not None
    needed, least = (2 * work, time[longest]) if firm.no_pause else (work, 0)
    edges: list[Exact] = []
    offered: Exact = 0
    widest: Exact = 0
    count = 0
    for opens, closes in open_stretches(firm.hours, book.shop.country, book.calendar):
        edges.append(opens)
        if closes is None:
            return _OpenTime(edges, max(opens, ready) + work)
        edges.append(closes)
        widest, length = max(widest, closes - opens), closes - max(opens, ready)
        if length > 0 and length >= least:
            offered, count = offered + length, count + 1
            if offered > needed or (firm.no_pause and count > len(jobs)):
                return _OpenTime([*edges, 2 * closes - opens], closes)
        elif not offered and widest < least and len(edges) > 10_000:
            break
    whose = f"{book.firm_name(stage)}'s hours, {firm.hours!r},"
    if not edges:
        raise InputError(f"{whose} are never open after the start")
    if widest < least:
        raise InputError(
            f"job {book.job[longest]} takes {plain(least)} {book.time_unit} at {book.firm_name(stage)}, "
            f"which cannot pause, and fits no stretch of its hours: the longest has {float(widest):.10g}"
        )
    raise InputError(
        f"{whose} run out before every order of the jobs would be done (they are followed for up to "
        f"{MAX_YEARS:,} years); let them go on for longer"
    )

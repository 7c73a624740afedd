"""An order book, and its one conversion to whole numbers."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from copy import copy
from datetime import datetime
from fractions import Fraction
from itertools import islice
from operator import attrgetter
from typing import Any, Self

import numpy as np

from negsched.errors import InputError
from negsched.model.calendar import SECONDS_PER_UNIT, Calendar
from negsched.model.numbers import Exact, NumberLike, common_unit, counted, exact, scaled
from negsched.model.problem import Problem

RATES = ("manufacturer_rate", "distributor_rate")
MAX_JOBS = 100_000
MAX_WHOLE = 2**62
"""Times and costs in whole units stay below this, so the sum of any two fits in 64 bits."""
_OVERFLOW = (
    "times or costs would overflow 64 bits when counted exactly (the limit is 2^62 of the "
    "smallest step); round the times, weights and rates to fewer digits, or use a larger unit"
)


class Instance:
    """An order book with both firms' rates. Treat it as read-only.

    Parameters
    ----------
    manufacturer_time, distributor_time, due
        One number per job, in any one unit of time. Decimals and fractions are kept exact.
    weight
        The penalty per unit of lateness; 1 if left out.
    job
        The jobs' names; J1, J2, ... if left out.
    manufacturer_rate, distributor_rate
        Money per unit of total end time, and per unit of weighted lateness.
    start, time_unit
        The date of time 0, and "seconds", "minutes", "hours" or "days". With both, plans show dates.
    extra
        Further columns, such as the customer, that travel through to the plan.
    source
        Where the book came from, for messages and reports.
    notes
        What the reader chose or skipped, for the summary.
    """

    def __init__(
        self,
        manufacturer_time: Iterable[NumberLike],
        distributor_time: Iterable[NumberLike],
        due: Iterable[NumberLike],
        weight: Iterable[NumberLike] | None = None,
        job: Iterable[object] | None = None,
        *,
        manufacturer_rate: NumberLike = 1,
        distributor_rate: NumberLike = 1,
        start: datetime | None = None,
        time_unit: str | None = None,
        extra: Mapping[str, Iterable[object]] | None = None,
        source: str | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        self.source = source
        self.notes = tuple(notes)
        self.manufacturer_time = self._numbers("manufacturer_time", manufacturer_time)
        size = len(self.manufacturer_time)
        self.distributor_time = self._numbers("distributor_time", distributor_time)
        self.due = self._numbers("due", due, signed=True)
        self.weight = (1,) * size if weight is None else self._numbers("weight", weight)
        self.job = tuple(map(str, job)) if job is not None else tuple(f"J{i + 1}" for i in range(size))
        self.extra = {name: tuple(values) for name, values in (extra or {}).items()}
        self._check_columns()
        if time_unit is not None and time_unit not in SECONDS_PER_UNIT:
            raise self._error(f"time_unit is {time_unit!r}; use one of {', '.join(SECONDS_PER_UNIT)}")
        if start is not None and time_unit is None:
            raise self._error("a start date needs a time unit (--time-unit)")
        self.time_unit = time_unit
        self.calendar = Calendar(start, time_unit) if start and time_unit else None
        self._make_whole(manufacturer_rate, distributor_rate)

    def __len__(self) -> int:
        return len(self.job)

    def __repr__(self) -> str:
        return f"<Instance of {len(self)} jobs{f' from {self.source}' if self.source else ''}>"

    def with_rates(
        self, manufacturer_rate: NumberLike | None = None, distributor_rate: NumberLike | None = None
    ) -> Self:
        """Return the same book under other rates; None keeps a rate as it is."""
        if manufacturer_rate is None and distributor_rate is None:
            return self
        other = copy(self)
        other._make_whole(
            self.manufacturer_rate if manufacturer_rate is None else manufacturer_rate,
            self.distributor_rate if distributor_rate is None else distributor_rate,
        )
        return other

    def _refined(self, factor: int) -> Self:
        """Return the same book with ticks `factor` times finer, for timetables that fall between ticks."""
        other = copy(self)
        other._make_whole(self.manufacturer_rate, self.distributor_rate, self.tick / factor)
        return other

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self.source}: {cause}" if self.source else cause)

    def _number(self, place: str, value: NumberLike, signed: bool = False) -> Exact:
        try:
            number = exact(value)
        except ValueError as error:
            raise self._error(f"{place}: {error}") from None
        if number.numerator < 0 and not signed:
            raise self._error(f"{place}: {value} is negative")
        return number

    def _numbers(self, column: str, values: Iterable[NumberLike], signed: bool = False) -> tuple[Exact, ...]:
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise self._error(f"{column} must hold one number per job, not {values!r}")
        given: tuple[Any, ...] = tuple(islice(values, MAX_JOBS + 1))
        if len(given) > MAX_JOBS:
            raise self._error(f"more than {MAX_JOBS:,} jobs, which is the limit")
        already_exact = set(map(type, given)) <= {int, Fraction}
        if already_exact and (signed or min(map(attrgetter("numerator"), given), default=0) >= 0):
            return given
        places = (f"row {row}, column {column}" for row in range(1, len(given) + 1))
        return tuple(self._number(place, value, signed) for place, value in zip(places, given, strict=True))

    def _check_columns(self) -> None:
        size = len(self.manufacturer_time)
        if size == 0:
            raise self._error("there are no jobs")
        own = {name: getattr(self, name) for name in ("distributor_time", "due", "weight", "job")}
        for name, values in (*own.items(), *self.extra.items()):
            if len(values) != size:
                raise self._error(f"{name} has {len(values)} values but manufacturer_time has {size}")
        if len(set(self.job)) < size:
            name = Counter(self.job).most_common(1)[0][0]
            first = self.job.index(name)
            second = self.job.index(name, first + 1)
            raise self._error(f"row {second + 1}, column job: {name!r} repeats row {first + 1}")

    def _make_whole(
        self, manufacturer_rate: NumberLike, distributor_rate: NumberLike, tick: Fraction | None = None
    ) -> None:
        """Set `problem`, with `tick` (its unit of time) and `cost_unit` (its unit of money)."""
        self.manufacturer_rate = self._number("manufacturer rate", manufacturer_rate)
        self.distributor_rate = self._number("distributor rate", distributor_rate)
        try:
            times = [counted(column) for column in (self.manufacturer_time, self.distributor_time, self.due)]
            weights, parts = counted(self.weight)
        except OverflowError:
            raise self._error(_OVERFLOW) from None
        self.tick = tick or common_unit(Fraction(math.gcd(*counts), below) for counts, below in times)
        penalty = Fraction(self.distributor_rate, parts)
        rate_unit = common_unit([self.manufacturer_rate, penalty * math.gcd(*weights)])
        self.cost_unit: Fraction = rate_unit * self.tick

        made, shipped, due = (scaled(counts, 1 / (below * self.tick)) for counts, below in times)
        weight = scaled(weights, penalty / rate_unit)
        rate = int(self.manufacturer_rate / rate_unit)
        self._check_range(made, shipped, due, weight=weight, rate=rate)
        self.problem = Problem(
            manufacturer_time=np.array(made, np.int64),
            distributor_time=np.array(shipped, np.int64),
            due=np.array(due, np.int64),
            weight=np.array(weight, np.int64),
            manufacturer_rate=rate,
        )

    def _check_range(
        self, made: list[int], shipped: list[int], due: list[int], weight: list[int], rate: int
    ) -> None:
        horizon = max(sum(made) + sum(shipped), 1)
        dearest = rate * len(made) * horizon
        dearest += sum(weight) * horizon
        dearest -= sum(each * date for each, date in zip(weight, due, strict=True) if date < 0)
        if max(dearest, horizon + max(map(abs, due))) >= MAX_WHOLE:
            raise self._error(_OVERFLOW)


def require_instance(caller: str, instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"{caller} needs an Instance, not {type(instance).__name__}; see negsched.read")

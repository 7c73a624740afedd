"""An order book."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from itertools import islice
from operator import attrgetter
from typing import Any, Self

from negsched.errors import InputError, option
from negsched.model.calendar import SECONDS_PER_UNIT, Calendar
from negsched.model.numbers import Exact, NumberLike, exact
from negsched.model.remainder import OpenWork, Remainder
from negsched.model.shop import Shop
from negsched.model.standing import Standing
from negsched.model.ticks import to_whole_numbers

RATES = ("manufacturer_rate", "distributor_rate")
MAX_JOBS = 100_000
MAX_DISTRIBUTORS = 100
SHOP_COLUMNS: dict[str, Any] = {
    "release_time": 0,
    "holding_cost": 1,
    "transport_lag": 0,
    "fixed_penalty": 0,
    "penalty_cap": None,
    "distributor_name": None,
}
"""The columns beyond the paper's model, each with what an empty cell stands for."""
COLUMNS = ("job", "manufacturer_time", "distributor_time", "due", "weight", *SHOP_COLUMNS)
UNNAMED = "distributor"
"""Whose a job is that names no distributor, where others do."""
_SIGNED = ("due", "release_time")
_SETTINGS = (*RATES, "time_unit", "shop", "currency", "source", "notes")

Optional = Iterable[NumberLike | None] | None


class Instance:
    """An order book with the firms' rates and their shop. Treat it as read-only.

    Each column is an attribute: a tuple, in the book's order, of exact numbers (`int` or `Fraction`). The
    other arguments, but for `start`, are attributes too, and `len(book)` counts the jobs.

    Parameters
    ----------
    manufacturer_time, distributor_time, due
        One number per job, in any one unit of time. Decimals and fractions are kept exact.
    weight
        The penalty per unit of tardiness; 1 if left out.
    job
        The jobs' names; J1, J2, ... if left out.
    release_time, holding_cost, transport_lag, fixed_penalty, penalty_cap, distributor_name
        A real shop's columns. None, for a column or for one job, takes the default.
    manufacturer_rate, distributor_rate
        Money per unit of weighted flow time, and per unit of penalty.
    start, time_unit
        The date of time 0, and "seconds", "minutes", "hours" or "days". With both, plans show dates.
    shop
        The firms' hours and machines.
    currency
        The sign or code to show beside money.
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
        release_time: Optional = None,
        holding_cost: Optional = None,
        transport_lag: Optional = None,
        fixed_penalty: Optional = None,
        penalty_cap: Optional = None,
        distributor_name: Iterable[object] | None = None,
        manufacturer_rate: NumberLike = 1,
        distributor_rate: NumberLike = 1,
        start: datetime | None = None,
        time_unit: str | None = None,
        shop: Shop | None = None,
        currency: str | None = None,
        extra: Mapping[str, Iterable[object]] | None = None,
        source: str | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        self.source, self.currency, self.notes = source, currency, tuple(notes)
        self.manufacturer_time = self._numbers("manufacturer_time", manufacturer_time)
        size = len(self.manufacturer_time)
        self.distributor_time = self._numbers("distributor_time", distributor_time)
        self.due = self._numbers("due", due)
        self.weight = (1,) * size if weight is None else self._numbers("weight", weight)
        self.job = tuple(map(str, job)) if job is not None else tuple(f"J{i + 1}" for i in range(size))
        self.release_time = self._optional("release_time", release_time)
        self.holding_cost = self._optional("holding_cost", holding_cost)
        self.transport_lag = self._optional("transport_lag", transport_lag)
        self.fixed_penalty = self._optional("fixed_penalty", fixed_penalty)
        self.penalty_cap: tuple[Exact | None, ...] = self._optional("penalty_cap", penalty_cap)
        self.distributor_name = self._distributor_names(distributor_name)
        self.extra = {name: tuple(values) for name, values in (extra or {}).items()}
        self._check_columns()
        self._set_shop(Shop() if shop is None else shop)
        self._set_calendar(start, time_unit)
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
        other.manufacturer_rate_stated = self.manufacturer_rate_stated or manufacturer_rate is not None
        other._make_whole(
            self.manufacturer_rate if manufacturer_rate is None else manufacturer_rate,
            self.distributor_rate if distributor_rate is None else distributor_rate,
        )
        return other

    manufacturer_rate_stated = False
    """Whether `with_rates` set that rate, which tells a chosen rate of 1 from the default."""

    _read_with: Mapping[str, Any] = {}
    """The keywords, such as `columns`, that told `read` how to take the file."""

    standing: Standing | None = None
    """In a re-plan's book, the plan that it carries on from."""

    def firm_name(self, stage: int) -> str:
        if stage and len(self.distributors) > 1:
            return f"distributor {self.distributors[stage - 1]}"
        return "the distributor" if stage else "the manufacturer"

    def _replaced(self, **changes: Any) -> Self:
        """Return the book that the constructor makes with these arguments changed."""
        kept = {name: getattr(self, name) for name in (*COLUMNS, *_SETTINGS, "extra")}
        kept["start"] = self.calendar and self.calendar.start
        other = type(self)(**kept | changes)
        other.manufacturer_rate_stated = self.manufacturer_rate_stated or "manufacturer_rate" in changes
        other._read_with = self._read_with
        return other

    def _counting(self, times: Iterable[Exact]) -> Self:
        """Return the same book with ticks that count these times too, and hours that reach beyond them."""
        other = copy(self)
        other._make_whole(self.manufacturer_rate, self.distributor_rate, list(times))
        return other

    def _standing_on(self, standing: Standing | None) -> Self:
        """Return the same book for a re-plan from `standing`; with None, for a plan from the start."""
        if standing is self.standing:
            return self
        other = copy(self)
        other.standing = standing
        other._set_shop(replace(self.shop, baseline="plan" if standing else "own"))
        other._make_whole(self.manufacturer_rate, self.distributor_rate)
        return other

    def _error(self, cause: object) -> InputError:
        return InputError(f"{self.source}: {cause}" if self.source else str(cause))

    def _number(self, place: str, value: NumberLike, signed: bool = False) -> Exact:
        try:
            number = exact(value)
        except ValueError as error:
            raise self._error(f"{place}: {error}") from None
        if number.numerator < 0 and not signed:
            raise self._error(f"{place}: {value} is negative")
        return number

    def _values(self, column: str, values: object) -> tuple[Any, ...]:
        if isinstance(values, str) or not isinstance(values, Iterable):
            kind = "name" if column == "distributor_name" else "number"
            raise self._error(f"{column} must hold one {kind} per job, not {values!r}")
        given = tuple(islice(values, MAX_JOBS + 1))
        if len(given) > MAX_JOBS:
            raise self._error(f"more than {MAX_JOBS:,} jobs, which is the limit")
        return given

    def _numbers(self, column: str, values: Iterable[NumberLike]) -> tuple[Exact, ...]:
        given, signed = self._values(column, values), column in _SIGNED
        already_exact = set(map(type, given)) <= {int, Fraction}
        if already_exact and (signed or min(map(attrgetter("numerator"), given), default=0) >= 0):
            return given
        places = (f"row {row}, column {column}" for row in range(1, len(given) + 1))
        return tuple(self._number(place, value, signed) for place, value in zip(places, given, strict=True))

    def _optional(self, column: str, values: Optional) -> tuple[Exact, ...]:
        usual = SHOP_COLUMNS[column]
        if values is None:
            return (usual,) * len(self.manufacturer_time)
        given = self._values(column, values)
        numbers = self._numbers(column, [0 if value is None else value for value in given])
        return tuple(usual if value is None else number for value, number in zip(given, numbers, strict=True))

    def _distributor_names(self, values: Iterable[object] | None) -> tuple[str | None, ...]:
        if values is None:
            return (None,) * len(self.manufacturer_time)
        names = ["" if name is None else str(name) for name in self._values("distributor_name", values)]
        return tuple(name or UNNAMED for name in names) if any(names) else (None,) * len(names)

    def _check_columns(self) -> None:
        size = len(self.manufacturer_time)
        if size == 0:
            raise self._error("there are no jobs")
        for name, values in (*((name, getattr(self, name)) for name in COLUMNS), *self.extra.items()):
            if len(values) != size:
                raise self._error(f"{name} has {len(values)} values but manufacturer_time has {size}")
        if len(set(self.job)) < size:
            name = Counter(self.job).most_common(1)[0][0]
            first = self.job.index(name)
            second = self.job.index(name, first + 1)
            raise self._error(f"row {second + 1}, column job: {name!r} repeats row {first + 1}")

    def _set_shop(self, shop: Shop) -> None:
        """Set `firms`, the manufacturer first, `stage`, each job's index in it, and the `features` in use."""
        if not isinstance(shop, Shop):
            raise self._error(f"shop must be a Shop, not {shop!r}")
        self.shop = shop
        self.distributors = tuple(sorted(name for name in set(self.distributor_name) if name is not None))
        if len(self.distributors) > MAX_DISTRIBUTORS:
            raise self._error(f"{len(self.distributors):,} distributors, and the limit is {MAX_DISTRIBUTORS}")
        names: Sequence[str | None] = self.distributors or [None]
        self.firms = (shop.manufacturer, *map(shop.distributor, names))
        self.stage = tuple(
            map({name: stage for stage, name in enumerate(names, 1)}.__getitem__, self.distributor_name)
        )
        used = {name: getattr(self, name).count(usual) < len(self) for name, usual in SHOP_COLUMNS.items()}
        for side, firms in (("manufacturer", self.firms[:1]), ("distributor", self.firms[1:])):
            used[f"{side}_hours"] = any(firm.hours is not None for firm in firms)
            kept = self.standing.kept[side].values() if self.standing else ()
            used[f"{side}_machines"] = any(firm.machines > 1 for firm in firms) or any(
                slot.machine for slot in kept
            )
        used["no_pause"] = any(firm.no_pause and firm.hours is not None for firm in self.firms)
        self.features = tuple(name for name, is_used in used.items() if is_used)

    def _set_calendar(self, start: datetime | None, time_unit: str | None) -> None:
        if time_unit is not None and time_unit not in SECONDS_PER_UNIT:
            raise self._error(f"time_unit is {time_unit!r}; use one of {', '.join(SECONDS_PER_UNIT)}")
        if start is not None and time_unit is None:
            raise self._error(f"a start date needs a time unit ({option('time_unit')})")
        if start is None and any(firm.hours is not None for firm in self.firms):
            raise self._error(f"working hours need a start date ({option('start')})")
        if start is not None and (zone := self.shop.zone) is not None:
            start = start.astimezone(zone) if start.tzinfo else start.replace(tzinfo=zone)
        self.time_unit = time_unit
        self.calendar = Calendar(start, time_unit) if start and time_unit else None

    def _make_whole(
        self, manufacturer_rate: NumberLike, distributor_rate: NumberLike, also: Sequence[Exact] = ()
    ) -> None:
        """Set `problem`, with `tick` (its unit of time), `cost_unit` (its unit of money) and `remainder`."""
        self.manufacturer_rate = self._number("manufacturer rate", manufacturer_rate)
        self.distributor_rate = self._number("distributor rate", distributor_rate)
        also = [*also, *self.standing.times] if self.standing else also
        try:
            self.problem, self.tick, self.cost_unit = to_whole_numbers(self, also)
        except InputError as error:
            raise self._error(error) from None
        self.remainder = Remainder(self.problem, self.cost_unit)
        if self.standing:
            self.remainder = OpenWork(
                self.problem, self.cost_unit, self.tick, self.standing, self.distributors
            )


def require_instance(caller: str, instance: object, *, kept_work: bool = False) -> None:
    """Only a caller that honours `kept_work` takes the book of a re-plan's result."""
    if not isinstance(instance, Instance):
        raise InputError(f"{caller} needs an Instance, not {type(instance).__name__}; see negsched.read")
    if instance.standing is not None and not kept_work:
        raise InputError(f"{caller} cannot honour a re-plan's kept work; give it the order book itself")


def refuse_features(instance: Instance, who: str, honoured: Iterable[str] = ()) -> None:
    """Refuse by name whatever the book has beyond the paper's model and `honoured`."""
    if refused := [name for name in instance.features if name not in honoured]:
        raise instance._error(f"{who} cannot honour {', '.join(refused)}; the default method of solve can")

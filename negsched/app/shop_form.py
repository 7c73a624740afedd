"""The shop's settings as the form shows them, and the changes that its controls make."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time
from fractions import Fraction
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from babel import Locale

from negsched.app.fields import Fields
from negsched.app.orders import Orders
from negsched.app.week import ALWAYS, USUAL_SHIFT, Week, first_week
from negsched.errors import InputError
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.hours import check_country, check_hours
from negsched.model.instance import RATES
from negsched.model.numbers import Exact, exact
from negsched.model.options import BASELINES
from negsched.model.shop import FIRMS, MAX_MACHINES


@dataclass
class FirmForm:
    """The manufacturer, all distributors, or the one with this `name`."""

    orders: Orders
    side: str
    name: str = ""

    @property
    def own(self) -> dict[str, Any]:
        """What differs for a named distributor."""
        return dict(self.orders.in_force.get("distributors", {}).get(self.name, {})) if self.name else {}

    def get(self, key: str) -> Any:
        settings = self.orders.in_force
        usual = (
            self.side in settings.get(key, ()) if key == "no_pause" else settings.get(f"{self.side}_{key}")
        )
        return self.own.get(key, usual)

    def set(self, key: str, value: Any) -> None:
        settings = self.orders.in_force
        if self.name:
            own = self.own | {key: ALWAYS if (key, value) == ("hours", None) else value}
            own = {each: own[each] for each in own if own[each] is not None}
            self.orders.change(distributors=settings.get("distributors", {}) | {self.name: own})
        elif key == "no_pause":
            others = [firm for firm in settings.get(key, ()) if firm != self.side]
            self.orders.change(no_pause=others + [self.side] * value or None)
        else:
            self.orders.change(**{f"{self.side}_{key}": value})

    @property
    def hours(self) -> str | None:
        return None if self.get("hours") == ALWAYS else self.get("hours")

    @property
    def week(self) -> Week | None:
        return Week.of(self.hours or "")

    @property
    def preview(self) -> list[Any]:
        book = self.orders.book
        if book is None or book.calendar is None or self.hours is None:
            return []
        return first_week(self.hours, book.shop.country, book.calendar.start)


def set_firm(orders: Orders, sent: Fields) -> None:
    firm, key = FirmForm(orders, sent.one_of("side", FIRMS), sent["name"]), sent["key"]
    country = orders.in_force.get("country")
    if key == "machines":
        firm.set(key, sent.whole("value", 1, MAX_MACHINES) if sent["value"] else 1)
    elif key == "no_pause":
        firm.set(key, sent.is_on())
    elif key == "rate":
        firm.set(key, sent.number() if sent["value"] else None)
    elif key == "differs" and sent.is_on():
        firm.set("machines", firm.get("machines") or 1)
    elif key == "differs":
        named = orders.in_force.get("distributors", {})
        orders.change(distributors={name: own for name, own in named.items() if name != firm.name})
    elif key == "shifts":
        firm.set("hours", Week([USUAL_SHIFT], bool(country)).text if sent.is_on() else None)
    elif key == "notation":
        check_hours("the hours", sent["value"] or None, country)
        firm.set("hours", sent["value"] or None)
    elif week := firm.week:
        _edit(week, key, sent)
        firm.set("hours", week.text)


def _edit(week: Week, key: str, sent: Fields) -> None:
    """A week keeps at least one shift, and a shift at least one day."""
    if key == "holidays":
        week.rests_on_holidays = sent.is_on()
    elif key == "add_shift":
        week.shifts.append(USUAL_SHIFT._replace(days=frozenset({5}), closes="12:00"))
    elif key == "add_days_off":
        first, last = sorted(
            (sent.moment("first").date(), sent.moment("last" if sent["last"] else "first").date())
        )
        week.days_off = sorted({*week.days_off, (first, last)})
    elif key == "remove_days_off":
        del week.days_off[sent.whole("row", 0, len(week.days_off) - 1)]
    else:
        shift = week.shifts[row := sent.whole("row", 0, len(week.shifts) - 1)]
        if key == "remove_shift" and week.shifts[1:]:
            del week.shifts[row]
        elif key == "day":
            day = {sent.whole("day", 0, 6)}
            days = shift.days | day if sent.is_on() else shift.days - day
            week.shifts[row] = shift._replace(days=days or shift.days)
        elif key in ("opens", "closes"):
            with suppress(ValueError):  # A time that is half typed.
                clock: dict[str, Any] = {key: f"{time.fromisoformat(sent['value']):%H:%M}"}
                week.shifts[row] = shift._replace(**clock)


def set_shop(orders: Orders, sent: Fields) -> None:
    readers: Mapping[str, Callable[[], Any]] = {
        "start": lambda: _start(orders, sent.moment()),
        "time_unit": lambda: sent.one_of("value", SECONDS_PER_UNIT),
        "time_zone": lambda: sent["value"].strip(),
        "country": lambda: check_country(sent["value"]),
        "baseline": lambda: sent.one_of("value", BASELINES),
        **dict.fromkeys(RATES, sent.number),
    }
    key = sent.one_of("key", readers)
    value = readers[key]() if sent["value"] else None
    # A rate is by the unit of time, so next week's export must not be free to imply another.
    pinned = {"time_unit": orders.in_force.get("time_unit")} if key in RATES else {}
    had_country = bool(orders.in_force.get("country"))
    orders.change(**pinned, **{key: value})
    if key == "country" and had_country != bool(value):
        named = [FirmForm(orders, FIRMS[1], name) for name in orders.in_force.get("distributors", {})]
        for firm in [FirmForm(orders, side) for side in FIRMS] + [
            each for each in named if "hours" in each.own
        ]:
            if week := firm.week:
                week.rests_on_holidays = bool(value)
                firm.set("hours", week.text)


def _start(orders: Orders, typed: datetime) -> datetime:
    """The control has no zone, so a start that came with its own keeps it."""
    settings = orders.in_force
    zone = None if settings.get("time_zone") else getattr(settings.get("start"), "tzinfo", None)
    return typed.replace(tzinfo=typed.tzinfo or zone)


def suggested_rate(figures: Mapping[str, Exact], time_unit: str | None) -> Exact | None:
    """Return what holding one order costs for a unit of time, to three digits."""
    daily = Fraction(figures.get("worth", 0) * figures.get("interest", 0), 100 * 365) + figures.get(
        "space", 0
    )
    if not daily or time_unit is None:
        return None
    return exact(f"{float(daily * SECONDS_PER_UNIT[time_unit] / SECONDS_PER_UNIT['days']):.3g}")


@cache
def countries() -> dict[str, str]:
    """Return the names of those whose public holidays are known, by code."""
    known = {}
    for code, name in sorted(Locale("en").territories.items(), key=lambda each: each[1]):
        with suppress(InputError):
            known[check_country(code)] = name
    return known


@cache
def time_zones() -> list[str]:
    return sorted(name for name in available_timezones() if "/" in name or name == "UTC")

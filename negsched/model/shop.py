"""How the firms work: their hours, machines and holidays."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from negsched.errors import InputError, option
from negsched.model.arguments import whole_number
from negsched.model.hours import check_country, check_hours
from negsched.model.numbers import Exact, exact, plain
from negsched.model.options import BASELINES

FIRMS = ("manufacturer", "distributor")
MAX_MACHINES = 100
DISTRIBUTOR_KEYS = ("hours", "machines", "no_pause", "rate")


class Firm(NamedTuple):
    """One firm's way of working, with the shop's defaults filled in."""

    hours: str | None
    machines: int
    no_pause: bool
    rate: Exact | None = None  # a distributor's own, in place of the book's


@dataclass(frozen=True, kw_only=True)
class Shop:
    """When and on how many machines each firm works. With every default it is the paper's model.

    Parameters
    ----------
    manufacturer_hours, distributor_hours
        OpenStreetMap's ``opening_hours`` notation, such as "Mo-Fr 06:00-22:00; PH off". They need a start.
    country
        The two-letter code whose public holidays "PH" stands for.
    time_zone
        The zone of the hours and of dates without one, such as "Europe/Berlin".
    no_pause
        "manufacturer", "distributor" or both: that firm's jobs must fit inside one stretch of open time.
    manufacturer_machines, distributor_machines
        Identical lines or vans. Every distributor has its own.
    baseline
        The manufacturer's order without a deal: "own", "listed", "due", or the path of a saved plan.
    distributors
        By name, what differs for one distributor: any of "hours", "machines", "no_pause" and "rate".
    """

    manufacturer_hours: str | None = None
    distributor_hours: str | None = None
    country: str | None = None
    time_zone: str | None = None
    no_pause: Iterable[str] = ()
    manufacturer_machines: int = 1
    distributor_machines: int = 1
    baseline: str = "own"
    distributors: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        def settle(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        if self.country is not None:
            settle("country", check_country(self.country))
        if self.time_zone is not None:
            _check_zone(self.time_zone)
        single = isinstance(self.no_pause, str) or not isinstance(self.no_pause, Iterable)
        unpaused = [self.no_pause] if single else list(self.no_pause)
        if any(firm not in FIRMS for firm in unpaused):
            raise InputError(f"no_pause takes {' or '.join(FIRMS)}, not {self.no_pause!r}")
        settle("no_pause", tuple(firm for firm in FIRMS if firm in unpaused))
        for firm in FIRMS:
            name = f"{firm}_machines"
            settle(name, _machines(option(name), getattr(self, name)))
            check_hours(option(f"{firm}_hours"), getattr(self, f"{firm}_hours"), self.country)
        if not isinstance(self.baseline, str):
            raise InputError(
                f"baseline must be {', '.join(BASELINES)} or a plan's path, not {self.baseline!r}"
            )
        if not isinstance(self.distributors, Mapping):
            raise InputError(f"distributors must give each one's settings by name, not {self.distributors!r}")
        settle("distributors", {str(name): self._own(name, own) for name, own in self.distributors.items()})

    def _own(self, name: str, settings: object) -> dict[str, Any]:
        place, known = f"distributor {name!r}", ", ".join(DISTRIBUTOR_KEYS)
        if not isinstance(settings, Mapping):
            raise InputError(f"{place} needs a table of {known}, not {settings!r}")
        own = dict(settings)
        if unknown := [key for key in own if key not in DISTRIBUTOR_KEYS]:
            raise InputError(f"{place}: unknown key {unknown[0]!r}; use {known}")
        check_hours(f"{place}: hours", own.get("hours"), self.country)
        if "machines" in own:
            own["machines"] = _machines(f"{place}: machines", own["machines"])
        if not isinstance(own.get("no_pause", False), bool):
            raise InputError(f"{place}: no_pause must be true or false, not {own['no_pause']!r}")
        if "rate" in own:
            try:
                own["rate"] = exact(own["rate"])
            except ValueError as error:
                raise InputError(f"{place}: rate: {error}") from None
            if own["rate"] < 0:
                raise InputError(f"{place}: rate: {settings['rate']} is negative")
        return own

    @property
    def zone(self) -> ZoneInfo | None:
        return None if self.time_zone is None else ZoneInfo(self.time_zone)

    @property
    def manufacturer(self) -> Firm:
        return Firm(self.manufacturer_hours, self.manufacturer_machines, "manufacturer" in self.no_pause)

    def distributor(self, name: str | None) -> Firm:
        usual = Firm(self.distributor_hours, self.distributor_machines, "distributor" in self.no_pause)
        return usual if name is None else usual._replace(**self.distributors.get(name, {}))

    def to_dict(self) -> dict[str, Any]:
        """Return the settings that differ from the defaults, as JSON-ready keywords for this class."""
        usual = Shop()
        settings = {each.name: getattr(self, each.name) for each in fields(self)}
        settings = {name: value for name, value in settings.items() if value != getattr(usual, name)}
        if "no_pause" in settings:
            settings["no_pause"] = list(self.no_pause)
        if "distributors" in settings:
            settings["distributors"] = {
                name: {key: plain(value) if key == "rate" else value for key, value in own.items()}
                for name, own in self.distributors.items()
            }
        return settings


def _machines(name: str, count: object) -> int:
    return whole_number(name, str(count) if isinstance(count, bool) else count, 1, MAX_MACHINES)


def _check_zone(name: str) -> None:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, TypeError, OSError):
        raise InputError(
            f"{option('time_zone')}: unknown zone {name!r}; use a name such as Europe/Berlin"
        ) from None

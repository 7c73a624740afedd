"""Random order books of real shops. Times are minutes from a Monday at midnight, and money is in cents."""

import math
from collections.abc import Callable, Sequence
from datetime import datetime
from statistics import NormalDist
from typing import Any, NamedTuple

from negsched.model.instance import Instance
from negsched.model.shop import Shop

_MONDAY = datetime(2027, 1, 4)
_HOUR, _SHIFT, _DAY = 60, 480, 1_440
_DUE_AT = 17 * _HOUR
_ELAPSED_PER_OPEN = 168 / 80
_HOURS: dict[str, Any] = {"manufacturer_hours": "Mo-Fr 06:00-22:00", "distributor_hours": "Mo-Sa 08:00-18:00"}
_NORMAL = NormalDist()


class Family(NamedTuple):
    distributor_median: int
    """Minutes; it keeps the distributors nearly as busy as the manufacturer."""
    adds: tuple[str, ...] = ()
    shop: dict[str, Any] = {}  # noqa: RUF012


SHOP_FAMILIES = {
    "money": Family(80),
    "shifts": Family(60, ("transport",), _HOURS),
    "arrivals": Family(80, ("arrivals",)),
    "contracts": Family(80, ("contracts",)),
    "fleet": Family(130, (), {"manufacturer_machines": 2, "distributor_machines": 3}),
    "everything": Family(
        120,
        ("transport", "arrivals", "contracts"),
        _HOURS | {"distributor_machines": 2, "no_pause": "distributor"},
    ),
    "network": Family(335, ("names",)),
}


def shop_book(name: str, jobs: int, draw: Callable[[], float], source: str) -> Instance:
    family = SHOP_FAMILIES[name]
    shop, step = Shop(**family.shop), 1 if name == "money" else 5

    def log_normal(median: int, spread: float, step: int, most: int) -> list[int]:
        sizes = (median * math.exp(spread * _NORMAL.inv_cdf(draw() or 0.5)) for _ in range(jobs))
        return [min(max(round(size / step), 1) * step, most) for size in sizes]

    def any_of(choices: Sequence[Any]) -> list[Any]:
        return [choices[int(draw() * len(choices))] for _ in range(jobs)]

    made = log_normal(90, 0.7, step, 900)
    shipped = log_normal(family.distributor_median, 0.7, step, _SHIFT * (4 if "names" in family.adds else 1))
    weight = log_normal(35, 0.9, 1, 10_000)
    load = sum(made) / shop.manufacturer_machines
    if shop.manufacturer_hours:
        days = (1 + int((0.05 + 0.75 * draw()) * load * _ELAPSED_PER_OPEN / _DAY) for _ in range(jobs))
        due = [(day - max(day % 7 - 4, 0)) * _DAY + _DUE_AT for day in days]
    else:
        grid = _SHIFT if jobs >= 20 else 2 * _HOUR
        due = [math.ceil((0.15 + 0.85 * draw()) * load / grid) * grid for _ in range(jobs)]
    columns: dict[str, Any] = {}
    if "transport" in family.adds:
        columns["transport_lag"] = any_of((_HOUR, 2 * _HOUR, 4 * _HOUR, _DAY))
    if "arrivals" in family.adds:
        columns["release_time"] = [0 if draw() < 0.4 else int(0.7 * draw() * d / _HOUR) * _HOUR for d in due]
        columns["holding_cost"] = any_of((1, 2, 3, 4))
    if "contracts" in family.adds:
        fixed = columns["fixed_penalty"] = any_of((0, 0, 5_000, 25_000))
        charged = any_of((_SHIFT, _DAY, 5 * _DAY))
        columns["penalty_cap"] = [f + w * most for f, w, most in zip(fixed, weight, charged, strict=True)]
    if "names" in family.adds:
        columns["distributor_name"] = any_of(("North", "East", "South", "West"))
    return Instance(
        made, shipped, due, weight, **columns, start=_MONDAY, time_unit="minutes", shop=shop, source=source
    )

"""One firm's half of an order book."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from negsched.errors import InputError
from negsched.model.instance import COLUMNS, Instance
from negsched.model.shop import Shop

_OWN = {
    "manufacturer": ("job", "manufacturer_time", "release_time", "holding_cost"),
    "distributor": (
        *("job", "distributor_time", "due", "weight"),
        *("transport_lag", "fixed_penalty", "penalty_cap"),
    ),
}
_REQUIRED = ("manufacturer_time", "distributor_time", "due", "weight")


def firm_book(book: Instance, firm: str, rows: Sequence[int] | None = None, **changes: Any) -> Instance:
    """Return these rows with the firm's own columns, rate and way of working, and nothing of anyone else.

    A distributor's rows must all be one distributor's.
    """
    rows = range(len(book)) if rows is None else rows
    columns: dict[str, Any] = {name: [0] * len(rows) if name in _REQUIRED else None for name in COLUMNS}
    for name in _OWN[firm]:
        columns[name] = list(map(getattr(book, name).__getitem__, rows))
    own = book.firms[0 if firm == "manufacturer" else book.stage[rows[0]]]
    settings: dict[str, Any] = {f"{firm}_hours": own.hours, f"{firm}_machines": own.machines}
    shop = Shop(country=book.shop.country, time_zone=book.shop.time_zone, no_pause=[firm] * own.no_pause)
    rates: dict[str, Any] = {"manufacturer_rate": 0, "distributor_rate": 0}
    rates[f"{firm}_rate"] = getattr(book, f"{firm}_rate") if own.rate is None else own.rate
    return book._replaced(**columns | rates | {"shop": replace(shop, **settings), "extra": None} | changes)


def own_book(book: Instance, firm: str, jobs: Iterable[str]) -> Instance:
    """Return the firm's half with its extra columns. Of several distributors, take the one with `jobs`."""
    rows: Sequence[int] = range(len(book))
    if firm == "distributor":
        listed = set(jobs)
        stage = next((stage for job, stage in zip(book.job, book.stage, strict=True) if job in listed), 1)
        rows = [row for row in rows if book.stage[row] == stage]
    extra = {name: [cells[row] for row in rows] for name, cells in book.extra.items()}
    return firm_book(book, firm, rows, extra=extra)


def as_named(book: Instance, name: str | None) -> Instance:
    """Give a distributor's own book, which names nobody, the settings that its shop has under `name`."""
    if book.distributors or not (tables := book.shop.distributors):
        return book
    if name is None:
        raise InputError(
            f"the shop has settings for {', '.join(tables)}, but the manufacturer names no distributor; "
            "give your own as distributor_hours, distributor_machines and so on"
        )
    name = next(
        (each for each in (name, *tables) if each in tables and each.casefold() == name.casefold()), name
    )
    own = firm_book(book._replaced(distributor_name=[name] * len(book)), "distributor")
    return book._replaced(shop=own.shop, distributor_rate=own.distributor_rate)

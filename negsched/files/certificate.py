"""A certificate as JSON: a problem, multipliers, and the bound that they prove.

`negsched/verify/certificate.py` says what the numbers mean. The problem is taken from the order book's own
columns, so the checker also answers for the solvers' conversion to whole numbers.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_FLOOR, Context
from fractions import Fraction
from itertools import chain, islice
from typing import Any

from negsched.files.atomic import PathLike, write_whole
from negsched.files.plan_json import JsonRows, exact_json
from negsched.files.plan_record import zone_key
from negsched.model.hours import open_stretches
from negsched.model.instance import RATES, Instance
from negsched.model.numbers import Exact, plain

CERTIFICATE_FORMAT = 1
TIMES = ("manufacturer_time", "distributor_time", "release_time", "transport_lag", "due")
COVERS = "the Lagrangian bound, not the dynamic programs' proofs"
_ROUNDING_DOWN = Context(prec=15, rounding=ROUND_FLOOR)
"""A float keeps this many digits, so no program that saves the file again can raise the claim."""


def job_rows(book: Instance, tick: Fraction, cost_unit: Fraction) -> Iterator[dict[str, Any]]:
    """Yield each job in these units, with its firms' rates worked in."""
    rates = [book.distributor_rate if firm.rate is None else firm.rate for firm in book.firms]
    lumps = [rate / cost_unit for rate in rates]
    per_tick, holding = [each * tick for each in lumps], book.manufacturer_rate * tick / cost_unit
    ticks = 1 / tick
    for job, (name, stage, cap) in enumerate(zip(book.job, book.stage, book.penalty_cap, strict=True)):
        yield {
            "job": name,
            "distributor": stage,
            **{column: _count(getattr(book, column)[job], ticks) for column in TIMES},
            "holding_cost": _count(book.holding_cost[job], holding),
            "weight": _count(book.weight[job], per_tick[stage]),
            "fixed_penalty": _count(book.fixed_penalty[job], lumps[stage]),
            "penalty_cap": None if cap is None else _count(cap, lumps[stage]),
        }


def firm_row(book: Instance, stage: int, tick: Fraction, edges: int) -> dict[str, Any]:
    """Return a firm with at most so many openings and closings.

    From the last opening on it counts as open for ever, which can only lower the optimum.
    """
    firm, hours = book.firms[stage], [0]
    if firm.hours is not None:
        assert book.calendar is not None
        times = chain.from_iterable(open_stretches(firm.hours, book.shop.country, book.calendar))
        hours = [_count(time, 1 / tick) for time in islice(times, edges) if time is not None]
    return {
        "name": book.firm_name(stage),
        "machines": firm.machines,
        "pauses": firm.hours is None or not firm.no_pause,
        "opening_hours": firm.hours,
        "hours": hours,
    }


def certificate_document(
    book: Instance, firms: Sequence[dict[str, Any]], scale: int, prices: list[list[list[int]]], bound: int
) -> dict[str, Any]:
    """Return the certificate, ready for `json.dump`. `bound` is in the book's cost units."""
    money = bound * book.cost_unit
    shown = (
        money.numerator if money.denominator == 1 else float(_ROUNDING_DOWN.divide(*money.as_integer_ratio()))
    )
    settings = {name: plain(getattr(book, name)) for name in RATES} | {
        "start": book.calendar and book.calendar.start.isoformat(),
        "time_unit": book.time_unit,
        "time_zone": zone_key(book),
        "reading": dict(book._read_with),
        "shop": {name: value for name, value in book.shop.to_dict().items() if name != "baseline"},
    }
    return {
        "format": CERTIFICATE_FORMAT,
        "lower_bound": shown,
        "covers": COVERS,
        "settings": {name: value for name, value in settings.items() if value not in (None, {})},
        "problem": {
            "tick": list(book.tick.as_integer_ratio()),
            "cost_unit": list(book.cost_unit.as_integer_ratio()),
            "firms": list(firms),
            "jobs": list(job_rows(book, book.tick, book.cost_unit)),
        },
        "multipliers": {"scale": scale, "prices": prices},
    }


def save_certificate(certificate: Mapping[str, Any], path: PathLike) -> None:
    """Write one line for each firm, job and firm's prices."""

    def with_rows(part: str, *names: str) -> dict[str, Any]:
        return certificate[part] | {
            name: JsonRows(map(json.dumps, certificate[part][name])) for name in names
        }

    parts = {
        "problem": with_rows("problem", "firms", "jobs"),
        "multipliers": with_rows("multipliers", "prices"),
    }
    write_whole(path, exact_json({**certificate, **parts}))


def _count(value: Exact, factor: Fraction) -> Any:
    """Return the product, as an int where it is whole."""
    above, below = value.numerator * factor.numerator, value.denominator * factor.denominator
    return Fraction(above, below) if above % below else above // below

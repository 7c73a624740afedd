"""Order books in, as people really save them."""

import gc
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import Any

from negsched.errors import InputError, option
from negsched.files.orders.book import order_book
from negsched.files.orders.locate import find_layout, header_score
from negsched.files.orders.options import Settings
from negsched.files.orders.reading import shown_on_error
from negsched.files.orders.vocabulary import FIELDS, FIRM_FIELDS
from negsched.files.orlib import pick_orlib
from negsched.files.shop_file import READING_KEYS, SHOP_KEYS
from negsched.files.tables import load
from negsched.files.tables.table import Table
from negsched.model.instance import Instance
from negsched.model.shop import Shop

_KEYWORDS = tuple(key for key in (*READING_KEYS, *SHOP_KEYS) if key != "distributors")


def read(
    source: Any,
    *,
    sheet: str | int | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    units: Mapping[str, str] | None = None,
    start: date | str | None = None,
    time_unit: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    orlib: int | None = None,
    orlib_jobs: int | None = None,
    shop: Shop | str | os.PathLike[str] | None = None,
    manufacturer_hours: str | None = None,
    distributor_hours: str | None = None,
    country: str | None = None,
    time_zone: str | None = None,
    no_pause: str | Iterable[str] | None = None,
    manufacturer_machines: int | None = None,
    distributor_machines: int | None = None,
    baseline: str | os.PathLike[str] | None = None,
) -> Instance:
    """Read an order book. Its `notes` say which columns were taken and which rows skipped.

    Raises InputError, with file, row, column and cause, for what is wrong or could be read in two ways.
    Its `questions` name the keywords that would settle it.

    Parameters
    ----------
    source
        The path of a CSV, TSV or JSON file or of a workbook; "-" for standard input; an open file;
        a data frame; a mapping of columns; or a list of records.
    sheet
        A workbook's sheet, by name or by number from 1. If left out, the one that holds orders.
    columns
        The header, or number from 1, of any column of an Instance, such as "due" or "release_time". None
        does without an optional one, and "Set-up+Run" adds two.
    units
        By field, what its numbers count, whatever the file says: "minutes", "8h", "min/piece", "h.mm",
        "EUR/day", "rank" (1 is the most urgent) or "plain" (as they stand).
    start
        When work starts. Due dates that are dates need it.
    time_unit
        "seconds", "minutes", "hours" or "days": the unit of bare numbers, of the rates and of the results.
    date_order
        "dmy", "mdy" or "ymd", for dates such as 03/04/2027.
    decimal
        "point" or "comma", for numbers such as 1,250.
    encoding
        A text file's encoding.
    orlib, orlib_jobs
        Read this instance, from 1, of an OR-Library weighted tardiness file, which has this many jobs in
        each if it does not hold 125 instances.
    shop
        A Shop, or the path of a shop file, which may also hold the rates and the options above. Every
        keyword that is given overrides it.
    manufacturer_hours, distributor_hours, country, time_zone, no_pause
        When the firms work; see Shop.
    manufacturer_machines, distributor_machines, baseline
        On how many machines, and in what order without a deal; see Shop.
    """
    given = locals()
    settings = Settings(shop, {name: given[name] for name in _KEYWORDS})
    if orlib is not None:
        book = pick_orlib(source, orlib, orlib_jobs)
        options = settings.options(Table(str(book.source), []))
        return book._replaced(
            start=options.start, time_unit=options.time_unit, shop=options.shop, **options.rates
        )
    if orlib_jobs is not None:
        raise InputError(f"{option('orlib_jobs')} needs {option('orlib')}, which picks the instance")
    return _read(source, FIELDS, settings)


def read_firm(source: Any, firm: str, **options: Any) -> Instance:
    """Read only the columns of the "manufacturer" or the "distributor", and fill the other's with 0.

    The options are those of `read`, but for `orlib` and `orlib_jobs`.
    """
    if firm not in FIRM_FIELDS:
        raise InputError(f"the firm must be {' or '.join(FIRM_FIELDS)}, not {firm!r}")
    shop = options.pop("shop", None)
    if unknown := [name for name in options if name not in _KEYWORDS]:
        raise TypeError(f"read_firm() got an unexpected keyword argument {unknown[0]!r}")
    return _read(source, FIRM_FIELDS[firm], Settings(shop, options))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A large book is a million small objects and no cycles. Scanning them takes a fifth of the time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@_collector_paused()
def _read(source: Any, fields: tuple[str, ...], settings: Settings) -> Instance:
    choices = settings.by_field("columns")
    tables = load(
        source,
        sheet=settings.get("sheet"),
        encoding=settings.get("encoding"),
        header_score=partial(header_score, choices=choices),
    )
    options = settings.options(tables[0])
    layout = find_layout(tables, fields, choices)
    with shown_on_error(layout):
        book = order_book(layout, fields, options)
    book._read_with = settings.reading()
    return book

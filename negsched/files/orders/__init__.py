"""Order books in, as people really save them."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import Any

from negsched.errors import InputError
from negsched.files.orders.book import order_book
from negsched.files.orders.locate import find_layout, header_score
from negsched.files.orders.options import check_settings, checked_choices, checked_options
from negsched.files.orders.vocabulary import DUE, FIELDS, JOB, MADE, SHIPPED, WEIGHT
from negsched.files.orlib import pick_orlib
from negsched.files.tables import load
from negsched.model.instance import Instance

_FIRM_FIELDS = {"manufacturer": (JOB, MADE), "distributor": (JOB, SHIPPED, DUE, WEIGHT)}


def read(
    source: Any,
    *,
    sheet: str | int | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    start: date | str | None = None,
    time_unit: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    orlib: int | None = None,
    orlib_jobs: int | None = None,
) -> Instance:
    """Read an order book. Its `notes` say which columns were taken and which rows skipped.

    Raises InputError, with file, row, column and cause, for what is wrong or could be read in two ways.

    Parameters
    ----------
    source
        The path of a CSV, TSV, .xlsx or JSON file; "-" for standard input; an open file; a data frame;
        a mapping of columns; or a list of records.
    sheet
        A workbook's sheet, by name or by number from 1. If left out, the one that holds orders.
    columns
        The header, or number from 1, of any of "job", "manufacturer_time", "distributor_time", "due" and
        "weight". None does without a job or weight column.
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
    """
    if orlib is not None:
        return pick_orlib(source, orlib, orlib_jobs)
    if orlib_jobs is not None:
        raise InputError("--orlib-jobs needs --orlib, which picks the instance")
    return _read(
        source,
        FIELDS,
        sheet=sheet,
        columns=columns,
        start=start,
        time_unit=time_unit,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
    )


def read_firm(source: Any, firm: str, **options: Any) -> Instance:
    """Read only the columns of the "manufacturer" or the "distributor", and fill the other's with 0.

    The options are those of `read`, but for `orlib` and `orlib_jobs`.
    """
    if firm not in _FIRM_FIELDS:
        raise InputError(f"the firm must be {' or '.join(_FIRM_FIELDS)}, not {firm!r}")
    return _read(source, _FIRM_FIELDS[firm], **options)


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
def _read(
    source: Any,
    fields: tuple[str, ...],
    *,
    sheet: str | int | None = None,
    columns: object = None,
    start: object = None,
    time_unit: object = None,
    date_order: object = None,
    decimal: object = None,
    encoding: str | None = None,
) -> Instance:
    choices = checked_choices(columns)
    tables = load(source, sheet=sheet, encoding=encoding, header_score=partial(header_score, choices=choices))
    check_settings(tables[0])
    options = checked_options(tables[0], start, time_unit, date_order, decimal)
    return order_book(find_layout(tables, fields, choices), fields, options)

"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from functools import lru_cache
from typing import Any

import openpyxl

from negsched.errors import InputError
from negsched.files.tables.records import cell_of
from negsched.files.tables.table import (
    MAX_CELLS,
    MAX_LINES,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    TOO_MANY_CELLS,
    TOO_MANY_ROWS,
    Cell,
    Padded,
    Table,
    Uncalculated,
    quoted,
)

_MAX_RATIO = 100
"""Real sheets unpack to about ten times their size."""
_HARMLESS_BYTES = 10_000_000
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_ROW_PAST_THE_END = re.compile(rb'<row r="\d{8}')
_RECALCULATE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


def workbook_tables(name: str, data: bytes, sheet: str | int | None) -> list[Table]:
    """Return the chosen sheet, or all of them."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions that it drops.
            return _tables(name, data, sheet)
    except InputError:
        raise
    except Exception as error:  # A damaged archive or XML part can raise nearly anything.
        raise InputError(
            f"{name}: the workbook is damaged, or is not an .xlsx workbook ({type(error).__name__}); "
            "open it and save it again as .xlsx or CSV"
        ) from error


def _tables(name: str, data: bytes, sheet: str | int | None) -> list[Table]:
    has_formulas, never_calculated = _inspect(name, data, whole=sheet is None)
    book = _open(data, values=True)
    formulas = _open(data, values=False) if has_formulas else None
    tables = []
    for page in _chosen(name, book.worksheets, sheet):
        table = Table(name, [], sheet=page.title, hidden=page.sheet_state != "visible")
        written = _rows(formulas[page.title]) if formulas else None
        filled = cells = 0
        for stored in _rows(page):
            row = [_cell(cell, book.epoch) for cell in stored] if stored else []
            if written:
                _mark_uncalculated(row, stored, next(written), never_calculated)
            while row and row[-1] == "":
                row.pop()
            table.rows.append(row)
            filled += bool(row)
            cells += len(stored)
            if filled > MAX_ROWS or len(table.rows) > MAX_LINES:
                raise table.error(TOO_MANY_ROWS)
            if cells > MAX_CELLS:
                raise table.error(TOO_MANY_CELLS)
        table.check_size()
        tables.append(table)
    return tables


def _inspect(name: str, data: bytes, whole: bool) -> tuple[bool, bool]:
    """Refuse what is too large, unparsed. Say if there are formulas, and if they await a calculation."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > min(MAX_UNPACKED_BYTES, max(_HARMLESS_BYTES, _MAX_RATIO * len(data))):
        raise InputError(
            f"{name}: the workbook is too large: it unpacks to {unpacked // 10**6:,} MB, and the limit is "
            f"{MAX_UNPACKED_BYTES // 10**6} MB or {_MAX_RATIO} times the file's size"
        )
    if not any(re.fullmatch(r"xl/workbook\w*\.xml", part) for part in archive.namelist()):
        raise InputError(f"{name}: this is not an .xlsx workbook; save it as .xlsx or CSV")
    has_formulas = never_calculated = False
    for part in archive.infolist():
        with archive.open(part) as file:
            # Asking for the declared size keeps a part that understates it from unpacking further.
            content = file.read(part.file_size + 1)
        if part.filename.endswith((".xml", ".rels")) and b"<!ENTITY" in content:
            raise InputError(f"{name}: the workbook defines XML entities, which can unpack without limit")
        if part.filename.startswith("xl/worksheets/"):
            if _ROW_PAST_THE_END.search(content):
                raise InputError(f"{name}: a sheet has {TOO_MANY_ROWS}")
            has_formulas |= bool(_FORMULA.search(content))
            if whole and content.count(b"</v></c></row>") + content.count(b"</is></c></row>") > MAX_ROWS:
                raise InputError(f"{name}: a sheet has {TOO_MANY_ROWS}; --sheet picks another")
        elif part.filename == "xl/workbook.xml":
            never_calculated = bool(_RECALCULATE.search(content))
    return has_formulas, never_calculated


def _open(data: bytes, values: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)


def _chosen(name: str, pages: list[Any], sheet: str | int | None) -> list[Any]:
    if sheet is None:
        return pages
    by_name = [page for page in pages if page.title.strip().casefold() == str(sheet).strip().casefold()]
    by_number = [page for number, page in enumerate(pages, 1) if str(number) == str(sheet)]
    chosen = by_name if by_name and isinstance(sheet, str) else by_number
    if not chosen:
        titles = ", ".join(quoted(page.title) for page in pages)
        raise InputError(f"{name}: there is no sheet {sheet!r}; --sheet takes one of {titles}")
    return chosen[:1]


def _rows(page: Any) -> Iterator[Sequence[Any]]:
    page.reset_dimensions()  # Some programs declare a smaller range than they fill.
    return iter(page.iter_rows())


def _cell(cell: Any, epoch: datetime) -> Cell:
    value = cell.value
    if type(value) is int and cell.number_format.startswith("00") and not cell.number_format.strip("0"):
        return Padded.to(len(cell.number_format), value)
    if isinstance(value, datetime):
        shows_day, shows_time = _shown(cell.number_format)
        if shows_time and not shows_day and value.year <= 1904:
            # A duration of a day or more under a clock format. Excel's 1900 has a 29 February.
            return value - (datetime(1899, 12, 31) if value < datetime(1900, 3, 1) else epoch)
        return value.date() if value.time() == time() and not shows_time else value
    return cell_of(value)


@lru_cache(maxsize=256)
def _shown(number_format: str) -> tuple[bool, bool]:
    """Say whether a date format shows the day, and whether it shows the time."""
    codes = set(re.sub(r'"[^"]*"|\\.|\[[^\]]*\]', "", number_format).lower())
    return bool(codes & set("dy")), bool(codes & set("hs"))


def _mark_uncalculated(
    row: list[Cell], stored: Sequence[Any], written: Sequence[Any], never_calculated: bool
) -> None:
    """Programs that cannot calculate store no result, or store 0 and ask Excel to calculate on opening."""
    for column, (result, formula) in enumerate(zip(stored, written, strict=True)):
        if formula.data_type != "f":
            continue
        missing = result.value is None and result.data_type != "str"
        if missing or (never_calculated and not row[column] and row[column] != ""):
            row[column] = Uncalculated(getattr(formula.value, "text", formula.value))

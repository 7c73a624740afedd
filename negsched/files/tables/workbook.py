"""Excel's .xlsx workbooks, Strict ones included."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any

import openpyxl
from openpyxl.utils.cell import range_boundaries

from negsched.errors import InputError, option
from negsched.files.tables.sheets import CellStyle, Filler, chosen_sheets
from negsched.files.tables.table import MAX_COLUMNS, MAX_ROWS, TOO_MANY_ROWS, Cell, Table, Uncalculated

_FORMULA = re.compile(rb"f(?<=[<:]f)[ >/]")
_ROW_PAST_THE_END = re.compile(rb'<row r="\d{8}')
_RECALCULATE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_ESCAPE = re.compile(r"_x([0-9a-fA-F]{4})_")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col) ([^>]*\b(?:hidden=["'](?:1|true)|ht=["']0["'])[^>]*)>""")
_RICH_TEXT = re.compile(rb"<r>[^<]*(?:<(?!/?[si][si]>)[^<]*)*")
_RUN = re.compile(rb"<r>.*?(?:</r>|\Z)", re.DOTALL)
_STRIKE = re.compile(rb'<strike(?: val="(?:1|true)")? ?/>')
_STRUCK = "\ufdd0"
"""A code point that Unicode keeps for a program's own use."""
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell ref=["']([A-Z]+\d+:[A-Z]+\d+)""")


def workbook_tables(name: str, parts: dict[str, bytes], sheet: str | int | None) -> list[Table]:
    """Return the chosen sheet, or all of them."""
    sheets = [content for part, content in parts.items() if part.startswith("xl/worksheets/")]
    for content in sheets:
        if _ROW_PAST_THE_END.search(content):
            raise InputError(f"{name}: a sheet has {TOO_MANY_ROWS}")
        if sheet is None and content.count(b"</v></c></row>") + content.count(b"</is></c></row>") > MAX_ROWS:
            raise InputError(f"{name}: a sheet has {TOO_MANY_ROWS}; {option('sheet')} picks another")
    never_calculated = bool(_RECALCULATE.search(parts.get("xl/workbook.xml", b"")))
    data = _transitional(parts)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions that it drops.
        book = _open(data, values=True)
        formulas = _open(data, values=False) if any(map(_FORMULA.search, sheets)) else None
        tables = []
        for place in chosen_sheets(name, [page.title for page in book.worksheets], sheet):
            page = book.worksheets[place]
            table = Table(name, [], sheet=page.title, hidden=page.sheet_state != "visible")
            written = _rows(formulas[page.title]) if formulas else None
            _fill(Filler(table, book.epoch), page, written, never_calculated)
            _take_layout(table, parts.get(page._worksheet_path, b""))
            tables.append(table)
    return tables


def _transitional(parts: dict[str, bytes]) -> bytes:
    """Pack the workbook as openpyxl needs it. A Strict one differs in its namespaces."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for part, content in parts.items():
            content = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", content)
            content = _RICH_TEXT.sub(_without_struck_runs, content) if b"<strike" in content else content
            # openpyxl drops this escape of an underscore, in capitals, and leaves the others to us.
            archive.writestr(part, content.replace(b"_x005F_", b"_x005f_"))
    return packed.getvalue()


def _without_struck_runs(text: re.Match[bytes]) -> bytes:
    """Take out what is struck through in a cell's text. If that is all of it, mark the text instead."""
    runs = _RUN.findall(text[0])
    if runs and all(map(_STRIKE.search, runs)):
        return re.sub(rb"<t\b[^>]*>", lambda tag: tag[0] + _STRUCK.encode(), text[0], count=1)
    return _RUN.sub(lambda run: b"" if _STRIKE.search(run[0]) else run[0], text[0])


def _open(data: bytes, values: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)


def _rows(page: Any) -> Iterator[Sequence[Any]]:
    page.reset_dimensions()  # Some programs declare a smaller range than they fill.
    return iter(page.iter_rows())


def _fill(filler: Filler, page: Any, written: Iterator[Sequence[Any]] | None, never_calculated: bool) -> None:
    looks: dict[int, CellStyle] = {}

    def shown(column: int, cell: Any) -> Cell:
        if (value := cell.value) is None:
            return ""
        if cell._style_id not in looks:
            looks[cell._style_id] = _look(cell)
        if type(value) is str and _STRUCK in value:
            return filler.cell(value.replace(_STRUCK, ""), CellStyle(struck=True), column)
        if type(value) is str and "_x" in value:
            value = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
            value = value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return filler.cell(value, looks[cell._style_id], column)

    for stored in _rows(page):
        row = [shown(column, cell) for column, cell in enumerate(stored)]
        if written:
            _mark_uncalculated(row, stored, next(written), never_calculated)
        filler.add(row)


def _look(cell: Any) -> CellStyle:
    try:
        return CellStyle(cell.number_format, cell.style_array.numFmtId, bool(cell.font.strike))
    except IndexError:  # Small writers leave out styles that their cells refer to.
        return CellStyle()


def _take_layout(table: Table, xml: bytes) -> None:
    """openpyxl's fast reader passes over hidden rows and merged cells."""
    for kind, attributes in _HIDDEN.findall(xml) if b"hidden=" in xml or b' ht="0"' in xml else ():
        numbers = {key: int(value) for key, value in re.findall(rb"""\b(r|min|max)=["'](\d+)""", attributes)}
        if kind == b"row":
            table.hidden_rows.add(numbers.get(b"r", 0) - 1)
        else:
            table.hidden_columns.update(range(numbers[b"min"] - 1, min(numbers[b"max"], MAX_COLUMNS)))
    for reference in _MERGED.findall(xml) if b"mergeCell" in xml else ():
        left, top, right, bottom = range_boundaries(reference.decode())
        table.merged.append((range(top - 1, bottom), range(left - 1, right)))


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

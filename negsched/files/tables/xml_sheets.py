"""OpenDocument spreadsheets and Excel 2003 XML.

They are walked here because the libraries give values alone, without hidden rows, struck rows or units.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, fromstring

from negsched.errors import InputError
from negsched.files.tables.archive import refuse_entities
from negsched.files.tables.sheets import CellStyle, Filler, chosen_sheets
from negsched.files.tables.table import MAX_COLUMNS, Cell, Table, Uncalculated

_NAMED_FORMATS = {"Short Time": "h:mm", "Medium Time": "h:mm", "Long Time": "h:mm", "General Date": "y h"}
_NAMED_FORMATS |= {"Percent": "0%", "Euro Currency": "0€", "Currency": '0"money"'}
_SPAN = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def xml_tables(name: str, xml: bytes, sheet: str | int | None) -> list[Table]:
    refuse_entities(name, xml)
    root = fromstring(xml)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        # Of two attributes that differ only in their namespace, the standard one comes first.
        element.attrib = {key.rpartition("}")[2]: value for key, value in reversed(element.attrib.items())}
    is_excel = root.tag == "Workbook"
    pages = root.findall("Worksheet" if is_excel else "body/spreadsheet/table")
    if not pages:
        raise InputError(f"{name}: this XML document is not a spreadsheet; save it as .xlsx or CSV")
    titles = [page.get("Name") or page.get("name", "") for page in pages]
    tables = []
    for place in chosen_sheets(name, titles, sheet):
        tables.append(Table(name, [], sheet=titles[place]))
        (_fill_excel if is_excel else _fill_open_document)(Filler(tables[-1]), pages[place], root)
    return tables


def _fill_excel(filler: Filler, page: Element, root: Element) -> None:
    table = filler.table
    table.hidden = "Hidden" in page.findtext("WorksheetOptions/Visible", "")
    looks = {}
    for style in root.iter("Style"):
        code = "".join(each.get("Format", "") for each in style.iter("NumberFormat"))
        struck = any(font.get("StrikeThrough") == "1" for font in style.iter("Font"))
        named = "" if code.replace(" ", "").isalpha() and code.istitle() else code
        looks[style.get("ID")] = CellStyle(_NAMED_FORMATS.get(code, named), struck=struck)
    for line in page.iter("Row"):
        while len(table.rows) < int(line.get("Index", 0)) - 1:
            filler.add([])
        row: list[Cell] = []
        for cell in line.iter("Cell"):
            row += [""] * (min(int(cell.get("Index", 0)) - 1, MAX_COLUMNS) - len(row))
            look = looks.get(cell.get("StyleID") or line.get("StyleID"), CellStyle())
            row.append(filler.cell(_excel_value(cell), look, len(row)))
            across = min(int(cell.get("MergeAcross", 0)), MAX_COLUMNS)
            _merge(table, len(row) - 1, int(cell.get("MergeDown", 0)) + 1, across + 1)
            row += [""] * across
        filler.add(row, hidden=line.get("Hidden") == "1")


def _excel_value(cell: Element) -> object:
    if (data := cell.find("Data")) is None:
        return Uncalculated(cell.attrib["Formula"]) if "Formula" in cell.attrib else ""
    text, kind = "".join(data.itertext()).strip(), data.get("Type")
    if kind == "DateTime" and text:
        return datetime.fromisoformat(text)
    return _number(text) if kind == "Number" else text == "1" if kind == "Boolean" else text


def _fill_open_document(filler: Filler, page: Element, root: Element) -> None:
    table = filler.table
    styles = {
        style.get("name"): {key: value for part in style for key, value in part.attrib.items()}
        for style in root.iter("style")
    }
    table.hidden = styles.get(page.get("style-name"), {}).get("display") == "false"
    struck = {
        name for name, style in styles.items() if style.get("text-line-through-style", "none") != "none"
    }
    blank = 0
    for line in page.iter("table-row"):
        repeats, cells = int(line.get("number-rows-repeated", 1)), list(_filled_cells(line))
        if not cells:  # A sheet may end in a million of them.
            blank += repeats
            continue
        for _ in range(blank):
            filler.add([])
        for _ in range(repeats):
            row: list[Cell] = [""] * (cells[-1][0] + 1)
            for column, cell in cells:
                value, label = _open_document_value(cell)
                row[column] = filler.cell(
                    value, CellStyle(label, struck=cell.get("style-name") in struck), column
                )
                _merge(
                    table, column, *(int(cell.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
                )
            filler.add(row, hidden=line.get("visibility", "visible") != "visible")
        blank = 0


def _filled_cells(line: Element) -> Iterator[tuple[int, Element]]:
    column = 0
    for cell in line:
        repeats = int(cell.get("number-columns-repeated", 1))
        if cell.tag == "table-cell" and (len(cell) or cell.get("value-type") or cell.get("formula")):
            first = min(column, MAX_COLUMNS)
            yield from ((each, cell) for each in range(first, min(column + repeats, MAX_COLUMNS + 1)))
        column += repeats


def _open_document_value(cell: Element) -> tuple[object, str]:
    """Return the value, and a number format that shows what the cell does."""
    for space in cell.iter("s"):
        space.text = " " * min(int(space.get("c", 1)), 100)
    text, kind = "\n".join("".join(line.itertext()) for line in cell.findall("p")), cell.get("value-type")
    if kind in ("float", "currency", "percentage") and not text.startswith(("#", "Err:")):
        label = re.sub(r"""[-−+.,'’"/()]|(?<=\d)E|\d""", "", text).strip() or cell.get("currency", "")
        padded = text.isdigit() and text.startswith("0")
        return _number(cell.get("value", "")), "0" * len(text) if padded else f'0"{label}"'
    if kind == "date":
        stamp = cell.get("date-value", "")
        return datetime.fromisoformat(stamp), "y h" if ":" in text else "y"
    if kind == "time" and (span := _SPAN.fullmatch(cell.get("time-value", ""))):
        days, hours, minutes, seconds = map(float, span.groups("0")[1:])
        return timedelta(days, seconds, 0, 0, minutes, hours) * (-1 if span[1] else 1), ""
    if "formula" in cell.attrib and not (kind or text):
        return Uncalculated(cell.attrib["formula"].removeprefix("of:")), ""
    return text or cell.get("string-value", ""), ""


def _number(text: str) -> object:
    try:
        return int(text) if text.isdigit() else float(text)
    except ValueError:
        return text


def _merge(table: Table, column: int, down: int, across: int) -> None:
    if down * across > 1:
        table.merged.append((range(len(table.rows), len(table.rows) + down), range(column, column + across)))

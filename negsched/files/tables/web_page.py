"""The tables of a web page, which is what many programs save under the name .xls."""

import re
from dataclasses import dataclass, field
from email import message_from_bytes
from html.parser import HTMLParser

from negsched.errors import InputError
from negsched.files.tables.encoding import decode
from negsched.files.tables.sheets import CellStyle, Filler, chosen_sheets
from negsched.files.tables.table import MAX_COLUMNS, Cell, Table

_CHARSET = re.compile(rb"""<(?:meta[^>]*charset|\?xml[^>]*encoding)=["']?([-\w]+)""", re.IGNORECASE)
_HIDDEN = re.compile(r"display: *none")


def page_text(name: str, data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Decode a page, or the pages of a web archive (MHTML)."""
    if data.lstrip().lower().startswith(b"mime-version"):
        pages = (part for part in message_from_bytes(data).walk() if part.get_content_type() == "text/html")
        data = b"".join(body for page in pages if isinstance(body := page.get_payload(decode=True), bytes))
    declared = _CHARSET.search(data[:4096])
    if declared and not encoding and not declared[1].lower().startswith((b"utf", b"us-", b"unicode")):
        try:
            data.decode()  # Pages often claim an old code page that they no longer use.
        except UnicodeDecodeError:
            encoding = {"iso-8859-1": "cp1252", "gb2312": "gb18030"}.get(*[declared[1].decode().lower()] * 2)
    return decode(name, data, encoding)


def page_tables(name: str, text: str, sheet: str | int | None) -> list[Table]:
    parser = _Parser(name)
    parser.feed(text)
    parser.close()
    while parser.open:
        parser.handle_endtag("table")
    tables = [table for table in parser.tables if any(table.rows)]
    if not tables:
        raise InputError(f"{name}: this web page holds no table; save the orders as .xlsx or CSV")
    titles = [f"Table {number}" for number in range(1, len(tables) + 1)]
    for table, title in zip(tables, titles, strict=True):
        table.sheet = title if len(tables) > 1 else None
    return [tables[place] for place in chosen_sheets(name, titles, sheet)]


@dataclass
class _OpenTable:
    filler: Filler
    row: list[Cell] | None = None
    row_style: str = ""
    text: list[str] | None = None
    cell: dict[str, str] = field(default_factory=dict)
    covered: dict[int, int] = field(default_factory=dict)
    """For each column, the first row that no cell above reaches."""

    def end_cell(self) -> None:
        if self.text is None or self.row is None:
            return
        row, table = self.row, self.filler.table
        while self.covered.get(len(row), 0) > len(table.rows):
            row.append("")
        down, across = (_span(self.cell.get(way, "")) for way in ("rowspan", "colspan"))
        columns = range(len(row), len(row) + across)
        if down * across > 1:
            table.merged.append((range(len(table.rows), len(table.rows) + down), columns))
            self.covered |= dict.fromkeys(columns, len(table.rows) + down)
        look = CellStyle(struck="line-through" in self.row_style + self.cell.get("style", ""))
        row += [self.filler.cell(" ".join("".join(self.text).split()), look, len(row)), *[""] * (across - 1)]
        self.text = None
        if len(row) > 2 * MAX_COLUMNS:
            self.end_row()

    def end_row(self) -> None:
        self.end_cell()
        if self.row is not None:
            self.filler.add(self.row, hidden=bool(_HIDDEN.search(self.row_style)))
        self.row, self.row_style = None, ""


def _span(text: str) -> int:
    return max(int(text), 1) if text.isdecimal() and len(text) < 4 else 1


class _Parser(HTMLParser):
    """End tags may be missing, and tables may lie inside tables."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self._struck_classes: set[str] = set()
        self.tables: list[Table] = []
        self.open: list[_OpenTable] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {key: value or "" for key, value in attrs}
        style = given.get("style", "").lower() + ";display:none" * ("hidden" in given)
        if tag in ("s", "del", "strike") or self._struck_classes.intersection(given.get("class", "").split()):
            style += ";line-through"
        if tag == "table":
            self.tables.append(Table(self._name, []))
            self.open.append(_OpenTable(Filler(self.tables[-1])))
        elif self.open:
            table = self.open[-1]
            if tag == "tr":
                table.end_row()
                table.row, table.row_style = [], style
            elif tag in ("td", "th"):
                table.end_cell()
                table.row, table.text, table.cell = table.row or [], [], given | {"style": style}
            elif table.text is not None:
                table.text.append(" " * (tag in ("br", "p", "div")))
                table.cell["style"] += style

    def handle_endtag(self, tag: str) -> None:
        if self.open and tag in ("td", "th"):
            self.open[-1].end_cell()
        elif self.open and tag in ("tr", "table"):
            (self.open.pop() if tag == "table" else self.open[-1]).end_row()

    def handle_data(self, data: str) -> None:
        if self.cdata_elem == "style":
            rules = (rule.partition("{") for rule in data.split("}") if "line-through" in rule)
            self._struck_classes.update(name for rule in rules for name in re.findall(r"\.([-\w]+)", rule[0]))
        elif self.open and self.open[-1].text is not None and self.cdata_elem is None:
            self.open[-1].text.append(data)

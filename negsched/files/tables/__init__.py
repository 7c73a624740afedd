"""From a file, a stream or a data frame to rows of cells. Nothing here knows what the cells mean."""

import os
import re
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from negsched.errors import InputError, option
from negsched.files.tables.archive import archive_tables
from negsched.files.tables.binary import xls_tables
from negsched.files.tables.delimited import delimited_table
from negsched.files.tables.encoding import decode
from negsched.files.tables.records import json_table, records_table
from negsched.files.tables.table import MAX_FILE_BYTES, Cell, Table, quoted

_OTHER_FORMATS = {
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a compressed file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1": "a Parquet file",
}
_XLS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")
_MARKUP = re.compile(
    r"\s*(?:<(?:[?!]|(?:html|head|body|meta|style|table|div|form|h\d|p|(?:\w+:)?workbook)\b)|mime-version:)",
    re.I,
)
_XML_SHEETS = re.compile(r"<(?:\w+:)?Workbook\b|<office:document|<\?xml(?![\s\S]*<(?i:table|html)\b)")
_CODE_FENCE = re.compile(r"\A\s*```\w*[ \t]*(?=[\r\n])(.*)```\s*\Z", re.DOTALL)
_JSON_OPENING = re.compile(r'\s*(\{\s*["\'}]|\[\s*[\[{\]])')


def load(
    source: Any,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    header_score: Callable[[Sequence[Cell]], int] = lambda row: 0,
) -> list[Table]:
    """Return a workbook's sheets, or the one table of any other source.

    `source` is a path, "-" for standard input, an open file, a data frame, a mapping of columns or a list
    of records. A file's content decides its format. `header_score` counts the headers that the caller
    knows in a row, which is the best evidence of a text file's separator.
    """
    if not (isinstance(source, str | os.PathLike) or hasattr(type(source), "read")):
        return [_without_sheets(records_table(source, header_score), sheet)]
    name, data = read_bytes(source)
    if isinstance(data, bytes) and data.startswith((b"PK\x03\x04", *_XLS)):
        return _workbook(archive_tables if data.startswith(b"PK") else xls_tables, name, data, sheet)
    opening = (
        data[:1000] if isinstance(data, str) else data[:1000].replace(b"\0", b"").decode("ascii", "ignore")
    )
    if _MARKUP.match(opening.lstrip("\ufeff")):
        return _workbook(partial(_markup_tables, encoding=encoding), name, data, sheet)
    text, notes = (data.removeprefix("\ufeff"), []) if isinstance(data, str) else _text(name, data, encoding)
    text = _CODE_FENCE.sub(r"\1", text)
    if not text.strip(",; \t\r\n"):
        raise InputError(f"{name}: the file is empty")
    if name.lower().endswith(".json") or _JSON_OPENING.match(text):
        table = json_table(name, text, header_score)
    else:
        table = delimited_table(name, text, header_score)
    table.notes[:0] = notes
    return [_without_sheets(table, sheet)]


def _workbook(reader: Callable[..., list[Table]], name: str, data: Any, sheet: object) -> list[Table]:
    try:
        tables = reader(name, data, sheet)
    except (InputError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged file can raise anything, even a panic in calamine.
        raise InputError(
            f"{name}: the workbook is damaged or protected by a password ({type(error).__name__}); "
            "open it and save it again as .xlsx or CSV"
        ) from error
    if not tables:
        raise InputError(f"{name}: the workbook has no sheet of cells")
    for table in tables:
        table.check_size()
    return tables


def _markup_tables(
    name: str, data: bytes | str, sheet: str | int | None, encoding: str | None
) -> list[Table]:
    from negsched.files.tables.web_page import page_tables, page_text
    from negsched.files.tables.xml_sheets import xml_tables

    text, notes = (data, []) if isinstance(data, str) else page_text(name, data, encoding)
    if _XML_SHEETS.search(text[:2000]) and "<html" not in text[:2000].lower():
        tables = xml_tables(name, re.sub(r"\A\W*<\?xml [^>]*>", "", text).encode(), sheet)
    else:
        tables = page_tables(name, text, sheet)
    for table in tables:
        table.notes += notes
    return tables


def read_bytes(source: Any) -> tuple[str, bytes | str]:
    """Return a source's name and content, which is text only if it is a file opened as text."""
    if isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed")
        return "standard input", _limited("standard input", getattr(sys.stdin, "buffer", sys.stdin))
    if not isinstance(source, str | os.PathLike):
        name = str(getattr(source, "name", "the stream"))
        return name, _limited(name, source)
    name = os.fspath(source)
    if "\0" in name or "\n" in name:
        raise InputError(f"{quoted(name)} is not a path; to read text itself, wrap it in io.StringIO")
    try:
        with Path(name).expanduser().open("rb") as file:
            return name, _limited(name, file)
    except (OSError, RuntimeError) as error:
        cause = str(getattr(error, "strerror", None) or error).lower()
        raise InputError(f"{name}: cannot be read: {cause}") from None


def _limited(name: str, file: Any) -> bytes | str:
    try:
        data: bytes | str = file.read(MAX_FILE_BYTES + 1)
    except UnicodeError as error:
        raise InputError(f"{name}: {error}; open the file in binary mode, or pass its path") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{name}: the file is too large: the limit is {MAX_FILE_BYTES // 10**6} MB")
    return data


def _text(name: str, data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"{name}: this is {kind}; save it as a plain .xlsx workbook or as CSV")
    return decode(name, data, encoding)


def _without_sheets(table: Table, sheet: str | int | None) -> Table:
    if sheet is not None:
        raise table.error(f"{option('sheet')} was given, but this is not a workbook")
    table.check_size()
    return table

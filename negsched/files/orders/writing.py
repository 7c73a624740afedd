"""Generated order books out, with names and whole numbers of our own making."""

import io
import json
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from negsched.errors import InputError
from negsched.files.orders.options import FORMAT
from negsched.files.shop_file import settings_of
from negsched.model.instance import COLUMNS, SHOP_COLUMNS, Instance


def writer_for(path: str) -> Callable[[Instance], str | bytes]:
    """Return the function that gives the content of a file of this name."""
    writers: dict[str, Callable[[Instance], str | bytes]] = {
        ".csv": csv_book,
        ".tsv": partial(csv_book, separator="\t"),
        ".json": _json_book,
        ".xlsx": _workbook,
    }
    suffix = Path(path).suffix.lower()
    if suffix not in writers:
        raise InputError(f"cannot write {path}: an order book's name must end in one of {', '.join(writers)}")
    return writers[suffix]


def csv_book(book: Instance, separator: str = ",") -> str:
    return "".join(separator.join(map(str, row)) + "\n" for row in _rows(book))


def _rows(book: Instance) -> list[tuple[object, ...]]:
    """Return the header and the jobs."""
    names = tuple(name for name in COLUMNS if name not in SHOP_COLUMNS or name in book.features)
    return [names, *zip(*(getattr(book, name) for name in names), strict=True)]


def _json_book(book: Instance) -> str:
    header, *rows = _rows(book)
    settings = {key: value for key, value in settings_of(book).items() if value is not None}
    lines = [
        f'  "{key}": {json.dumps(value, default=datetime.isoformat)},\n'
        for key, value in ({"format": FORMAT if book.features else 1} | settings).items()
    ]
    jobs = ",\n".join(f"    {json.dumps(dict(zip(header, row, strict=True)))}" for row in rows)
    return f'{{\n{"".join(lines)}  "jobs": [\n{jobs}\n  ]\n}}\n'


def _workbook(book: Instance) -> bytes:
    import openpyxl

    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("Orders")
    sheet.freeze_panes = "A2"
    for letter in "BCFGHIJ":
        sheet.column_dimensions[letter].width = 20
    for row in _rows(book):
        sheet.append(row)
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()

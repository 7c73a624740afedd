"""Generated order books out: the five plain columns, with names and whole numbers of our own making."""

import io
import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from negsched.errors import InputError
from negsched.model.instance import COLUMNS, Instance

FIELDS = COLUMNS[:5]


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
    return "".join(separator.join(map(str, row)) + "\n" for row in (FIELDS, *_rows(book)))


def _rows(book: Instance) -> Iterator[tuple[object, ...]]:
    return zip(*(getattr(book, name) for name in FIELDS), strict=True)


def _json_book(book: Instance) -> str:
    jobs = ",\n".join(f"    {json.dumps(dict(zip(FIELDS, row, strict=True)))}" for row in _rows(book))
    return f'{{\n  "format": 1,\n  "jobs": [\n{jobs}\n  ]\n}}\n'


def _workbook(book: Instance) -> bytes:
    import openpyxl

    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("Orders")
    sheet.freeze_panes = "A2"
    for letter in "BC":
        sheet.column_dimensions[letter].width = 20
    for row in (FIELDS, *_rows(book)):
        sheet.append(row)
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()

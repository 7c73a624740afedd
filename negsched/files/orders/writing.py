"""Shop files out, and generated order books, with names and whole numbers of our own making."""

import io
import json
import os
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from negsched.errors import InputError
from negsched.files.atomic import write_whole
from negsched.files.orders.options import FORMAT, Settings
from negsched.files.shop_file import KEYS, settings_of, shop_file_text
from negsched.files.tables.table import Table
from negsched.model.instance import COLUMNS, SHOP_COLUMNS, Instance
from negsched.model.options import BASELINES


def save_shop(path: str | os.PathLike[str], **settings: Any) -> None:
    """Write a shop file, for `read` to take as `shop`.

    The settings are the keywords of `read`, the two rates, and `distributors` as in Shop. They override
    those of a `shop` among them.
    """
    if unknown := [key for key in settings if key not in (*KEYS, "shop")]:
        raise TypeError(f"save_shop() got an unexpected keyword argument {unknown[0]!r}")
    given = Settings(settings.pop("shop", None), settings)
    options = given.options(Table("", []))
    stated = {key: given.get(key) for key in ("time_unit", "sheet", "date_order", "decimal", "encoding")}
    stated |= {"start": options.start, "columns": given.by_field("columns"), "units": given.by_field("units")}
    stated |= options.rates | options.shop.to_dict() | {"distributors": options.shop.distributors}
    if zone := getattr(options.start and options.start.tzinfo, "key", None):
        stated["time_zone"] = zone
    if options.start and stated.get("time_zone") and not options.start.fold:
        stated["start"] = options.start.replace(tzinfo=None)
    if (plan := options.shop.baseline) not in BASELINES:
        stated["baseline"] = _seen_from(Path(path).expanduser().parent, Path(plan).expanduser())
    write_whole(path, shop_file_text(stated))


def _seen_from(folder: Path, path: Path) -> str:
    path, folder = path.resolve(), folder.resolve()
    return f"./{path.relative_to(folder).as_posix()}" if path.is_relative_to(folder) else str(path)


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

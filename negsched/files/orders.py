"""Order books in."""

import csv
from datetime import datetime
from pathlib import Path
from typing import Any

from negsched.model.instance import Instance

_FIELDS = ("manufacturer_time", "distributor_time", "due", "weight", "job")


def read(source: Any, **options: Any) -> Instance:
    """Read an order book."""
    return _read(source, (), **options)


def read_firm(source: Any, firm: str, **options: Any) -> Instance:
    """Read one firm's columns, and fill the other's with 0."""
    return _read(source, _FIELDS[1:4] if firm == "manufacturer" else _FIELDS[:1], **options)


def _read(
    source: Any, zeros: tuple[str, ...], start: Any = None, time_unit: Any = None, **_: Any
) -> Instance:
    header, *rows = csv.reader(Path(source).read_text("utf-8-sig").splitlines())
    columns: dict[str, Any] = dict(zip(header, zip(*rows, strict=True), strict=True))
    columns |= {name: [0] * len(rows) for name in zeros}
    own = {name: columns.pop(name) for name in _FIELDS if name in columns}
    start = datetime.fromisoformat(start) if isinstance(start, str) else start
    return Instance(**own, extra=columns, source=str(source), start=start, time_unit=time_unit)

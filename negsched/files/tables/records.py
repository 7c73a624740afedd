"""JSON, data frames, and Python's own lists and mappings."""

import json
import numbers
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Sized
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from negsched.errors import InputError
from negsched.files.tables.envelopes import HeaderScore, unwrapped
from negsched.files.tables.table import (
    MAX_CELLS,
    MAX_ROWS,
    TOO_MANY_CELLS,
    TOO_MANY_ROWS,
    Cell,
    Table,
    quoted,
)

_SHAPES = 'a list of jobs, {"jobs": [...]}, or a list of values for each column'


def json_table(name: str, text: str, header_score: HeaderScore) -> Table:
    table = Table(name, [], keyed=True)
    try:
        _fill(table, unwrapped(table, _parsed(text), header_score))
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise table.error(f"{place}: not valid JSON: {error.msg.lower()}{_json_hint(error)}") from None
    except RecursionError:
        raise table.error("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError as error:
        raise table.error(f"not valid JSON: {str(error).partition(';')[0]}") from None
    return table


def records_table(source: Any, header_score: HeaderScore) -> Table:
    """Read a data frame through its own methods, so that no data frame library is ever imported."""
    is_frame = hasattr(source, "columns") or getattr(getattr(source, "dtype", None), "names", None)
    table = Table("the data frame" if is_frame else "the data", [], keyed=True)
    if not is_frame:
        _fill(table, unwrapped(table, source, header_score))
    elif not isinstance(source, Sized):
        raise table.error("a lazy frame has no rows yet; collect it first")
    elif len(source) > MAX_ROWS:
        raise table.error(TOO_MANY_ROWS)
    else:
        _fill_columns(table, _frame_columns(source))
    return table


def _parsed(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        lines = [line for line in text.split("\n") if line.strip()]
        if error.msg != "Extra data" or not all(line.rstrip().endswith("}") for line in lines):
            raise
    return json.loads(f"[{','.join(lines)}]", object_pairs_hook=_unique_keys)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"one object has the key {quoted(key)} twice")
    return found


def _json_hint(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if after.startswith(("//", "/*", "#")):
        return " (JSON allows no comments)"
    if before.endswith(",") and after.startswith(("]", "}")):
        return " (JSON allows no comma after the last item)"
    return ""


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _fill(table: Table, content: Any) -> None:
    if _is_list(content):
        return _fill_rows(table, list(content))
    if not isinstance(content, Mapping):
        raise table.error(f"expected {_SHAPES}, not {quoted(str(content))}")
    columns = {key: value for key, value in content.items() if _is_list(value)}
    if content and all(isinstance(value, Mapping) for value in content.values()):
        # pandas writes each column as an object with the row labels for keys.
        labels = dict.fromkeys(label for column in content.values() for label in column)
        if len(labels) * len(content) > MAX_CELLS:
            raise table.error(TOO_MANY_CELLS)
        columns = {key: [column.get(label) for label in labels] for key, column in content.items()}
    table.settings |= {str(key): value for key, value in content.items() if key not in columns}
    if not columns and "format" not in content:  # An unknown format is for the caller to name.
        raise table.error(f"there are no jobs; expected {_SHAPES}")
    return _fill_columns(table, columns.items())


def _fill_rows(table: Table, records: list[Any]) -> None:
    if len(records) > MAX_ROWS:
        raise table.error(TOO_MANY_ROWS)
    if not records:
        raise table.error("there are no jobs")
    if all(map(_is_list, records)):
        table.keyed = False
        table.rows = [_row(map(cell_of, record)) for record in records]
        return
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise table.error(f"row {number}: a job must be an object with keys, not {quoted(str(record))}")
    keys = dict.fromkeys(key for record in records for key in record)
    if len(keys) * len(records) > MAX_CELLS:
        raise table.error(TOO_MANY_CELLS)
    _fill_columns(table, [(key, [record.get(key) for record in records]) for key in keys])


def _fill_columns(table: Table, named: Iterable[tuple[Any, Any]]) -> None:
    header: list[Cell] = []
    columns: list[list[Cell]] = []
    for key, values in named:
        header.append(cell_of(" ".join(map(str, key)) if isinstance(key, tuple) else key))
        columns.append(_column(values))
        if len(columns[-1]) != len(columns[0]):
            raise table.error(
                f"column {quoted(header[-1])} has {len(columns[-1])} values "
                f"but column {quoted(header[0])} has {len(columns[0])}"
            )
    table.rows = [header, *map(_row, zip(*columns, strict=True))]


def _row(cells: Iterable[Cell]) -> Sequence[Cell]:
    row = tuple(cells)
    return row if row.count("") < len(row) else ()


def _frame_columns(frame: Any) -> Iterable[tuple[Any, Any]]:
    if hasattr(frame, "to_pydict"):
        return list(frame.to_pydict().items())
    if not hasattr(frame, "iloc"):
        return [(name, frame[name]) for name in getattr(frame, "columns", None) or frame.dtype.names]
    index = frame.index
    labels = [
        (name or "index", index.get_level_values(level))
        for level, name in enumerate(index.names)
        if name not in frame.columns and (name or index.inferred_type == "string")
    ]
    return [*labels, *frame.items()]


def _column(values: Any) -> list[Cell]:
    if str(getattr(values, "dtype", "")).lower() in ("float32", "float16"):
        # Widening would turn 0.1 into 0.10000000149.
        values = [float(str(value)) for value in np.asarray(values, np.float32)]
    cells = [cell_of(value) for value in values]
    moments = [cell for cell in cells if isinstance(cell, datetime)]
    if moments and hasattr(values, "dtype") and all(moment.time() == time() for moment in moments):
        # Data frames have no other way to hold plain dates.
        return [cell.date() if isinstance(cell, datetime) else cell for cell in cells]
    return cells


def cell_of(value: Any) -> Cell:
    """Return any Python value as a cell."""
    if type(value) is int or (type(value) is float and value == value):
        return value
    if type(value) is str and value.isascii():
        return value.strip()
    if isinstance(value, str):
        return str(value).strip().encode(errors="replace").decode()
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, np.datetime64 | np.timedelta64):
        return cell_of(value.astype(f"{value.dtype.kind}8[us]").item())
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, float | np.floating):
        return "" if value != value else float(str(value))
    if isinstance(value, time):
        return datetime.combine(date.min, value, None) - datetime.min
    if isinstance(value, datetime) and value.fold and (offset := value.utcoffset()) is not None:
        return value.astimezone(timezone(offset))  # Otherwise it would equal the hour before.
    if isinstance(value, Decimal | Fraction | date | timedelta):
        return value
    return json.dumps(value, default=str) if isinstance(value, dict | list) else str(value)

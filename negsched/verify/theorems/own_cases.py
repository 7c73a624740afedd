"""The user's own cases of the deadline problem, from lists or from a file."""

import csv
import io
import json
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path

import numpy as np

from negsched.errors import InputError
from negsched.files.formats import format_fault
from negsched.model.numbers import NEVER, Exact, NumberLike, common_unit, exact, in_units
from negsched.verify.theorems.cases import MAX_JOBS, Case
from negsched.verify.theorems.finding import FINDING_FORMAT

OwnCases = str | os.PathLike[str] | Iterable[tuple[Iterable[NumberLike], Iterable[NumberLike]]]
"""A CSV or JSON file, or pairs of times and deadlines."""


def own_cases(source: OwnCases) -> list[Case]:
    if isinstance(source, str | os.PathLike):
        name, text = f"{source}: ", _text(Path(source))
        is_json = text.lstrip().startswith(("[", "{"))
        cases = _from_json(name, text) if is_json else _from_csv(name, text)
    else:
        name, cases = "", [_case(f"case {number}", pair) for number, pair in enumerate(source, 1)]
    if not cases:
        raise InputError(f"{name}there are no cases")
    return cases


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: this is not CSV or JSON text in UTF-8") from None


def _from_json(name: str, text: str) -> list[Case]:
    try:
        document = json.loads(text, parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}this is not valid JSON: {error}") from None
    if isinstance(document, Mapping):
        if fault := format_fault(document.get("format", FINDING_FORMAT), FINDING_FORMAT):
            raise InputError(f"{name}{fault}")
        document = [document.get("counterexample", document)]
    cases = []
    for number, entry in enumerate(document, 1):
        if not (isinstance(entry, Mapping) and {"times", "deadlines"} <= entry.keys()):
            raise InputError(f'{name}case {number} needs the keys "times" and "deadlines"')
        cases.append(_case(f"{name}case {number}", (entry["times"], entry["deadlines"])))
    return cases


def _from_csv(name: str, text: str) -> list[Case]:
    first_line = text.partition("\n")[0]
    try:
        rows = list(csv.reader(io.StringIO(text), delimiter=max(",;\t", key=first_line.count)))
    except csv.Error as error:
        raise InputError(f"{name}this is not valid CSV: {error}") from None
    header = [cell.strip().lower().removesuffix("s") for cell in rows[0]] if rows else []
    if not {"time", "deadline"} <= set(header):
        raise InputError(f"{name}row 1 must name the columns time and deadline, and may add case")
    pairs: dict[str, tuple[list[Exact], list[Exact]]] = {}
    for number, row in enumerate(rows[1:], 2):
        if "".join(row).strip():
            cells = dict(zip(header, row, strict=False))
            pair = pairs.setdefault(cells.get("case", "1").strip(), ([], []))
            for column, values in zip(("time", "deadline"), pair, strict=True):
                place = f"{name}row {number}, column {column}"
                values.append(_number(place, cells.get(column, ""), signed=column == "deadline"))
    return [_case(f"{name}case {label!r}", pair) for label, pair in pairs.items()]


def _number(place: str, value: object, signed: bool) -> Exact:
    try:
        number = exact(value)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    if number < 0 and not signed:
        raise InputError(f"{place}: {value} is negative")
    return number


def _case(name: str, pair: object) -> Case:
    columns = list(pair) if isinstance(pair, Iterable) else []
    if len(columns) != 2 or any(isinstance(each, str) or not isinstance(each, Iterable) for each in columns):
        raise InputError(f"{name} must be a list of times and a list of deadlines")
    times = [_number(f"{name}, time {job}", each, False) for job, each in enumerate(columns[0], 1)]
    deadlines = [_number(f"{name}, deadline {job}", each, True) for job, each in enumerate(columns[1], 1)]
    if len(times) != len(deadlines):
        raise InputError(f"{name} has {len(times)} times but {len(deadlines)} deadlines")
    if not 1 <= len(times) <= MAX_JOBS:
        raise InputError(f"{name} has {len(times):,} jobs; it needs from 1 to {MAX_JOBS:,}")
    unit = common_unit([*times, *deadlines])
    whole_times, whole_deadlines = in_units(times, unit), in_units(deadlines, unit)
    if max(len(times) * sum(whole_times), *map(abs, whole_deadlines)) >= NEVER:
        raise InputError(f"{name} would overflow 64 bits when counted exactly; use fewer digits")
    return Case(np.array(whole_times, np.int64), np.array(whole_deadlines, np.int64), unit)

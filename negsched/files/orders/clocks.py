"""A day whose time of day, or whose time zone, stands in a column of its own."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from negsched.files.orders.companions import free_columns
from negsched.files.orders.headers import key_of, meaning, unit_in_header
from negsched.files.orders.layout import Layout
from negsched.files.orders.rows import Body
from negsched.files.orders.vocabulary import DUE, MADE, MOMENTS, SET_UP_WORDS
from negsched.files.tables.table import Cell, text_of
from negsched.files.values.dates import is_date
from negsched.files.values.spellings import split, time_of_day
from negsched.files.values.zones import is_zone

_TIME_OF_DAY = re.compile(
    r"(?:due|delivery|release|liefer)?(?:time|at|by|hour|cutoff|(?:uhr)?zeit|heure|hora|ora|tijd|时间)"
    r"(?:ofday|due|d[ei](?:livraison|entrega|consegna))?"
)
_OTHER_EVENT = re.compile("open|order|start|creat|enter|book|chang|updat")
_ZONE = re.compile(r".*(?:timezone|zeitzone|fuseau|zonahoraria|时区).*|tz|zone|(?:utc)?offset")


def join_times_of_day(layout: Layout, body: Body) -> None:
    """Put each day, its time and its zone together in the day's column."""
    for name in filter(layout.candidates.__contains__, MOMENTS):
        rivals = layout.candidates[name]
        dated = [column for column in rivals if _is_dated(body, column)]
        if len(dated) != 1:
            continue
        layout.candidates[name] = dated
        found = layout.added.get(name) or _clock_columns(layout, body, name, rivals)
        days = {cell: _day(cell) for cell in set(body[name])} if len(found) == 1 else {}
        if days and None not in days.values():
            layout.added[name], key = found, key_of(layout.headers[found[0]])
            clocks = {cell: clock_in(cell, _is_due(DUE, key)) or cell for cell in set(body.columns[found[0]])}
            pairs = zip(body[name], body.columns[found[0]], strict=True)
            body.columns[dated[0]] = [
                f"{days[day]} {clocks[at]}".strip() if day != "" else "" for day, at in pairs
            ]
            rivals = [column for column in rivals if column != found[0]]
        elif name in layout.added:
            raise layout.table.error(f"{name} takes a column of days and one of times of day, in that order")
        _join_zone(layout, body, name)
        layout.candidates[name] = rivals


def _clock_columns(layout: Layout, body: Body, name: str, rivals: Sequence[int]) -> list[int]:
    own, found, unsure = layout.column(name), [], []
    for column, key, sample in free_columns(layout, body):
        is_named = column in rivals or _is_due(name, key)
        if not all(clock_in(cell, _is_due(DUE, key)) for cell in sample):
            continue
        has_unit = unit_in_header(layout.headers[column], MADE, False).seconds and not _TIME_OF_DAY.fullmatch(
            key
        )
        is_length = has_unit or re.search(SET_UP_WORDS, key)
        if not is_named and (is_length or (column != own + 1 and column and _is_dated(body, column - 1))):
            continue
        by_day = max(clock_in(cell) for cell in sample) >= "05" and all(":" in str(cell) for cell in sample)
        if is_named or (_TIME_OF_DAY.fullmatch(key) and (column == own + 1 or (by_day and name == DUE))):
            found.append(column)
        elif by_day and column == own + 1 and not _OTHER_EVENT.search(key):
            unsure.append(column)
        elif not layout.headers[column] and all(re.search("[:hm]", text_of(cell).lower()) for cell in sample):
            unsure += [column] * (abs(column - own) == 1 or (by_day and name == DUE))
    if unsure and not found and is_day(body[name][0]):
        question = layout.adding(name, unsure[:1])
        doubt = (
            f"{layout.label(unsure[0])} may be the time of day of column {layout.label(own)}: "
            f"join them with {layout.taking(name, question.choices[0])}"
        )
        if name not in layout.chosen:
            raise layout.table.error(
                f"column {doubt}, or take whole days with {layout.taking(name, own)}", question
            )
        if not layout.headers[own]:  # Its number had to be given, so that was no answer.
            layout.offers.append(question)
            layout.table.notes.append(f"Column {doubt}.")
    return found


def _join_zone(layout: Layout, body: Body, name: str) -> None:
    for column, key, sample in free_columns(layout, body):
        if _ZONE.fullmatch(key) and all(is_zone(text_of(cell).lower()) for cell in sample):
            pairs = zip(body[name], body.columns[column], strict=True)
            body.columns[layout.column(name)] = [_in_zone(cell, zone) for cell, zone in pairs]
            layout.table.notes.append(
                f"Took the time zone of {layout.label(name)} from {layout.label(column)}."
            )
            return


def _in_zone(cell: Cell, zone: Cell) -> Cell:
    clock = time_of_day(split(text_of(cell))[1])
    return f"{cell} {zone}".strip() if clock and not clock[1] else cell


def is_day(cell: Cell) -> bool:
    return is_date(cell) and _day(cell) is not None


def clock_in(cell: Cell, packed: bool = False) -> str:
    """Return a time of day as text, or "". If `packed`, 1800 is one too."""
    text = text_of(cell).lower().removeprefix("1899-12-30 ").removeprefix("1900-01-01 ")
    if packed and text.isdecimal() and len(text) <= 6:
        digits = text.zfill(4 if len(text) < 5 else 6)
        text = ":".join(re.findall("..", digits)) if len(text) > 2 or not int(text) else ""
    elif not re.search(r"[:hm]|\.\d\d", text):
        return ""
    found = time_of_day(text)
    return "" if found is None else f"{found[0]!s:0>8} {found[1]}".replace("1 day, 0", "24").strip()


def _is_dated(body: Body, column: int) -> bool:
    return any(map(is_date, body.columns[column][:20]))


def _is_due(name: str, key: str) -> bool:
    return name == DUE and (known := meaning(key)) is not None and known.field == DUE


def _day(cell: Cell) -> str | None:
    """Return a cell's day, unless it has a time other than midnight."""
    day, clock = split(cell.isoformat() if isinstance(cell, date) else text_of(cell))
    return day if not clock or time_of_day(clock) == (timedelta(), "") else None

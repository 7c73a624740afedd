"""Dates in disguise: as numbers, as a database's stand-in for none, or with day and month swapped."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import partial

from negsched.files.tables.table import Cell, text_of
from negsched.files.values.spellings import readings, split
from negsched.model.numbers import Exact

_NEAR_DAYS = 730
_OUR_TIMES = range(2015, 2100)
_NO_DATE = re.compile(
    r"(?:0+|9+)(?:[-/.](?:0+|9+)){2}(?:[ T][0:.]+)?|0|0{6,8}|9{6,8}|99991231|31129999|991231"
    r"|(?:0?1[-/.]0?0|0?0[-/.]0?1)[-/.]1900(?: [0:]+)?|0:00:00"
)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def is_placeholder(cell: Cell) -> bool:
    """Say whether this is what programs write for no date: the first or last day of a far year, or zeros."""
    if not isinstance(cell, date):
        return bool(_NO_DATE.fullmatch(text_of(cell)))
    edge = (cell.month, cell.day) in ((1, 1), (12, 30), (12, 31)) or (cell.year, cell.month) == (2079, 6)
    return cell.year == 9_999 or (edge and not 2001 < cell.year < 2039)


def _serial(number: Exact) -> date:
    moment = datetime(1899, 12, 30) + timedelta(seconds=round(number * 86_400))
    return moment if number % 1 else moment.date()


def _digits(pattern: str, width: int, number: Exact, century: int = 0) -> date:
    text = str(number - century).zfill(width)
    if len(text) != width or not text.isdigit() or number < 10 ** (width - 2):
        raise ValueError
    moment = datetime.strptime(text, pattern)
    if moment.strftime(pattern) != text:
        raise ValueError
    return moment if "%H" in pattern else moment.date()


def _since_1970(per_second: int, number: Exact) -> date:
    return _EPOCH + timedelta(microseconds=number * 1_000_000 // per_second)


_CODES: list[tuple[str, Callable[[Exact], date]]] = [
    ("ymd", _serial),
    *(
        (order, partial(_digits, "".join(f"%{part}" for part in order).replace("y", year), width))
        for order in ("ymd", "dmy", "mdy")
        for year, width in (("Y", 8), ("y", 6))
    ),
    ("ymd", partial(_digits, "%Y%m%d%H%M", 12)),
    ("ymd", partial(_digits, "%Y%m%d%H%M%S", 14)),
    ("ymd", partial(_digits, "%Y%j", 7)),
    ("ymd", partial(_digits, "%y%m%d", 6, century=10**6)),  # IBM i
    ("ymd", partial(_digits, "%y%j", 5, century=10**5)),  # JD Edwards
    *(("ymd", partial(_since_1970, 1_000**power)) for power in range(4)),
]


def coded_dates(
    cells: Sequence[Cell], number: Callable[[Cell], Exact], near: date | None, order: str | None
) -> list[tuple[str, dict[Cell, date]]]:
    """Return each way to read numbers as dates that puts them all in one period, with its order."""
    found: list[tuple[str, dict[Cell, date]]] = []
    for own_order, code in _CODES:
        dates = _decoded(cells, number, code, near)
        if dates and dates not in (each for _, each in found):
            found.append((own_order, dates))
    return [each for each in found if each[0] == order] or found


def _decoded(
    cells: Sequence[Cell], number: Callable[[Cell], Exact], code: Callable[[Exact], date], near: date | None
) -> dict[Cell, date]:
    dates: dict[Cell, date] = {}
    for cell in cells:
        try:
            day = dates[cell] = (
                date.max if not isinstance(cell, date) and is_placeholder(cell) else code(number(cell))
            )
        except (ValueError, OverflowError):
            return {}
        if day != date.max:
            near = near or day
            if abs(day.toordinal() - near.toordinal()) > _NEAR_DAYS or near.year not in _OUR_TIMES:
                return {}
    return dates if set(dates.values()) != {date.max} else {}


def swapped_dates(cells: Sequence[Cell], read: Callable[[Cell], date]) -> dict[Cell, date]:
    """Return the right dates for those that a spreadsheet of another country turned round.

    It converts what it can, which is the days up to the 12th, and leaves the others as text.
    """
    converted: dict[Cell, date] = {}
    left = []
    for cell in cells:
        try:
            day = read(cell)
        except ValueError:
            return {}
        is_text = isinstance(cell, str) and "" not in readings(split(cell)[0])
        if is_text != (day.day > 12):
            return {}
        if is_text:
            left.append(day.toordinal())
        else:
            converted[cell] = day
    turned = {cell: day.replace(month=day.day, day=day.month) for cell, day in converted.items()}

    def spread(days: dict[Cell, date]) -> int:
        return sum(
            min(abs(day.toordinal() - each) for each in (min(left), max(left))) for day in days.values()
        )

    is_closer = left and spread(turned) < spread(converted)
    return {cell: day for cell, day in turned.items() if day != converted[cell]} if is_closer else {}

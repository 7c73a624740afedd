"""Columns that change what a taken one means: its unit, its time of day, a quantity, a set-up time."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from negsched.errors import Question
from negsched.files.orders.headers import key_of, look_alike, meaning, unit_in_header, words
from negsched.files.orders.layout import Layout
from negsched.files.orders.rows import Body
from negsched.files.orders.vocabulary import DUE, LENGTHS, MADE, MOMENTS, MONEY, SHIPPED, WEIGHT
from negsched.files.tables.table import Cell, field_setting, text_of
from negsched.files.values.dates import is_date
from negsched.files.values.spellings import split, time_of_day
from negsched.files.values.units import unit_of

_UNIT = re.compile(
    r"(.*?)(?:units?(?:of(?:measure|time))?|uom|einheit|unite|unidad|unita|eenheid|单位)(.*)|u?me?"
)
_CURRENCY = re.compile(r".*(?:currency|wahrung|devise|moneda|valuta|币种|货币).*|curr?|ccy")
_QUANTITY = re.compile(
    r"(?:order(?:ed)?|job|total|planned|auftrags|bestell|订单)?(?:qty|quantity|quantite|quantita|quantidade|cantidad"
    r"|menge|stuckzahl|stuck|anzahl|aantal|antal|ilosc|pcs|pieces|units|(?:lot|batch)size|losgrosse|数量|件数"
    r"|количество)(?:ordered|pcs)?"
)
_SET_UP = re.compile(
    r"setup|changeover|makeready|teardown|^prep(?:aration)?(?:time)?$|rust(?:zeit|en)|ruestzeit|reglage"
    r"|(?:temps|tiempo)depreparac?t?ion|attrezzaggio|omstel|(?:准备|换型|换模|调机)(?:时间|工时)|段取"
)
_TIME_OF_DAY = re.compile(
    r"(?:due|delivery|release)?(?:time|at|by)(?:ofday|due)?|uhrzeit|zeit|heure|hora|ora|tijd|时间"
)
_SAMPLE = 1_000


def free_columns(layout: Layout, body: Body) -> Iterator[tuple[int, str, list[Cell]]]:
    """Yield each column that is not taken, with its header's key and its first distinct cells."""
    taken = layout.taken()
    for column, cells in enumerate(body.columns):
        if column not in taken and (
            sample := [cell for cell in dict.fromkeys(cells[:_SAMPLE]) if cell != ""]
        ):
            yield column, key_of(layout.headers[column]), sample


def unit_columns(layout: Layout, body: Body) -> dict[str, int]:
    """Return, by field, the column that gives each row's unit or currency."""
    at = {layout.column(name): name for name in layout.candidates}
    times = [name for name in (*LENGTHS, *MOMENTS) if name in layout.candidates]
    times = [name for name in times if not any(map(is_date, body[name][:20]))]
    bare = [name for name in times if not layout.unit(name, layout.column(name)).seconds]
    found: dict[str, int] = {}
    apart = []
    for column, key, sample in free_columns(layout, body):
        named, left = _UNIT.fullmatch(key), at.get(column - 1)
        if len(sample) > 20 or not all(isinstance(cell, str) and len(cell) < 20 for cell in sample):
            continue
        if _CURRENCY.fullmatch(key) and left in MONEY:
            found[str(left)] = column
        if not (named or (left and not key)):
            continue
        units = [unit_of(str(cell)) for cell in sample]
        is_time = any(unit.of_a_time().seconds or unit.irregular for unit in units)
        owner = meaning(named[1] or named[2] or "") if named else None
        if owner and owner.field in (*times, WEIGHT) and owner.field in layout.candidates:
            found |= {owner.field: column} if is_time or any(unit.measure for unit in units) else {}
        elif left == WEIGHT and any(unit.currency or unit.measure == "a mass" for unit in units):
            found[WEIGHT] = column
        elif is_time and left in times and (left in bare or not bare):
            before = column - 1
            while at.get(before) == left or at.get(before) in bare:
                found.setdefault(at[before], column)
                before -= 1
        elif is_time:
            apart.append(column)
        elif left in bare and all(unit.measure or unit.currency for unit in units):
            found[str(left)] = column
    for column in apart:  # It stands before its column, or speaks for all.
        after = at.get(column + 1)
        owners = [after] if after in bare and len(apart) + len(found) > 1 else bare
        found = {str(name): column for name in owners} | found
    return found


def quantity_columns(layout: Layout, body: Body) -> list[int]:
    return [
        at
        for at, key, sample in free_columns(layout, body)
        if _QUANTITY.fullmatch(key) and _has_numbers(sample)
    ]


def join_times_of_day(layout: Layout, body: Body) -> None:
    """Where a day and its time have a column each, put them together in the day's."""
    for name in filter(layout.candidates.__contains__, MOMENTS):
        rivals = layout.candidates[name]
        dated = [column for column in rivals if any(map(is_date, body.columns[column][:20]))]
        if len(dated) != 1:
            continue
        layout.candidates[name] = dated
        found = layout.added.get(name) or [
            column
            for column, key, sample in free_columns(layout, body)
            if (
                column in rivals
                or (column == dated[0] + 1 and _TIME_OF_DAY.fullmatch(key))
                or _is_due(name, key)
            )
            and all(_clock(cell, key) for cell in sample)
        ]
        days = {cell: _day(cell) for cell in body[name]} if len(found) == 1 else {}
        if days and None not in days.values():
            layout.added[name], key = found, key_of(layout.headers[found[0]])
            pairs = zip(body[name], body.columns[found[0]], strict=True)
            body.columns[dated[0]] = [
                f"{days[day]} {_clock(clock, key) or clock}".strip() if day != "" else ""
                for day, clock in pairs
            ]
            rivals = [column for column in rivals if column != found[0]]
        elif name in layout.added:
            raise layout.table.error(f"{name} takes a column of days and one of times of day, in that order")
        layout.candidates[name] = rivals


def ask_about_neighbours(layout: Layout, body: Body) -> None:
    """Refuse a time that may be only part of the work, or no work at all."""
    if MADE in layout.candidates and MADE not in layout.chosen:
        _ask_about_set_up(layout, body)
    stated = [name for name in (MADE, SHIPPED) if name in layout.candidates and _unit(layout, name)]
    for name in (MADE, SHIPPED):
        if name not in layout.candidates or not layout.doubt(name) or name in stated:
            continue
        column, cells = layout.column(name), set(body[name][:_SAMPLE])
        if DUE in layout.candidates and column == layout.column(DUE) + 1 and _is_day(body[DUE][0]):
            if all(_clock(cell, "") and _clock(cell, "") >= "05" for cell in cells):
                raise layout.table.error(
                    f"{layout.label(name)} may be the time of day of {layout.label(DUE)}; if it is {name}, "
                    f"give {layout.taking(name, column)}, and otherwise name that column",
                    layout.question(name),
                )
        elif stated and not any(":" in str(cell) for cell in cells):
            for other, _, sample in free_columns(layout, body):
                header = layout.headers[other]
                is_new = not (meaning(header) or look_alike(header) or _SET_UP.search(key_of(header)))
                if (
                    is_new
                    and layout.unit(name, other).seconds == _unit(layout, stated[0])
                    and _has_numbers(sample)
                ):
                    raise layout.table.error(
                        f"{layout.label(name)} names no unit of time, but {layout.label(other)} does; "
                        f"choose with {layout.taking(name, other)} or {layout.taking(name, column)}",
                        layout.question(name, (other, column)),
                    )


def _ask_about_set_up(layout: Layout, body: Body) -> None:
    own = layout.column(MADE)
    if re.search("total|incl|gesamt|setup|总", "".join(words(layout.headers[own]))):
        return
    parts = [
        column
        for column, key, sample in free_columns(layout, body)
        if _SET_UP.search(key)
        and not re.search(r"(?:id|no|code|group|family|class|type|key|date)$", key)
        and _has_numbers(sample)
        and not unit_in_header(layout.headers[column], MADE).other_than_time()
    ]
    if parts:
        both = "+".join(str(column + 1) for column in (own, *parts))
        names = " + ".join(map(layout.header, (own, *parts)))
        raise layout.table.error(
            f"{layout.label(parts[0])} stands beside {layout.label(MADE)}: add them up with "
            f"{field_setting('columns', MADE, both)}, or leave it out with {layout.taking(MADE, own)}",
            Question("columns", (both, own + 1), MADE, layout.header(parts[0]), (names, layout.header(own))),
        )


def _unit(layout: Layout, name: str) -> object:
    return layout.unit(name, layout.column(name)).seconds


def _is_due(name: str, key: str) -> bool:
    return name == DUE and (known := meaning(key)) is not None and known.field == DUE


def _has_numbers(sample: Sequence[Cell]) -> bool:
    return any(re.match(r"[0:.,]*[1-9]", text_of(cell)) and not is_date(cell) for cell in sample)


def _is_day(cell: Cell) -> bool:
    return is_date(cell) and _day(cell) is not None


def _day(cell: Cell) -> str | None:
    """Return a cell's day, unless it has a time other than midnight."""
    day, clock = split(cell.isoformat() if isinstance(cell, date) else text_of(cell))
    return day if not clock or time_of_day(clock) == (timedelta(), "") else None


def _clock(cell: Cell, key: str) -> str:
    """Return a time of day as text, or "". Under a due time's header, 1800 is one too."""
    text = text_of(cell).lower().removeprefix("1899-12-30 ").removeprefix("1900-01-01 ")
    if _is_due(DUE, key) and text.isdigit() and len(text) <= 6:
        text = (
            ":".join(re.findall("..", text.zfill(4 if len(text) < 5 else 6)))
            if len(text) > 2 or not int(text)
            else ""
        )
    elif not re.search(r"[:hm]|\.\d\d", text):
        return ""
    found = time_of_day(text)
    return "" if found is None else f"{found[0]!s:0>8} {found[1]}".replace("1 day, 0", "24").strip()

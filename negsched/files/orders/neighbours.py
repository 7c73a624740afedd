"""Columns that are not taken, and cast doubt on those that are."""

import re
from collections.abc import Iterator, Sequence

from negsched.files.orders.clocks import clock_in, is_day
from negsched.files.orders.companions import free_columns, has_numbers, may_be_mass
from negsched.files.orders.headers import look_alike, meaning, words
from negsched.files.orders.layout import Layout
from negsched.files.orders.rows import Body
from negsched.files.orders.vocabulary import DUE, LENGTHS, MADE, PENALTY_WORDS, SET_UP_WORDS, SHIPPED, WEIGHT
from negsched.files.tables.table import text_of

_SAMPLE = 1_000
_NO_AMOUNT = re.compile(r"(?:(?<!t)id|no|code|group|family|class|type|key|date|clause)$")
_OF_A_PARCEL = re.compile(
    "volum|^(?:length|width|height|lange|breite|hohe)|pallet|palette|^(?:net|gross|tare)"
)
_AT_THE_DISTRIBUTOR = re.compile("load|pack|driv|van|truck|deliver|ship|lade|fahr")
_HEAVY = re.compile(r"[5-9]\d|\d{3}")


def ask_about_neighbours(layout: Layout, body: Body, fields: Sequence[str]) -> None:
    """Refuse a time that may be only part of the work or no work at all, and a doubtful weight."""
    numeric = {
        at: key
        for at, key, sample in free_columns(layout, body)
        if has_numbers(sample) and not _NO_AMOUNT.search(key)
    }
    if MADE in layout.candidates and MADE not in layout.chosen:
        _ask_about_set_up(layout, numeric)
    for name in (MADE, SHIPPED):
        if name in layout.candidates and layout.doubt(name) and not _seconds(layout, name):
            _ask_about_bare_time(layout, body, name, numeric)
    if WEIGHT in fields and WEIGHT not in layout.chosen:
        _ask_about_weight(layout, body, numeric)
    layout.table.notes += _other_times(layout, numeric)


def _ask_about_set_up(layout: Layout, numeric: dict[int, str]) -> None:
    own = layout.column(MADE)
    parts = [
        column
        for column, key in numeric.items()
        if re.search(SET_UP_WORDS, key) and not layout.unit(MADE, column).other_than_time()
    ]
    if parts and not re.search("total|incl|gesamt|setup|总", "".join(words(layout.headers[own]))):
        question = layout.adding(MADE, parts)
        raise layout.table.error(
            f"{layout.label(parts[0])} stands beside {layout.label(MADE)}: add them up with "
            f"{layout.taking(MADE, question.choices[0])}, or leave it out with {layout.taking(MADE, own)}",
            question,
        )


def _ask_about_bare_time(layout: Layout, body: Body, name: str, numeric: dict[int, str]) -> None:
    own, cells = layout.column(name), set(body[name][:_SAMPLE])
    follows_day = DUE in layout.candidates and own == layout.column(DUE) + 1 and is_day(body[DUE][0])
    if follows_day and all(clock_in(cell) >= "05" for cell in cells):
        raise layout.table.error(
            f"{layout.label(name)} may be the time of day of {layout.label(DUE)}; if it is {name}, "
            f"give {layout.taking(name, own)}, and otherwise name that column",
            layout.question(name),
        )
    stated = _seconds(layout, SHIPPED if name == MADE else MADE)
    for other, key in numeric.items() if stated and not any(":" in str(cell) for cell in cells) else ():
        header = layout.headers[other]
        is_new = not (meaning(header) or look_alike(header) or re.search(SET_UP_WORDS, key))
        if is_new and layout.unit(name, other).seconds == stated:
            raise layout.table.error(
                f"{layout.label(name)} names no unit of time, but {layout.label(other)} does; "
                f"choose with {layout.taking(name, other)} or {layout.taking(name, own)}",
                layout.question(name, (other, own)),
            )


def _ask_about_weight(layout: Layout, body: Body, numeric: dict[int, str]) -> None:
    alike = [at for at in numeric if look_alike(layout.headers[at]) == WEIGHT]
    alike = [at for at in alike if (known := meaning(layout.headers[at])) is None or known.field == WEIGHT]
    if WEIGHT not in layout.candidates:
        if penalties := [at for at in alike if re.search(PENALTY_WORDS, numeric[at])]:
            raise layout.table.error(
                f"{layout.label(penalties[0])} looks like a penalty. If it is charged by the time late, give "
                f"{layout.taking(WEIGHT, penalties[0])}; for weights of 1, {layout.taking(WEIGHT, None)}",
                layout.question(WEIGHT, penalties),
            )
        return
    own = layout.column(WEIGHT)
    others = alike or [at for at, key in numeric.items() if _OF_A_PARCEL.search(key)]
    is_bare = may_be_mass(layout) and not layout.unit(WEIGHT, own).says_anything()
    if others and is_bare and any(_HEAVY.match(text_of(cell)) for cell in body[WEIGHT][:_SAMPLE]):
        raise layout.table.error(
            f"beside {layout.label(others[0])}, {layout.label(own)} may be a mass. "
            f"If it is the cost of lateness, give {layout.taking(WEIGHT, own)}; "
            f"if not, {layout.taking(WEIGHT, alike[0] if alike else None)}",
            layout.question(WEIGHT, (own, *alike)),
        )


def _other_times(layout: Layout, numeric: dict[int, str]) -> Iterator[str]:
    """Point out lengths of time, such as cleaning or loading, that the plan leaves out."""
    for column, key in numeric.items():
        header, name = layout.headers[column], SHIPPED if _AT_THE_DISTRIBUTOR.search(key) else MADE
        known = meaning(header)
        if name not in layout.candidates or name in layout.chosen or look_alike(header):
            continue
        if known and known.field in LENGTHS and known.field not in layout.candidates:
            continue
        unit = layout.unit(name, column)
        is_work = known.field in LENGTHS if known else (unit.seconds or 0) <= 3_600
        if unit.seconds and is_work and not unit.other_than_time():
            layout.offers.append(question := layout.adding(name, [column]))
            how = layout.taking(name, question.choices[0])
            yield f"The plan ignores {layout.label(column)}; if that is part of {name}, give {how}."


def _seconds(layout: Layout, name: str) -> object:
    return name in layout.candidates and layout.unit(name, layout.column(name)).seconds

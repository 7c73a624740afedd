"""The search for an order book's layout, and what to say when there is none or more than one."""

import re
from collections.abc import Sequence

from negsched.errors import Question, option
from negsched.files.orders.header_rows import possible_headers, take_unit_row
from negsched.files.orders.headers import meaning, words
from negsched.files.orders.layout import Choices, Layout
from negsched.files.orders.reading import shown_on_error
from negsched.files.orders.vocabulary import (
    ANY_TIME,
    DUE,
    JOB,
    LENGTHS,
    LOOSE,
    MADE,
    MOMENTS,
    NAMES,
    QUANTITY,
    REQUIRED,
    SHIPPED,
)
from negsched.files.tables.table import MAX_COLUMNS, Cell, Table, field_setting, quoted, text_of

_SPACED_NUMBERS = re.compile(r"\d+(?: +\d+)+")
_LISTED_HEADERS = 15
_LAST_RESORT = 9


def header_score(row: Sequence[Cell], choices: Choices) -> int:
    """Count the fields that a row names."""
    if len(row) > MAX_COLUMNS:
        return 0
    headers = [text_of(cell) for cell in row]
    chosen = {name for name, choice in choices.items() if isinstance(choice, str) and _named(headers, choice)}
    return len(chosen | {known.field for known in map(meaning, headers) if known})


def find_layout(tables: list[Table], fields: Sequence[str], choices: Choices) -> Layout:
    """Return the one place that has every required one of `fields`, or say what is missing or in doubt."""
    layouts = [_best_layout(table, fields, choices) for table in tables if any(table.rows)]
    if not layouts:
        raise tables[0].error("there are no jobs: it is empty")
    complete = [layout for layout in layouts if not _missing(layout, fields)]
    complete = [each for each in complete if any(each.table.rows[each.header_row + 1 :])] or complete
    complete = [each for each in complete if not each.table.hidden] or complete
    layout = complete[0] if complete else max(layouts, key=lambda each: len(each.candidates))
    layout.sheets = tuple(table.sheet for table in tables if table.sheet)
    with shown_on_error(layout):
        if len(complete) > 1:
            titles = tuple(each.table.sheet or "" for each in complete)
            raise layout.table.error(
                f"there are also orders on {', '.join(map(quoted, titles[1:]))}; "
                f"choose a sheet with {option('sheet')}",
                Question("sheet", titles),
            )
        _check(layout, fields, choices)
    layout.quantity = layout.candidates.get(QUANTITY, [])
    layout.candidates = {name: layout.candidates[name] for name in fields if name in layout.candidates}
    layout.added = {name: columns for name, columns in layout.added.items() if name in fields}
    return layout


def _best_layout(table: Table, fields: Sequence[str], choices: Choices) -> Layout:
    own_time = MADE if MADE in fields else SHIPPED
    layouts = (_claimed(layout, choices, own_time) for layout in possible_headers(table))
    best = max(
        layouts, key=lambda each: (not _missing(each, fields), len(each.candidates), -each.total_doubt())
    )
    width = max(map(len, table.rows))
    numbered = {
        name: [column]
        for name, choice in choices.items()
        if name not in best.candidates and (column := _position(choice)) is not None and column < width
    }
    if numbered and not best.candidates and not table.keyed:
        best = _above_the_numbers(
            table, [columns[0] for name, columns in numbered.items() if name not in NAMES]
        )
    best.headers += [""] * (width - len(best.headers))
    for name, choice in choices.items():
        if name not in best.candidates and name not in NAMES and (parts := _parts(best.headers, str(choice))):
            numbered[name], best.added[name] = parts[:1], parts[1:]
    for name, columns in best.candidates.items():
        if name not in choices:
            taken = [*numbered.values(), *best.added.values()]
            columns[:] = [column for column in columns if not any(column in each for each in taken)]
    best.candidates = {name: columns for name, columns in best.candidates.items() if columns} | numbered
    best.chosen = choices
    if len(best.candidates.get(JOB, ())) > 1 and best.doubt(JOB) >= LOOSE[JOB]:
        del best.candidates[JOB]
    return best


def _above_the_numbers(table: Table, columns: list[int]) -> Layout:
    """With no header that we know, take the last row before the numbers begin, if there is one."""
    header_row = -1
    for index, row in enumerate(table.rows):
        if any(text_of(row[column])[:1].isdigit() for column in columns if column < len(row)):
            break
        header_row = index if row else header_row
    return Layout(table, header_row, list(map(text_of, table.rows[header_row] if header_row >= 0 else ())))


def _position(choice: str | int | None) -> int | None:
    """Return the index of a column given by number or by letter."""
    text = str(choice).strip()
    if text.isdecimal() and len(text) < 9 and int(text) > 0:
        return int(text) - 1
    return ord(text) - ord("A") if len(text) == 1 and "A" <= text <= "Z" else None


def _parts(headers: list[str], choice: str) -> list[int]:
    """Return the columns of a choice such as "Set-up+Run" or "2+3"."""
    parts = [
        named[0] if len(named := _named(headers, part)) == 1 else _position(part)
        for part in choice.split("+")
    ]
    columns = [part for part in parts if part is not None and part < len(headers)]
    return columns if len(set(columns)) == len(parts) > 1 else []


def _claimed(layout: Layout, choices: Choices, own_time: str) -> Layout:
    """Give each field the columns with the best claim. One in money, distance or mass is never a time."""
    headers, layout.chosen = layout.headers, choices
    for name, choice in choices.items():
        if isinstance(choice, str) and (columns := _named(headers, choice)):
            layout.candidates[name] = columns
    taken = {column for columns in layout.candidates.values() for column in columns}
    known = {at: found for at, header in enumerate(headers) if at not in taken and (found := meaning(header))}
    numeric = [column for column in known if known[column].field not in NAMES]
    take_unit_row(layout, numeric + [layout.column(name) for name in layout.candidates if name not in NAMES])
    claims: dict[str, dict[int, list[int]]] = {}
    for column, (field, doubt, _) in known.items():
        name = own_time if field == ANY_TIME else field
        unit = layout.unit(name, column)
        if field == ANY_TIME:  # Beside "Production (h)", a bare "Time" is rather a time of day.
            doubt += 1 + (
                not unit.seconds and any(each.field == name and each.unit.seconds for each in known.values())
            )
        if name in choices or (name in (*LENGTHS, *MOMENTS) and unit.other_than_time()):
            continue
        claims.setdefault(name, {}).setdefault(doubt + _LAST_RESORT * bool(unit.measure), []).append(column)
    layout.candidates |= {name: claims[name][min(claims[name])] for name in claims}
    return layout


def _named(headers: list[str], choice: str) -> list[int]:
    same = [column for column, header in enumerate(headers) if header == choice.strip()]
    key = "".join(words(choice))
    if same or not key or _position(choice) is not None:
        return [] if choice.strip().isdecimal() else same
    return [column for column, header in enumerate(headers) if "".join(words(header)) == key]


def _missing(layout: Layout, fields: Sequence[str]) -> list[str]:
    return [name for name in fields if name in REQUIRED and name not in layout.candidates]


def _check(layout: Layout, fields: Sequence[str], choices: Choices) -> None:
    table, sheets = layout.table, layout.sheets
    named = [quoted(header) for header in layout.headers if header]
    listed = ", ".join(named[:_LISTED_HEADERS]) + ", ..." * (len(named) > _LISTED_HEADERS)
    place = "" if table.keyed or layout.header_row < 0 else f"row {layout.header_row + 1}: "
    for name in (*fields, QUANTITY):
        if choices.get(name) is not None and name not in layout.candidates:
            given = field_setting("columns", name, choices[name])
            raise table.error(f"{place}{given}: no such column among {listed}", layout.question(name))
    if missing := _missing(layout, fields):
        raise table.error(
            f"{place}missing column{'s' * (len(missing) > 1)} {', '.join(missing)}; found {listed}. "
            + _passed_over(layout, missing)
            + f"Say which to take with {field_setting('columns', missing[0], 'HEADER')} (or its number)"
            + f", or choose another sheet with {option('sheet')}" * (len(sheets) > 1)
            + f". For an OR-Library file give {option('orlib')}"
            * bool(_SPACED_NUMBERS.fullmatch(" ".join(layout.headers).strip())),
            *map(layout.question, missing),
            *[Question("sheet", sheets)] * (len(sheets) > 1),
        )
    owner: dict[int, str] = {}
    for name in filter(layout.candidates.__contains__, fields):
        if name != DUE:  # Its rival may be its time of day, which only the cells show.
            refuse_rivals(layout, name)
        for column in (layout.column(name), *layout.added.get(name, ())):
            if owner.setdefault(column, name) != name:
                cause = f"{layout.label(column)} is given to both {owner[column]} and {name}"
                raise table.error(cause, layout.question(name))


def refuse_rivals(layout: Layout, name: str) -> None:
    if len(columns := layout.candidates[name]) > 1:
        rivals = " and ".join(f"{quoted(layout.headers[each])} (column {each + 1})" for each in columns[:5])
        raise layout.table.error(
            f"ambiguous columns: {rivals} could each be {name}; "
            f"choose with {field_setting('columns', name, 'HEADER')} (or its number)",
            layout.question(name, columns),
        )


def _passed_over(layout: Layout, missing: list[str]) -> str:
    known = ((column, meaning(header)) for column, header in enumerate(layout.headers))
    return "".join(
        f"{layout.label(column)} holds {layout.unit(each.field, column).other_than_time()}, not a time. "
        for column, each in known
        if each and each.field in missing and layout.unit(each.field, column).other_than_time()
    )

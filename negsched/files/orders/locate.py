"""The search for an order book's layout, and what to say when there is none or more than one."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest

from negsched.files.orders.layout import Choices, Layout
from negsched.files.orders.vocabulary import ANY_TIME, DUE, JOB, LOOSE, MADE, SHIPPED, WEIGHT, meaning, words
from negsched.files.tables.table import MAX_COLUMNS, Cell, Table, quoted, text_of

_SPACED_NUMBERS = re.compile(r"\d+(?: +\d+)+")
_HEADER_WITHIN = 100
_LISTED_HEADERS = 15


def header_score(row: Sequence[Cell], choices: Choices) -> int:
    """Count the fields that a row names."""
    if len(row) > MAX_COLUMNS:
        return 0
    return len(_candidates([text_of(cell) for cell in row], choices, MADE))


def find_layout(tables: list[Table], fields: Sequence[str], choices: Choices) -> Layout:
    """Return the one place that has every required one of `fields`, or say what is missing or in doubt."""
    layouts = [_best_layout(table, fields, choices) for table in tables if any(table.rows)]
    if not layouts:
        raise tables[0].error("there are no jobs: it is empty")
    complete = [layout for layout in layouts if not _missing(layout, fields)]
    complete = [each for each in complete if any(each.table.rows[each.header_row + 1 :])] or complete
    complete = [each for each in complete if not each.table.hidden] or complete
    if len(complete) > 1:
        others = ", ".join(quoted(each.table.sheet or "") for each in complete[1:])
        raise complete[0].table.error(f"there are also orders on {others}; choose a sheet with --sheet")
    layout = complete[0] if complete else max(layouts, key=lambda each: len(each.candidates))
    _check(layout, fields, choices, several_sheets=len(tables) > 1)
    layout.candidates = {name: layout.candidates[name] for name in fields if name in layout.candidates}
    for name in layout.candidates:
        known = meaning(layout.headers[layout.column(name)])
        layout.units[name] = known.unit if known else _bracketed_unit(layout.headers[layout.column(name)])
    return layout


def _bracketed_unit(header: str) -> int | None:
    """Return the unit of a header that only the user's choice made known, such as "Oven (min)"."""
    terms = words(header)
    known = (
        meaning(f"due {terms[-1]}") if len(terms) > 1 and (len(terms[-1]) > 1 or header[-1] in ")]") else None
    )
    return known.unit if known else None


def _best_layout(table: Table, fields: Sequence[str], choices: Choices) -> Layout:
    own_time = MADE if MADE in fields else SHIPPED
    layouts = (
        Layout(table, index, headers, _candidates(headers, choices, own_time), chosen=choices)
        for index, headers in _possible_headers(table)
    )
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
        best = _above_the_numbers(table, [columns[0] for name, columns in numbered.items() if name != JOB])
    best.headers += [""] * (width - len(best.headers))
    for name, columns in list(best.candidates.items()):
        if name not in choices and columns in numbered.values():
            del best.candidates[name]
    best.candidates |= numbered
    best.chosen = choices
    if len(best.candidates.get(JOB, ())) > 1 and best.doubt(JOB) >= LOOSE[JOB]:
        del best.candidates[JOB]
    return best


def _possible_headers(table: Table) -> Iterator[tuple[int, list[str]]]:
    """Yield the first rows, each alone and then joined to the one above, as in a header of two rows."""
    filled = (index for index, row in enumerate(table.rows) if row)
    for index in islice(filled, 1 if table.keyed else _HEADER_WITHIN):
        row = [text_of(cell) for cell in table.rows[index]]
        yield index, row
        if index and table.rows[index - 1] and not any(cell[:1].isdigit() for cell in row):
            pairs = zip_longest(map(text_of, table.rows[index - 1]), row, fillvalue="")
            yield index, [_joined(upper, lower) for upper, lower in pairs]


def _joined(upper: str, lower: str) -> str:
    both = f"{upper} {lower}".strip()
    return both if meaning(both) else lower or upper


def _above_the_numbers(table: Table, columns: list[int]) -> Layout:
    """With no header that we know, take the last row before the numbers begin, if there is one."""
    header_row = -1
    for index, row in enumerate(table.rows):
        if any(text_of(row[column])[:1].isdigit() for column in columns if column < len(row)):
            break
        header_row = index if row else header_row
    return Layout(
        table, header_row, list(map(text_of, table.rows[header_row] if header_row >= 0 else ())), {}
    )


def _position(choice: str | int | None) -> int | None:
    """Return the index of a column given by number or by letter."""
    text = str(choice).strip()
    if text.isdecimal() and len(text) < 9 and int(text) > 0:
        return int(text) - 1
    return ord(text) - ord("A") if len(text) == 1 and "A" <= text <= "Z" else None


def _candidates(headers: list[str], choices: Choices, own_time: str) -> dict[str, list[int]]:
    found = {}
    for name, choice in choices.items():
        if isinstance(choice, str) and (columns := _named(headers, choice)):
            found[name] = columns
    taken = {column for columns in found.values() for column in columns}
    claims: dict[str, dict[int, list[int]]] = {}
    for column, header in enumerate(headers):
        if column not in taken and (known := meaning(header)):
            name, doubt = (own_time, 1) if known.field == ANY_TIME else (known.field, known.doubt)
            claims.setdefault(name, {}).setdefault(doubt + 9 * known.is_mass, []).append(column)
    return found | {name: claims[name][min(claims[name])] for name in claims if name not in choices}


def _named(headers: list[str], choice: str) -> list[int]:
    same = [column for column, header in enumerate(headers) if header == choice.strip()]
    key = "".join(words(choice))
    if same or not key or _position(choice) is not None:
        return [] if choice.strip().isdecimal() else same
    return [column for column, header in enumerate(headers) if "".join(words(header)) == key]


def _missing(layout: Layout, fields: Sequence[str]) -> list[str]:
    return [name for name in fields if name in (MADE, SHIPPED, DUE) and name not in layout.candidates]


def _check(layout: Layout, fields: Sequence[str], choices: Choices, several_sheets: bool) -> None:
    table = layout.table
    named = [quoted(header) for header in layout.headers if header]
    listed = ", ".join(named[:_LISTED_HEADERS]) + ", ..." * (len(named) > _LISTED_HEADERS)
    place = "" if table.keyed or layout.header_row < 0 else f"row {layout.header_row + 1}: "
    for name in fields:
        if choices.get(name) is not None and name not in layout.candidates:
            raise table.error(f"{place}--column {name}={choices[name]}: no such column among {listed}")
    if missing := _missing(layout, fields):
        raise table.error(
            f"{place}missing column{'s' * (len(missing) > 1)} {', '.join(missing)}; found {listed}. "
            f"Say which to take with --column {missing[0]}=HEADER (or its number)"
            + ", or choose another sheet with --sheet" * several_sheets
            + ". For an OR-Library file give --orlib N"
            * bool(_SPACED_NUMBERS.fullmatch("".join(layout.headers)))
        )
    owner: dict[int, str] = {}
    for name in filter(layout.candidates.__contains__, fields):
        first, *others = columns = layout.candidates[name]
        if others:
            rivals = " and ".join(
                f"{quoted(layout.headers[each])} (column {each + 1})" for each in columns[:5]
            )
            raise table.error(
                f"{place}ambiguous columns: {rivals} could each be {name}; "
                f"choose with --column {name}=HEADER (or its number)"
            )
        if owner.setdefault(first, name) != name:
            raise table.error(f"--column gives {layout.label(name)} to both {owner[first]} and {name}")
        known = meaning(layout.headers[first])
        if name == WEIGHT and name not in choices and known and known.is_mass:
            raise table.error(
                f"{place}{layout.label(name)} looks like a mass, but weight is the penalty for lateness; "
                f"take it with --column weight={first + 1}, or weigh all jobs alike with --column weight="
            )

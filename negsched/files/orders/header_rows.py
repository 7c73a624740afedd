"""The ways to read a table's first rows as its header: one row or two, under parents, over a row of units."""

import re
from collections.abc import Iterator
from itertools import islice

from negsched.files.orders.headers import meaning, unit_beside
from negsched.files.orders.layout import Layout
from negsched.files.orders.vocabulary import ANY_TIME, LENGTHS, NAMES
from negsched.files.tables.table import Table, text_of
from negsched.files.values.units import Unit, may_be_unit, unit_of

_HEADER_WITHIN = 100
_SURELY_TRIED = 10
_UNNAMED = re.compile(r"Unnamed: \d+_level_")
"""What pandas writes for an empty cell in a header of two rows."""
_NUMBER = re.compile(r"\W*\d(?! ?[/=])")


def possible_headers(table: Table) -> Iterator[Layout]:
    """Yield the first rows, each alone and then joined to the one above."""
    filled = (index for index, row in enumerate(table.rows) if row)
    for tried, index in enumerate(islice(filled, 1 if table.keyed else _HEADER_WITHIN)):
        row = _texts(table, index)
        if tried > _SURELY_TRIED and 2 * sum(cell[:1].isdigit() for cell in row) > len(row):
            continue  # Mostly numbers: a job.
        upper = _texts(table, index - 1) if index and not any(cell[:1].isdigit() for cell in row) else []
        yield layout_at(table, index, row, upper)
        if upper:
            row += [""] * (len(upper) - len(row))
            above = dict(_above(table, index, upper, len(row)))
            joined = [_joined(above.get(column, ("",))[0], cell) for column, cell in enumerate(row)]
            joined = [cell or "".join(upper[column : column + 1]) for column, cell in enumerate(joined)]
            layout = layout_at(table, index, joined, upper)
            for column in (column for column, cell in enumerate(row) if joined[column] != cell):
                layout.beside[column] = [cell for cell in layout.beside.get(column, ()) if cell not in upper]
                layout.leaning.pop(column, None)
            yield layout


def layout_at(table: Table, index: int, headers: list[str], upper: list[str]) -> Layout:
    layout = Layout(table, index, headers)
    if upper and any(map(meaning, headers)):
        _take_parents(layout, upper)
    return layout


def take_unit_row(layout: Layout, columns: list[int]) -> None:
    """Recognise a row of units under the header by its cells in these columns."""
    table = layout.table
    below = next((at for at in range(layout.header_row + 1, len(table.rows)) if table.rows[at]), None)
    if below is None or table.keyed:
        return
    row = _texts(table, below)
    cells = [row[column] for column in columns if column < len(row) and row[column]]
    if not any(map(_NUMBER.match, cells)) and any(_is_unit(cell) for cell in cells):
        layout.unit_row = below
        for merged in (
            columns for rows, columns in table.merged if below == rows[0] and columns[0] < len(row)
        ):
            row[merged[0] : merged.stop] = [row[merged[0]]] * len(merged)
        for column, cell in enumerate(row):
            layout.beside.setdefault(column, []).extend([cell] if cell else [])


def _is_unit(cell: str) -> bool:
    return len(cell) < 40 and cell.lower() not in ("n/a", "#n/a") and unit_of(cell).says_anything()


def _texts(table: Table, index: int) -> list[str]:
    return ["" if _UNNAMED.match(text) else text for text in map(text_of, table.rows[index])]


def _joined(upper: str, lower: str) -> str:
    known = meaning(both := f"{upper} {lower}") if upper and lower else None
    loses_firm = known and known.field == ANY_TIME and (own := meaning(lower)) and own.field != ANY_TIME
    return both if known and not loses_firm else lower


def _above(table: Table, index: int, upper: list[str], width: int) -> Iterator[tuple[int, tuple[str, str]]]:
    """Yield each column's text in the row above, and whether that is "merged", "over" it or "leaning"."""
    merges = [columns for rows, columns in table.merged if index - 1 in rows and index not in rows]
    filled = [column for column, cell in enumerate(upper) if cell]
    for column, end in zip(filled, [*filled[1:], width], strict=True):
        merged = next((columns for columns in merges if columns[0] == column), None)
        is_title = filled == [0]
        if merged and not (is_title and len(merged) > 2):
            yield from ((each, (upper[column], "merged")) for each in merged[:width])
        else:
            yield column, (upper[column], "over")
            if not (is_title or merges):
                yield from ((each, (upper[column], "leaning")) for each in range(column + 1, end))


def _take_parents(layout: Layout, upper: list[str]) -> None:
    """Any text may stand above a header. It is a parent if merged like one, or if it is plainly a unit."""
    above = dict(_above(layout.table, layout.header_row, upper, len(layout.headers)))
    if any(cell[:1].isdigit() for cell in upper):
        return
    fields = {column: known.field for column, cell in enumerate(layout.headers) if (known := meaning(cell))}
    for column, (text, how) in above.items():
        if column >= len(layout.headers) or fields.get(column) in NAMES:
            continue
        under = {fields.get(each) for each in above if above[each][0] == text}
        is_group = sum(map(bool, upper)) > 1 or (under <= set(LENGTHS) and not re.search(r"\d", text))
        unit = unit_beside(text) if may_be_unit(text) or meaning(text) else Unit()
        is_unit = (unit.seconds or unit.irregular or unit.measure or unit.currency) and not unit.unknown
        if how == "leaning" and is_unit:
            layout.leaning[column] = text
        elif is_unit or (how == "merged" and is_group):
            layout.beside[column] = [text]

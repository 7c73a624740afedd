"""From a located table to an order book."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from negsched.files.orders.amounts import Amounts
from negsched.files.orders.clocks import join_times_of_day
from negsched.files.orders.faults import Faults
from negsched.files.orders.headers import meaning
from negsched.files.orders.judgement import Judgement
from negsched.files.orders.layout import Layout
from negsched.files.orders.locate import refuse_rivals
from negsched.files.orders.margins import ask_about_margins
from negsched.files.orders.neighbours import ask_about_neighbours
from negsched.files.orders.notes import layout_notes, row_list
from negsched.files.orders.options import Options
from negsched.files.orders.reading import keep_reading
from negsched.files.orders.rows import Body
from negsched.files.orders.vocabulary import DUE, FIELDS, JOB, LENGTHS, LOOSE, MADE, SHIPPED, WEIGHT, WHOSE
from negsched.files.tables.table import Cell, Padded, Uncalculated, quoted, text_of
from negsched.files.values import unreadable
from negsched.model.instance import MAX_JOBS, SHOP_COLUMNS, UNNAMED, Instance
from negsched.model.shop import Shop


def order_book(layout: Layout, fields: Sequence[str], options: Options) -> Instance:
    """Read `fields`, and fill the other numeric columns with 0."""
    table, body = layout.table, Body(layout)
    size = len(body.indexes)
    if not size:
        why = "".join(f"; {row_list(table, rows)} ({why})" for why, rows in body.skipped.items())
        raise table.error(f"there are no jobs below the header{why}")
    if size > MAX_JOBS:
        raise table.error(f"too many jobs: it has {size:,}, and the limit is {MAX_JOBS:,}")
    for name in (JOB, WEIGHT):
        if name in layout.candidates and (reason := _unusable(layout, name, body[name])):
            table.notes.append(f"Column {layout.label(name)} is not taken for {name}: {reason}.")
            del layout.candidates[name]
    for name in SHOP_COLUMNS:
        if name in layout.candidates and name not in layout.added and body[name].count("") == size:
            del layout.candidates[name]
    join_times_of_day(layout, body)
    if DUE in layout.candidates:
        refuse_rivals(layout, DUE)
    ask_about_neighbours(layout, body, fields)
    faults = Faults(layout, body.indexes)
    _check_widths(layout, body, faults)
    names = _names(layout, body, faults) if JOB in layout.candidates else None
    extra = _extra_columns(layout, body, fields)
    notes = layout_notes(layout, body, fields, extra) + table.notes
    amounts = Amounts(layout, body, options, faults, notes)
    ask_about_margins(layout, options, [name for name in amounts.bare if name in LENGTHS], amounts.time_unit)
    currency = Judgement(layout, body, options, amounts, notes).currency()
    columns: dict[str, Any] = {
        name: [0] * size for name in (MADE, SHIPPED, DUE, WEIGHT) if name not in fields
    } | amounts.columns
    whose = list(map(text_of, body[WHOSE])) if WHOSE in layout.candidates else None
    shop = _fitted(options.shop, set(whose or ()), notes) if WHOSE in fields else options.shop
    book = Instance(
        **columns,
        job=names,
        distributor_name=whose,
        start=options.start,
        time_unit=amounts.time_unit,
        shop=shop,
        currency=currency,
        extra=extra,
        source=table.source,
        notes=notes,
    ).with_rates(**options.rates)
    keep_reading(book, layout)
    return book


def _fitted(shop: Shop, names: set[str], notes: list[str]) -> Shop:
    """Spell the shop's distributors as the book does, and say which of them it lacks."""
    names = {name or UNNAMED for name in names}
    spellings: dict[str, list[str]] = {}
    for name in sorted(names):
        spellings.setdefault("".join(name.casefold().split()), []).append(name)
    for alike in spellings.values():
        if len(alike) > 1:
            notes.append(f"Took {' and '.join(map(quoted, alike))} for different distributors.")
    fitted = {}
    for name, own in shop.distributors.items():
        alike = spellings.get("".join(name.casefold().split()), [])
        name = alike[0] if len(alike) == 1 and alike[0] not in shop.distributors else name
        fitted[name] = own
        if name not in names:
            notes.append(f"The settings of distributor {quoted(name)} are not used: no job is for it.")
    return replace(shop, distributors=fitted)


def _unusable(layout: Layout, name: str, cells: Sequence[Cell]) -> str | None:
    """Say why an optional field does better without its column."""
    if cells.count("") == len(cells):
        return "it is empty"
    if layout.doubt(name) < LOOSE[name]:
        return None
    if name == JOB:
        return "it repeats itself" if len(set(cells)) < len(cells) else None
    return None if any(text_of(cell)[:1].isdigit() for cell in cells) else "it holds no numbers"


def _check_widths(layout: Layout, body: Body, faults: Faults) -> None:
    """A stray separator, as in an unquoted 1,5, moves the rest of its row under the wrong headers."""
    rows, separator = layout.table.rows, layout.table.separator
    if separator is None or layout.header_row < 0:
        return
    named = max(column + 1 for column, header in enumerate(layout.headers) if header)
    width = max(named, len(rows[layout.header_row]))
    for index in body.indexes if len(layout.headers) > width else ():
        if len(rows[index]) > width and any(rows[index][named:]):
            cause = f"{len(rows[index])} cells, but the header has {width}"
            faults.add(index, None, f"{cause}; put any cell that contains {separator!r} in double quotes")


def _names(layout: Layout, body: Body, faults: Faults) -> list[str]:
    names = [cell if type(cell) is str else text_of(cell) for cell in body[JOB]]
    if len(set(names) - {""}) == len(names) and Uncalculated not in set(map(type, body[JOB])):
        return names
    first_use: dict[str, int] = {}
    for index, name, cell in zip(body.indexes, names, body[JOB], strict=True):
        if not name or isinstance(cell, Uncalculated):
            faults.add(index, JOB, unreadable(cell, "the job's name"))
        elif first_use.setdefault(name, index) != index:
            earlier = layout.table.row_number(first_use[name])
            faults.add(index, JOB, f"the job name {quoted(name)} repeats row {earlier}; names must be unique")
    return names


def _extra_columns(layout: Layout, body: Body, fields: Sequence[str]) -> dict[str, Sequence[Cell]]:
    """Return the columns that travel through to the plan. One firm's book never holds the other's numbers."""
    taken = layout.taken()
    others = set(FIELDS).difference(fields)
    extra: dict[str, Sequence[Cell]] = {}
    for column, cells in enumerate(body.columns):
        known = meaning(layout.headers[column])
        if column in taken or cells.count("") == len(cells) or (known and known.field in others):
            continue
        header = layout.header(column)
        while header in extra:
            header = f"{header} ({column + 1})"
        extra[header] = [text_of(cell) if type(cell) in (Padded, Uncalculated) else cell for cell in cells]
    return extra

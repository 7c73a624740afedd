"""What the summary says of how a file was read. A plain file gets one line."""

from collections.abc import Collection, Sequence
from itertools import groupby

from negsched.files.orders.layout import Layout
from negsched.files.orders.rows import Body
from negsched.files.orders.vocabulary import LOOSE, WEIGHT, look_alike
from negsched.files.tables.table import Table, column_setting, quoted

_LISTED = 6


def layout_notes(layout: Layout, body: Body, fields: Sequence[str], extra: Collection[str]) -> list[str]:
    table = layout.table
    taken = [
        name if layout.headers[layout.column(name)] == name else f"{name} = {layout.label(name)}"
        for name in layout.candidates
    ]
    sheet = f" of sheet {quoted(table.sheet)}" if table.sheet else ""
    carried = f"; carried along: {_listed(list(map(quoted, extra)))}" if extra else ""
    notes = [f"Columns{sheet}: {', '.join(taken)}{carried}."]
    if WEIGHT in layout.candidates:
        if layout.doubt(WEIGHT) >= LOOSE[WEIGHT]:
            notes.append(
                f"A higher {layout.label(WEIGHT)} counts as more urgent; --column weight= ignores it."
            )
    elif WEIGHT in fields:
        notes.append("No weights: every job's is 1.")
    for header in extra:
        if (name := look_alike(header)) in fields and name not in {*layout.candidates, *layout.chosen}:
            how = column_setting(str(name), header)
            notes.append(f"The plan ignores {quoted(header)}; if that is the {name}, give {how}.")
    if body.skipped:
        reasons = sorted(body.skipped.items(), key=lambda item: min(item[1]))
        notes.append(f"Skipped {', '.join(f'{row_list(table, rows)} ({why})' for why, rows in reasons)}.")
    if body.kept_totals:
        notes.append(
            f"Took {row_list(table, body.kept_totals)} for a job: named like a total, but not the sum."
        )
    return notes


def row_list(table: Table, indexes: list[int]) -> str:
    """Return, for instance, "rows 1-3, 9"."""
    numbers = sorted(map(table.row_number, indexes))
    runs = [
        [number for _, number in run]
        for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    ]
    spans = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return f"row{'s' * (len(numbers) > 1)} {_listed(spans)}"


def _listed(items: list[str]) -> str:
    return ", ".join(items[:_LISTED]) + (
        f" and {len(items) - _LISTED:,} more" if len(items) > _LISTED else ""
    )

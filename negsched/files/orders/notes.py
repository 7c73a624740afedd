"""What the summary says of how a file was read. A plain file gets one line."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from negsched.files.orders.headers import look_alike, meaning
from negsched.files.orders.layout import Layout
from negsched.files.orders.marks import marked, statuses
from negsched.files.orders.rows import Body
from negsched.files.orders.vocabulary import MONEY, WEIGHT
from negsched.files.tables.table import Table, quoted
from negsched.model.instance import SHOP_COLUMNS

_LISTED = 6


def layout_notes(layout: Layout, body: Body, fields: Sequence[str], extra: Collection[str]) -> list[str]:
    table = layout.table
    labels = {name: [name, *layout.added.get(name, ())] for name in layout.candidates}
    taken = [
        name
        if layout.headers[layout.column(name)] == name and len(parts) == 1
        else f"{name} = {' + '.join(map(layout.label, parts))}"
        for name, parts in labels.items()
    ]
    sheet = f" of sheet {quoted(table.sheet)}" if table.sheet else ""
    carried = f"; carried along: {_listed(list(map(quoted, extra)))}" if extra else ""
    notes = [f"Columns{sheet}: {', '.join(taken)}{carried}."]
    if WEIGHT in fields and WEIGHT not in layout.candidates:
        notes.append("No weights: every job's is 1.")
    return [*notes, *_hints(layout, body, fields), *_row_notes(layout, body)]


def _hints(layout: Layout, body: Body, fields: Sequence[str]) -> Iterator[str]:
    """Point out the columns that look as if they should count, and do not."""
    taken = layout.taken()
    for column, header in enumerate(layout.headers):
        label, known = layout.label(column), meaning(header)
        if column in taken:
            yield from [f"Column {label} is hidden, and is read."] * (column in layout.table.hidden_columns)
        elif not header or body.columns[column].count("") == len(body.indexes):
            continue
        elif known and known.field in SHOP_COLUMNS and known.field not in fields:
            yield f"Column {label} is for the other firm's file, and is not read."
        elif known and known.field in MONEY and (measure := layout.unit(known.field, column).measure):
            yield f"Column {label} holds {measure}, so it is not taken for {known.field}."
        elif known and known.field == WEIGHT and look_alike(header) == WEIGHT:
            continue
        elif (name := look_alike(header)) in fields and name not in {*layout.candidates, *layout.chosen}:
            layout.offers.append(layout.question(str(name), [column])._replace(header=header))
            yield f"The plan ignores {label}; if that is the {name}, give {layout.taking(str(name), column)}."


def _row_notes(layout: Layout, body: Body) -> Iterator[str]:
    table, taken = layout.table, layout.taken()
    if body.skipped:
        reasons = sorted(body.skipped.items(), key=lambda item: min(item[1]))
        yield f"Skipped {', '.join(f'{row_list(table, rows)} ({why})' for why, rows in reasons)}."
    struck = {index for index, column in table.struck if column in taken}
    kept = {
        "named like a total, but not the sum": body.kept_totals,
        "the times equal the sum of neighbouring rows": set(body.kept_sums).difference(body.kept_totals),
        "hidden or filtered out in the sheet": table.hidden_rows,
        "partly struck through": struck,
    }
    kept |= {why: [body.indexes[at] for at in rows] for why, rows in marked(layout, body.columns).items()}
    for why, rows in kept.items():
        if jobs := rows and set(rows).intersection(body.indexes):
            yield f"Took {row_list(table, list(jobs))} for {'jobs' if len(jobs) > 1 else 'a job'}: {why}."
    for column, kinds in statuses(layout, body.columns):
        yield f"Jobs are planned whatever their {layout.label(column)}: {_listed(list(map(quoted, kinds)))}."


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

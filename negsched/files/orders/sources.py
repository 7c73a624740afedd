"""Each numeric column with its unit. Whatever is said of a column is either understood or asked about."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from negsched.errors import Question
from negsched.files.orders.companions import quantity_columns, unit_columns
from negsched.files.orders.layout import Layout
from negsched.files.orders.margins import said_of_all
from negsched.files.orders.options import PLAIN, Options
from negsched.files.orders.rows import Body
from negsched.files.orders.vocabulary import LENGTHS, MOMENTS, MONEY, NAMES, PER_TIME, QUANTITY, WEIGHT
from negsched.files.tables.table import Cell, field_setting, quoted, text_of
from negsched.files.values import AmbiguousError, narrow
from negsched.files.values.dates import is_date
from negsched.files.values.locales import folded
from negsched.files.values.units import Unit, span_name, unit_of
from negsched.model.calendar import SECONDS_PER_UNIT

_NUMBER_WITH_WORDS = re.compile(r"([-(]?)([^\d(]*?) ?(-?[.,]?\d(?:[\d.,' ]*\d)?(?:[.,:]--?|-|\))?) ?(\D*)")
_ACCOUNTED_ZERO = re.compile(r"([$€£¥])\s*-|-\s*([$€£¥])")
"""How Excel's accounting format shows 0."""
_OF_ONE_PIECE = re.compile(r"cycle|takt|zyklus|stuckzeit|\b(?:unit|piece)|unitai?r|单件|节拍")
_WEEK_NUMBER = re.compile(r"\b(?:week|wk|woche|semaine|semana)\b")


class Labelled(NamedTuple):
    """A number, and a unit that only some of its column's cells have."""

    cell: Cell
    label: str


class Source(NamedTuple):
    name: str
    column: int
    unit: Unit
    cells: Sequence[Cell | Labelled]
    quantity: int | None = None
    """The column that multiplies it."""


def sources(layout: Layout, body: Body, options: Options, notes: list[str]) -> list[Source]:
    quantities = quantity_columns(layout, body)
    own_units = unit_columns(layout, body, quantities)
    common = said_of_all(layout)
    found = []
    for name in (name for name in layout.candidates if name not in NAMES):
        for column in (layout.column(name), *(() if name in MOMENTS else layout.added.get(name, ()))):
            unit_column = own_units.get(name) if column == layout.column(name) else None
            source, label = _labelled(layout, body, options, name, column, unit_column)
            if unit_column is not None and name not in options.units:
                notes.append(
                    f"Took the unit of {layout.label(column)} from column {layout.label(unit_column)}."
                )
            is_bare = not (source.unit.says_anything() or unit_column or name in (*MONEY, *options.units))
            if common and is_bare and not any(map(is_date, body.columns[column][:20])):
                source = source._replace(unit=source.unit.joined(common))
                notes.append(
                    f"Took {layout.label(column)} to be in {span_name(common.seconds)}, as the sheet says."
                )
            if name not in options.units and (doubt := doubt_about(layout, source, source.unit, label)):
                questions = [doubt.question, layout.question(name)]
                raise layout.table.error(f"column {layout.label(column)}: {doubt}", *questions)
            found.append(_per_piece(layout, source, quantities, notes) if source.unit.per_piece else source)
    timed = [each for each in found if each.name in LENGTHS]
    for each in timed if quantities else ():
        is_open = each.quantity is None and each.name not in options.units
        if is_open and _OF_ONE_PIECE.search(folded(layout.headers[each.column])):
            unit = span_name(each.unit.seconds or SECONDS_PER_UNIT[options.time_unit or "minutes"])
            answers = (f"{unit}/piece", unit if each.unit.seconds else PLAIN)
            raise layout.table.error(
                f"{layout.label(each.column)} may be per piece. "
                f"To multiply it by {layout.label(quantities[0])}, give "
                f"{field_setting('units', each.name, answers[0])}; "
                f"if it is per order, {field_setting('units', each.name, answers[1])}",
                Question("units", answers, each.name, layout.header(each.column)),
            )
    if quantities and not any(each.quantity is not None for each in timed):
        how = layout.offer_unit(timed[0].name, "min/piece", "h/piece", "s/piece")
        notes.append(
            f"Times are per order, not multiplied by {layout.label(quantities[0])}; {how} would do that."
        )
    return found


def _labelled(
    layout: Layout, body: Body, options: Options, name: str, column: int, unit_column: int | None
) -> tuple[Source, str]:
    """Gather what number formats, a column of units and the cells' own text say. Return any one label too."""
    cells = body.columns[column]
    shown = layout.table.labels.get(column, {})
    parted = {cell: _parted(cell) for cell in set(cells)} if name in MONEY else {}
    unit = options.units.get(name, layout.unit(name, column))
    if not (shown or unit_column is not None or any(label for _, label in parted.values())):
        return Source(name, column, unit, cells), ""
    if not shown and unit_column is None and len(labels := {label for _, label in parted.values()}) == 1:
        label, numbers = "" if name in options.units else labels.pop(), [parted[cell][0] for cell in cells]
        return Source(name, column, with_label(name, unit, label), numbers), label
    given = [""] * len(cells) if unit_column is None else body.columns[unit_column]
    pairs = []
    for index, cell, own in zip(body.indexes, cells, given, strict=True):
        cell, label = parted.get(cell, (cell, ""))
        label = f"{label} {shown.get(index, '')} {text_of(own)}".strip()
        pairs.append(Labelled(cell, "" if cell == "" or name in options.units else label))
    labels = {pair.label for pair in pairs if pair.cell not in ("", 0, "0")} or {""}
    if len(labels) > 1:
        return Source(name, column, unit, [pair if pair.label else pair.cell for pair in pairs]), ""
    label = labels.pop()
    return Source(name, column, with_label(name, unit, label), [pair.cell for pair in pairs]), label


def with_label(name: str, unit: Unit, label: str) -> Unit:
    return unit.joined(unit_of(label) if name in MONEY else unit_of(label).of_a_time())


def _parted(cell: Cell) -> tuple[Cell, str]:
    """Part "SEK 3,00" or "72 €/day" into the number and the words."""
    if type(cell) is str and (nothing := _ACCOUNTED_ZERO.fullmatch(cell)):
        return "0", nothing[1] or nothing[2]
    match = _NUMBER_WITH_WORDS.fullmatch(narrow(cell)) if type(cell) is str and len(cell) < 60 else None
    label = f"{match[2]} {match[4]}".strip() if match else ""
    if match and unit_of(label).says_anything():
        return match[1] + match[3], label
    return cell, ""


def doubt_about(layout: Layout, source: Source, unit: Unit, label: str) -> AmbiguousError | None:
    """Return the question that a column's unit, or one cell's, raises."""
    name, chosen = source.name, source.name in layout.chosen
    said = [layout.headers[source.column], *layout.beside.get(source.column, ()), label]
    said_as = " and ".join(quoted(text) for text in said[1:] if text)
    where = f" (it is marked {said_as})" if said_as else ""

    def ask(cause: str, *answers: str, plainly: bool = True) -> AmbiguousError:
        advice = f"say what the numbers count, as in {field_setting('units', name, answers[0])}"
        advice += f", or take them as they stand with {field_setting('units', name, PLAIN)}" * plainly
        advice += f", or do without them with {layout.taking(name, None)}" * (name in MONEY)
        question = Question("units", (*answers, PLAIN), name, layout.header(source.column))
        return AmbiguousError(f"{cause}{where}; {advice}", question)

    units = ("hours", *(each for each in SECONDS_PER_UNIT if each != "hours"))
    answers = tuple(f"per {each[:-1]}" for each in units) if name in PER_TIME else units
    working = {"work", "working"}.intersection(unit.remarks if name in MOMENTS else ())
    if irregular := unit.irregular or (working and "working time"):
        return ask(f"{irregular!r} has no fixed length", "8h", "7.5h", "16h", "24h", plainly=False)
    if name not in MONEY and (other := unit.other_than_time()):
        return ask(f"it holds {other}, not a time, so choose another column", *units, plainly=False)
    if name == WEIGHT and unit.rank:
        return ask("it is a rank, where 1 is the most urgent, but a weight counts the other way", "rank")
    if name in MONEY and unit.measure and not chosen:
        taking = layout.taking(name, source.column)
        return ask(f"it looks like {unit.measure}, but {name} is a cost; {taking} takes it", *answers)
    if name in MONEY and name not in PER_TIME and unit.seconds:
        return ask(f"it names a time, but {name} is a sum of money", "money", plainly=False)
    words = folded(" ".join(said))
    if name in MOMENTS and unit.seconds == 7 * 86_400 and _WEEK_NUMBER.search(words):
        return ask("it may number the weeks of the year, where a date is needed", "weeks", plainly=False)
    if (
        name in PER_TIME
        and unit.seconds in (1, 60)
        and not (unit.per_time or re.search(r"/ ?[^\W\d]", words))
    ):
        return ask("it may or may not be charged by the minute or second", *answers)
    once = [word for word in unit.remarks if word.startswith("per ")] if name in PER_TIME else []
    if once and not (unit.seconds or chosen):
        return ask(f"{name} is charged by time, not {once[0]} as a fixed_penalty is", *answers)
    unknown = unit_of(label).unknown if chosen else unit.unknown
    if unit.clash:
        return ask(f"it is in both {span_name(unit.seconds)} and {span_name(unit.clash)}", *answers)
    if unknown or (unit.per_piece and (name in MOMENTS or not source.unit.per_piece)):
        return ask(f"{quoted(' '.join(unknown) or 'per piece')} is not understood", *answers)
    return None


def _per_piece(layout: Layout, source: Source, quantities: list[int], notes: list[str]) -> Source:
    label = layout.label(source.column)
    if len(quantities) != 1:
        unit = span_name(source.unit.seconds) if source.unit.seconds else PLAIN
        raise layout.table.error(
            f"column {label} is per piece, so it needs one column of quantities: name it with "
            f"{layout.taking(QUANTITY, 'HEADER')}, or if each order is one piece, "
            f"give {field_setting('units', source.name, unit)}",
            layout.question(QUANTITY, quantities or None),
            Question("units", (unit,), source.name, layout.header(source.column)),
        )
    notes.append(f"Multiplied {label} by {layout.label(quantities[0])}.")
    return source._replace(quantity=quantities[0])

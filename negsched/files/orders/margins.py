"""What titles, footnotes and a JSON object's other keys say of the numbers."""

import re
from collections.abc import Iterator, Sequence

from negsched.errors import Question
from negsched.files.orders.layout import Layout
from negsched.files.orders.options import PLAIN, Options
from negsched.files.orders.vocabulary import LOOSE, WEIGHT
from negsched.files.tables.table import field_setting, quoted, text_of
from negsched.files.values import narrow
from negsched.files.values.locales import folded, unit_named
from negsched.files.values.units import Unit, may_be_unit, ranks_one_first, span_name, unit_of
from negsched.model.calendar import SECONDS_PER_UNIT

_SAID_OF_ALL = re.compile(
    r"(?:\b(?:times?|durations?|zeiten|zeitangaben|temps|durees|tiempos|tempi|tijden)"
    r"(?: are| sind)?(?: given)? ?(?:[ie]n |[(:])"
    r"|(?:\bunits?|einheit|单位) ?[:=])[ |]*([^\W\d]+)"
)
_SET_OFF = re.compile(r"(?:^|[(\[:=,|]|\b(?:in|en|em|i|w|в) ) ?([^\W\d]{2,})\.? ?(?=$|[)\],;.|])")
"""A word where a unit would stand. "Orders for 7 days" and "Last minute changes" have none."""
_MOST_ROWS = 20
_LONGEST = 1_000


def said_of_all(layout: Layout) -> Unit | None:
    """Return the unit of a title or footnote such as "All times in minutes"."""
    units = {
        unit_of(word).of_a_time() for text in _texts(layout) for word in _SAID_OF_ALL.findall(folded(text))
    }
    units = {unit for unit in units if unit.seconds or unit.irregular}
    return units.pop() if len(units) == 1 else None


def ask_about_margins(layout: Layout, options: Options, bare: Sequence[str], time_unit: str | None) -> None:
    """Ask where the margins name another unit for the `bare` fields, or make the weight a rank."""
    is_loose = WEIGHT in layout.candidates and layout.doubt(WEIGHT) == LOOSE[WEIGHT]
    for text in _texts(layout):
        for word in _SET_OFF.findall(folded(text)) if bare and time_unit else ():
            seconds = unit_named(word) if may_be_unit(word) else None
            if seconds in SECONDS_PER_UNIT.values() and seconds != SECONDS_PER_UNIT[str(time_unit)]:
                raise _doubt(layout, text, bare, (span_name(int(seconds or 0)), str(time_unit)))
        if is_loose and WEIGHT not in options.units and ranks_one_first(text):
            raise _doubt(layout, text, [WEIGHT], ("rank", PLAIN))


def _doubt(layout: Layout, text: str, names: Sequence[str], units: tuple[str, str]) -> Exception:
    first, second = (field_setting("units", names[0], unit) for unit in units)
    return layout.table.error(
        f"the file says {quoted(text)}. If that holds for {layout.label(names[0])}, "
        f"give {first}; if not, {second}",
        *(Question("units", units, name, layout.header(layout.column(name))) for name in names),
    )


def _texts(layout: Layout) -> Iterator[str]:
    table, skipped = layout.table, layout.skipped
    is_parent = bool(layout.beside or layout.leaning)
    for index in (*skipped.get("above the header", ()), *skipped.get("remark", ())[:_MOST_ROWS]):
        if not (is_parent and index == layout.header_row - 1):
            yield narrow(" | ".join(text_of(cell) for cell in table.rows[index] if cell != ""))[:_LONGEST]
    for key, value in table.settings.items():
        if (
            isinstance(value, str)
            and key != "time_unit"
            and re.search("unit|uom|einheit", key, re.IGNORECASE)
        ):
            yield f"{key}: {value}"[:_LONGEST]

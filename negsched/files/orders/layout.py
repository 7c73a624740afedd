"""Where an order book lies in a file: its sheet, its header row and its columns."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from negsched.errors import Question
from negsched.files.orders.headers import meaning, unit_beside, unit_in_header
from negsched.files.orders.vocabulary import LENGTHS, MONEY, REQUIRED
from negsched.files.tables.table import Table, field_setting, quoted
from negsched.files.values.units import Unit

Choices = Mapping[str, str | int | None]
"""The user's own choice of column for some fields: a header, a number from 1, or None for no column."""


@dataclass
class Layout:
    """A reading of one row as the header."""

    table: Table
    header_row: int
    """-1 if the jobs come with no header."""
    headers: list[str]
    candidates: dict[str, list[int]] = field(default_factory=dict)
    """For each field, the columns with the best claim to it."""
    chosen: Collection[str] = ()
    """The fields whose column the user chose."""
    added: dict[str, list[int]] = field(default_factory=dict)
    """Further columns of a field: lengths that add to it, or its time of day."""
    unit_row: int | None = None
    beside: dict[int, list[str]] = field(default_factory=dict)
    """By column, the text of its merged parent and of its cell in the row of units."""
    leaning: dict[int, str] = field(default_factory=dict)
    """By column, text further left in the row above, which may have been merged before the export."""
    quantity: list[int] = field(default_factory=list)
    """The column of quantities, if the user named it."""
    sheets: tuple[str, ...] = ()
    skipped: dict[str, list[int]] = field(default_factory=dict)
    """The rows that are no jobs, by reason."""
    units_read: dict[int, str | None] = field(default_factory=dict)
    """By column, in words, once the cells have been read."""
    offers: list[Question] = field(default_factory=list)
    """The other readings that the notes mention."""

    def doubt(self, name: str) -> int:
        """Return how unsure a field's header is; 0 if the user chose it."""
        known = meaning(self.headers[self.column(name)])
        return known.doubt if known and name not in self.chosen else 0

    def total_doubt(self) -> int:
        return sum(map(self.doubt, self.candidates))

    def column(self, name: str) -> int:
        return self.candidates[name][0]

    def taken(self) -> set[int]:
        return {*map(self.column, self.candidates), *(each for more in self.added.values() for each in more)}

    def unit(self, name: str, column: int) -> Unit:
        """Return all that the header, and the cells above and below it, say of a column."""
        unit = unit_in_header(self.headers[column], name, thorough=column in self.taken())
        for text in self.beside.get(column, ()):
            unit = unit.joined(unit_beside(text))
        if column in self.leaning and name in LENGTHS and not unit.says_anything():
            unit = unit.joined(unit_beside(self.leaning[column]))
        return unit if name in MONEY else unit.of_a_time()

    def header(self, column: int) -> str:
        known = self.headers[column] if column < len(self.headers) else ""
        return known or f"column {column + 1}"

    def label(self, column: str | int) -> str:
        """Return a field's column, or any other, as messages name it."""
        column = self.column(column) if isinstance(column, str) else column
        return quoted(self.headers[column]) if self.headers[column] else str(column + 1)

    def taking(self, name: str, column: int | str | None) -> str:
        """Return the option that takes a column, a sum such as "2+3", or none, for a field."""
        if not isinstance(column, int):
            return field_setting("columns", name, column)
        header = self.headers[column]
        is_clear = header and len(header) < 40 and self.headers.count(header) == 1 and "\n" not in header
        return field_setting("columns", name, header if is_clear else column + 1)

    def offer_unit(self, name: str, *units: str) -> str:
        """Record that a note offers other units for a field, and return the option that gives the first."""
        self.offers.append(Question("units", units, name, self.header(self.column(name))))
        return field_setting("units", name, units[0])

    def adding(self, name: str, parts: Sequence[int]) -> Question:
        """Ask whether more columns belong to a field's own."""
        columns = (self.column(name), *parts)
        choices = ("+".join(str(column + 1) for column in columns), columns[0] + 1)
        labels = (" + ".join(map(self.header, columns)), self.header(columns[0]))
        return Question("columns", choices, name, self.header(parts[0]), labels)

    def question(self, name: str, columns: Collection[int] | None = None) -> Question:
        """Ask which of some columns, or of all, a field is."""
        offered = range(len(self.headers)) if columns is None else columns
        choices = {column + 1: self.header(column) for column in offered}
        without = {} if name in REQUIRED else {None: "no column"}
        header = self.header(self.column(name)) if name in self.candidates else None
        return Question("columns", (*choices, *without), name, header, (*choices.values(), *without.values()))

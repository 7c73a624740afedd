"""Where an order book lies in a file: its sheet, its header row and its columns."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from negsched.files.orders.vocabulary import meaning
from negsched.files.tables.table import Table, quoted

Choices = Mapping[str, str | int | None]
"""The user's own choice of column for some fields: a header, a number from 1, or None for no column."""


@dataclass
class Layout:
    """A reading of one row as the header."""

    table: Table
    header_row: int
    """-1 if the jobs come with no header."""
    headers: list[str]
    candidates: dict[str, list[int]]
    """For each field, the columns with the best claim to it."""
    units: dict[str, int | None] = field(default_factory=dict)
    chosen: Collection[str] = ()
    """The fields whose column the user chose."""

    def doubt(self, name: str) -> int:
        """Return how unsure a field's header is; 0 if the user chose it."""
        known = meaning(self.headers[self.column(name)])
        return known.doubt if known and name not in self.chosen else 0

    def total_doubt(self) -> int:
        return sum(map(self.doubt, self.candidates))

    def column(self, name: str) -> int:
        return self.candidates[name][0]

    def header(self, column: int) -> str:
        known = self.headers[column] if column < len(self.headers) else ""
        return known or f"column {column + 1}"

    def label(self, name: str) -> str:
        """Return a field's column as messages name it."""
        column = self.column(name)
        return quoted(self.headers[column]) if self.headers[column] else str(column + 1)

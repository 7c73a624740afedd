"""Bad cells, gathered so that one message reports them all."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from negsched.errors import Question
from negsched.files.orders.layout import Layout
from negsched.files.values import AmbiguousError
from negsched.model.instance import SHOP_COLUMNS

_SCREENFUL = 20

Value = TypeVar("Value")


class Faults:
    def __init__(self, layout: Layout, indexes: Sequence[int]) -> None:
        self._layout, self._indexes = layout, indexes
        self._found: list[tuple[int, str, str]] = []
        self._doubts: dict[Question, tuple[int, str, str]] = {}
        self._alike: dict[Question, int] = {}

    def add(self, index: int, column: str | int | None, error: ValueError | str) -> None:
        """Record a fault in `table.rows[index]`. All that one answer would settle make one line."""
        fault = (index, "" if column is None else f", column {self._layout.label(column)}", str(error))
        if isinstance(error, AmbiguousError):
            self._doubts.setdefault(error.question, fault)
            self._alike[error.question] = self._alike.get(error.question, -1) + 1
        else:
            self._found.append(fault)

    def convert(
        self, name: str, column: int, cells: Sequence[Any], reader: Callable[[Any], Value]
    ) -> dict[Any, Value]:
        """Read each distinct cell of a column once, and record a fault for every row that fails."""
        values, errors = {}, {}
        for cell in dict.fromkeys(cells):
            if cell == "" and (name in SHOP_COLUMNS or column in self._layout.added.get(name, ())):
                continue
            try:
                values[cell] = reader(cell)
            except ValueError as error:
                errors[cell] = error.with_traceback(None)
        if errors:
            for index, cell in zip(self._indexes, cells, strict=True):
                if cell in errors:
                    self.add(index, column, errors[cell])
        return values

    def raise_any(self) -> None:
        table = self._layout.table
        doubts = [
            (index, column, cause + f" (and {self._alike[asked]:,} more like it)" * bool(self._alike[asked]))
            for asked, (index, column, cause) in self._doubts.items()
        ]
        faults = doubts + sorted(self._found, key=lambda fault: fault[0])
        lines = [
            f"row {table.row_number(index)}{column}: {cause}" for index, column, cause in faults[:_SCREENFUL]
        ]
        if len(faults) > _SCREENFUL:
            lines.append(f"... and {len(faults) - _SCREENFUL:,} more")
        if len(lines) > 1:
            raise table.error("\n  ".join([f"{len(faults):,} problems", *lines]), *self._doubts)
        if lines:
            raise table.error(lines[0], *self._doubts)

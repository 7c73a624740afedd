"""Bad cells, gathered so that one message reports them all."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from negsched.files.orders.layout import Layout
from negsched.files.tables.table import Cell
from negsched.files.values import AmbiguousError
from negsched.model.instance import SHOP_COLUMNS

_SCREENFUL = 20

Value = TypeVar("Value")


class Faults:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._found: list[tuple[int, str, str]] = []
        self._doubts: dict[str, tuple[int, str, str]] = {}
        self._alike: dict[str, int] = {}

    def add(self, index: int, name: str | None, error: ValueError | str) -> None:
        """Record a fault in `table.rows[index]`. All that one flag would settle make one line."""
        fault = (index, f", column {self._layout.label(name)}" if name else "", str(error))
        if isinstance(error, AmbiguousError):
            self._doubts.setdefault(error.flag, fault)
            self._alike[error.flag] = self._alike.get(error.flag, -1) + 1
        else:
            self._found.append(fault)

    def convert(
        self, name: str, cells: Sequence[Cell], indexes: Sequence[int], reader: Callable[[Cell], Value]
    ) -> dict[Cell, Value]:
        """Read each distinct cell of a column once, and record a fault for every row that fails."""
        values, errors = {}, {}
        for cell in dict.fromkeys(cells):
            if name in SHOP_COLUMNS and cell == "":
                continue
            try:
                values[cell] = reader(cell)
            except ValueError as error:
                errors[cell] = error.with_traceback(None)
        if errors:
            for index, cell in zip(indexes, cells, strict=True):
                if cell in errors:
                    self.add(index, name, errors[cell])
        return values

    def raise_any(self) -> None:
        table = self._layout.table
        doubts = [
            (index, column, cause + f" (and {self._alike[flag]:,} more like it)" * bool(self._alike[flag]))
            for flag, (index, column, cause) in self._doubts.items()
        ]
        faults = doubts + sorted(self._found, key=lambda fault: fault[0])
        lines = [
            f"row {table.row_number(index)}{column}: {cause}" for index, column, cause in faults[:_SCREENFUL]
        ]
        if len(faults) > _SCREENFUL:
            lines.append(f"... and {len(faults) - _SCREENFUL:,} more")
        if len(lines) > 1:
            raise table.error("\n  ".join([f"{len(faults):,} problems", *lines]))
        if lines:
            raise table.error(lines[0])

"""From cells to numbers, durations and dates. Each reader raises ValueError with the cause."""

from negsched.errors import Question
from negsched.files.tables.table import Cell, Uncalculated, quoted

_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    "−–’\xa0\u202f\u2009\u3000", "--'    ", "\u200b\u200e\u200f\u202a\u202c\u2060"
)


class AmbiguousError(ValueError):
    """A cell has two readings. The answer to `question` settles it, and every cell like it."""

    def __init__(self, cause: str, question: Question) -> None:
        super().__init__(cause)
        self.question = question


def narrow(text: str) -> str:
    """Replace full-width characters and typographic signs and spaces by their ASCII forms."""
    return text if text.isascii() else text.translate(_NARROW)


def unreadable(cell: Cell, wanted: str) -> ValueError:
    """Say why a cell is not `wanted`, such as "a number"."""
    if isinstance(cell, Uncalculated):
        return ValueError(
            f"the formula {quoted(cell)} has no stored value; open the workbook in Excel or LibreOffice "
            "and save it, or take another column"
        )
    if cell == "":
        return ValueError(f"{wanted} is missing (the cell is empty or NaN)")
    if isinstance(cell, str) and cell.startswith("#"):
        return ValueError(f"{quoted(cell)} is a spreadsheet error, not {wanted}")
    return ValueError(f"{quoted(cell)} is not {wanted}")

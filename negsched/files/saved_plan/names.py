"""Finding the job that a cell names, after a spreadsheet has trimmed, escaped or converted it."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from negsched.files.cells import safe_text
from negsched.files.plan_columns import LONGEST_CELL, LONGEST_FIELD, fitted

_EXCEL_ESCAPE = re.compile(r"_x(00[01][0-9A-F])_")
_NUMBER = re.compile(r"[+-]?[0-9]{1,15}(?:[.,][0-9]{1,15})?(?:[eE][+-]?[0-9]{1,2})?")


class JobNames:
    def __init__(self, jobs: Sequence[str], form: str) -> None:
        self._jobs = jobs
        self._as_saved = {(safe_text(job) if form == "csv" else job): job for job in jobs}
        for job in jobs:
            if 2 * len(job) > LONGEST_CELL:
                cuts = (job[:LONGEST_CELL], fitted(job, LONGEST_CELL), fitted(job, LONGEST_FIELD))
                self._as_saved = {
                    each: job for cut in cuts for each in (cut, safe_text(cut))
                } | self._as_saved

    def of(self, cells: Iterable[str]) -> list[str]:
        """Return the book's name for each cell, or the cell itself where no one job fits.

        A job that one cell names exactly is no other's: beside 1.10, a 1.1 is another job.
        """
        cells = list(cells)
        named = {*map(self._as_saved.get, cells), None}

        def guessed(cell: str) -> str:
            job = self._alike.get(_likeness(cell))
            return cell if job in named else str(job)

        return [self._as_saved[cell] if cell in self._as_saved else guessed(cell) for cell in cells]

    @cached_property
    def _alike(self) -> dict[str | float, str | None]:
        found: dict[str | float, str | None] = {}
        for job in self._jobs:
            key = _likeness(job)
            found[key] = None if key in found else job
        return found


def _likeness(name: str) -> str | float:
    name = _EXCEL_ESCAPE.sub(lambda found: chr(int(found[1], 16)), name)
    name = " ".join(name.replace("\0", "").lstrip("'").split())
    return float(name.replace(",", ".")) if _NUMBER.fullmatch(name) else name

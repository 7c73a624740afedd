"""The order book on the page: a file, the settings under which it is read, and what came of reading it."""

import io
import tempfile
from datetime import datetime, timedelta
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple, Self

import numpy as np

from negsched.errors import InputError, Question
from negsched.files.orders import read
from negsched.files.orders.options import Settings
from negsched.files.orders.reading import Reading, reading_of
from negsched.files.saved_plan import read_plan
from negsched.files.saved_plan.saved import SavedPlan
from negsched.files.shop_file import read_shop_file, settings_of, shop_file_text
from negsched.files.tables import read_bytes
from negsched.files.tables.table import Table
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.instance import Instance
from negsched.model.options import BASELINES
from negsched.report.figures import printable

LAYOUT_KEYS = ("sheet", "columns", "units", "date_order", "decimal", "encoding")
"""The settings that hold for one kind of export, and would misread another."""
_MOST_WEEKS, _MOST_OVERDUE = 520, 4
SETTINGS_NAME = "the settings"


class Upload(NamedTuple):
    name: str
    data: bytes

    @classmethod
    def of(cls, path: str | Path) -> Self:
        name, data = read_bytes(path)
        return cls.named(name, data.encode() if isinstance(data, str) else data)

    @classmethod
    def named(cls, name: str, data: bytes) -> Self:
        return cls(printable(PureWindowsPath(name).name)[-150:] or "the file", data)

    @property
    def stem(self) -> str:
        return Path(self.name).stem

    def stream(self) -> io.BytesIO:
        file = io.BytesIO(self.data)
        file.name = self.name
        return file

    def as_plan(self) -> SavedPlan:
        suffix = Path(self.name).suffix
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "plan" + suffix * suffix[1:].isalnum())
            path.write_bytes(self.data)
            try:
                return read_plan(path)
            except InputError as error:
                raise InputError(str(error).replace(str(path), self.name)) from None


def sample(name: str) -> Upload:
    """A wheel holds the sample beside this file, and a checkout in `instances`."""
    packaged = Path(__file__).with_name("sample") / name
    return Upload.of(packaged if packaged.exists() else Path(__file__).parents[2] / "instances" / name)


class Orders:
    """The book is always read through the shop file's text, so that the saved file gives the same book."""

    def __init__(self) -> None:
        self.file: Upload | None = None
        self.settings: dict[str, Any] = {}
        self.book: Instance | None = None
        self.error: InputError | None = None
        self.reading: Reading | None = None
        self.last_book: Instance | None = None
        """This file as it last read, which names its distributors while a setting is at fault."""
        self.baseline_plan: SavedPlan | None = None
        self.is_sample = False
        self.is_reviewed = False
        """Whether the planner has looked at how this file was read."""
        self._filed_start: datetime | None = None
        self._is_shop_new = False

    @property
    def shop_text(self) -> str:
        return shop_file_text(self.settings)

    @property
    def in_force(self) -> dict[str, Any]:
        """The settings, with those that the book itself states or implies."""
        own = settings_of(self.book) if self.book else {}
        return {key: value for key, value in own.items() if value is not None} | self.settings

    @property
    def baseline(self) -> Any:
        """What `solve` takes for it: a saved plan, or None for the rule that the book holds."""
        name = self.in_force.get("baseline", "own")
        if name not in BASELINES and self.baseline_plan is None:
            raise InputError(f"the order without a deal is that of {name}; open that plan under Shop")
        return None if name in BASELINES else self.baseline_plan

    @property
    def has_answers(self) -> bool:
        return any(key in self.settings for key in LAYOUT_KEYS)

    @property
    def offers(self) -> list[Question]:
        """The other readings that the notes mention, but for the unit of time, which is in no doubt."""
        offered = self.reading.questions if self.reading and self.book else ()
        return [each for each in offered if each.keyword != "time_unit"]

    @property
    def later_start(self) -> datetime | None:
        """The start some whole weeks on, if a shop file's seems to be that of an earlier export."""
        start, book = self.settings.get("start"), self.book
        if start is None or start != self._filed_start or book is None or book.calendar is None:
            return None
        early = int(np.sort(book.problem.due)[min(len(book) // 10, _MOST_OVERDUE)]) * book.tick
        weeks = early * SECONDS_PER_UNIT[book.calendar.time_unit] // timedelta(weeks=1).total_seconds()
        return start + timedelta(weeks=weeks) if 0 < weeks <= _MOST_WEEKS else None

    def open(self, file: Upload) -> bool:
        """Forget the answers about the last file if this one has other headers, and say whether it did."""
        are_old, headers = self.file is not None and not self._is_shop_new, self._headers()
        self._is_shop_new = False
        self.file, self.last_book, self.is_reviewed = file, None, False
        self.change()
        if forgets := are_old and self._headers() != headers and self.has_answers:
            self.change(**dict.fromkeys(LAYOUT_KEYS))
        return forgets

    def open_shop(self, file: Upload) -> None:
        checked = Settings(file.stream(), {}).options(Table(file.name, []))
        given = {key: value for key, value in read_shop_file(file.stream()).items() if key in LAYOUT_KEYS}
        start = checked.start and checked.start.replace(tzinfo=None) if checked.shop.zone else checked.start
        self.settings, self.baseline_plan, self.is_sample = {}, None, False
        self._filed_start, self._is_shop_new = start, True
        self.change(
            **given, **checked.rates, **checked.shop.to_dict(), start=start, time_unit=checked.time_unit
        )

    def change(self, **changes: Any) -> None:
        """None forgets a setting."""
        merged = self.settings | changes
        self.settings = {key: value for key, value in merged.items() if value not in (None, {})}
        if self.file is None:
            return
        shop = Upload(SETTINGS_NAME, self.shop_text.encode(errors="replace"))
        try:
            self.book = self.last_book = read(self.file.stream(), shop=shop.stream())  # type: ignore[arg-type]
            self.error, self.reading = None, reading_of(self.book)
        except InputError as error:
            self.book, self.error = None, error
            is_setting = str(error).startswith(SETTINGS_NAME) and self.last_book
            self.reading = reading_of(error) or (self.reading if is_setting else None)

    def _headers(self) -> list[str] | None:
        return [column.header for column in self.reading.columns] if self.reading else None

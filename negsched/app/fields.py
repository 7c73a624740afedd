"""What a control sends, read with the care that any input gets."""

from collections.abc import Collection
from datetime import datetime

from negsched.errors import InputError
from negsched.files.tables.table import quoted
from negsched.model.numbers import Exact, exact


class Fields(dict[str, str]):
    """A field that was not sent is empty."""

    def __missing__(self, name: str) -> str:
        return ""

    def is_on(self, name: str = "value") -> bool:
        return self[name] == "true"

    def one_of(self, name: str, choices: Collection[str]) -> str:
        if self[name] not in choices:
            raise InputError(f"{quoted(self[name])} is not one of {', '.join(choices)}")
        return self[name]

    def number(self, name: str = "value", most: Exact = 10**12) -> Exact:
        try:
            number = exact(self[name].strip())
        except ValueError:
            raise InputError(f"{quoted(self[name])} is not a number") from None
        if not 0 <= number <= most:
            raise InputError(f"{quoted(self[name])} is not a number from 0 to {most:,}")
        return number

    def whole(self, name: str, least: int, most: int) -> int:
        text = self[name].strip()
        if not (text.isdecimal() and len(text) < 12 and least <= int(text) <= most):
            raise InputError(f"{quoted(text)} is not a whole number from {least:,} to {most:,}")
        return int(text)

    def moment(self, name: str = "value") -> datetime:
        try:
            return datetime.fromisoformat(self[name])
        except ValueError:
            raise InputError(f"{quoted(self[name])} is not a date") from None

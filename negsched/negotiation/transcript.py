"""A record of every message, one JSON object a line."""

import json
from pathlib import Path
from typing import Any

from negsched.errors import InputError, NegschedError
from negsched.negotiation.store import check_kind

_KIND = "negsched transcript"
_FORMAT = 1


class Transcript:
    """Appends as messages pass, so a rerun continues the record of a run that was cut off.

    It is given no header, and so never the token. With no path it records nothing.
    """

    def __init__(self, path: Path | None) -> None:
        self._path = path
        if path is None:
            return
        if not path.is_file() or not path.stat().st_size:
            self._append({"kind": _KIND, "format": _FORMAT})
            return
        try:
            with path.open("r+b") as file:
                check_kind(path, _parsed(file.readline(1_000)), _KIND, [_FORMAT])
                file.seek(-1, 2)
                if file.read() != b"\n":  # a crash cut the last line short
                    file.write(b"\n")
        except OSError as error:
            raise InputError(f"{path}: cannot add to it: {error.strerror}") from None

    def request(self, method: str, route: str, body: bytes, name: str | None = None) -> None:
        self._message({"from": "distributor", "method": method, "route": route}, body, name)

    def answer(self, status: int, body: bytes, name: str | None = None) -> None:
        self._message({"from": "manufacturer", "status": status}, body, name)

    def _message(self, heading: dict[str, Any], body: bytes, name: str | None) -> None:
        if self._path:
            self._append(heading | ({"distributor": name} if name else {}) | {"body": _parsed(body)})

    def _append(self, entry: dict[str, Any]) -> None:
        assert self._path is not None
        try:
            with self._path.open("a", encoding="ascii", newline="\n") as file:
                file.write(json.dumps(entry, separators=(",", ":")) + "\n")
        except OSError as error:
            raise NegschedError(f"{self._path}: cannot write the transcript: {error.strerror}") from None


def _parsed(body: bytes) -> Any:
    """Return the body as JSON, as text if it is not JSON, or None if there is none."""
    text = body.decode(errors="replace")
    try:
        return json.loads(text, parse_constant=str) if text else None
    except (ValueError, RecursionError):
        return text

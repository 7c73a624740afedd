"""The file that lets a study resume: a line of settings, then a line of JSON for each run as it ends."""

import json
import os
import sys
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

from negsched.errors import InputError, NegschedError
from negsched.files.formats import format_fault
from negsched.verify.study.task import Key, Record

JOURNAL_FORMAT = 1
_OPENING = b'{"negsched": "journal"'
_WAY_OUT = "Choose another output, or add --restart to discard the saved runs."


class Journal:
    """Holds `records`, and saves each new one. Without a path it saves nothing."""

    def __init__(self, path: Path | None, settings: Mapping[str, Any], restart: bool = False) -> None:
        self.records: dict[Key, Record] = {}
        self._path = path
        try:
            self._file = None if path is None else path.open("a+b", buffering=0)
        except OSError as error:
            raise InputError(f"{path}: cannot save the runs here: {error.strerror}") from None
        try:
            if self._file is not None:
                self._take_over(json.loads(json.dumps(settings)), restart)
        except BaseException:
            self.__exit__()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._file is not None:
            self._file.close()

    def add(self, key: Key, record: Record) -> None:
        self._append(key._asdict() | asdict(record))
        self.records[key] = record

    def _append(self, entry: Mapping[str, Any]) -> None:
        if self._file is None:
            return
        line = json.dumps(entry).encode() + b"\n"
        try:
            while line:
                line = line[self._file.write(line) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            raise NegschedError(f"{self._path}: cannot save a run: {error.strerror}") from None

    def _take_over(self, settings: dict[str, Any], restart: bool) -> None:
        assert self._file is not None
        self._lock()
        self._file.seek(0)
        content = self._file.read()
        if not _OPENING.startswith(content[: len(_OPENING)]):
            raise InputError(f"{self._path}: this is not a study's journal; move it or choose another output")
        # A line counts once its newline is there. What follows the last one was cut short by a kill.
        whole = b"" if restart else content[: content.rfind(b"\n") + 1]
        for number, line in enumerate(whole.splitlines(), 1):
            try:
                entry = json.loads(line)
                if number == 1:
                    self._compare(entry, settings)
                else:
                    key = Key(*(entry.pop(name) for name in Key._fields))
                    self.records[key] = Record(**entry)
            except InputError:
                raise
            except (ValueError, TypeError, KeyError, AttributeError):
                raise InputError(f"{self._path}: line {number} is damaged. {_WAY_OUT}") from None
        self._file.truncate(len(whole))
        if not whole:
            self._append({"negsched": "journal", "format": JOURNAL_FORMAT, "settings": settings})

    def _lock(self) -> None:
        assert self._file is not None
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{self._path}: this study is already running") from None
            except OSError:
                pass  # some network file systems have no locks

    def _compare(self, header: dict[str, Any], settings: dict[str, Any]) -> None:
        if fault := format_fault(header["format"], JOURNAL_FORMAT):
            raise InputError(f"{self._path}: {fault}")
        if changes := list(dict.fromkeys(_changes(header["settings"], settings))):
            listed = "; ".join(changes[:3]) + (f"; and {len(changes) - 3} more" if len(changes) > 3 else "")
            raise InputError(f"{self._path}: cannot resume a study with other settings: {listed}. {_WAY_OUT}")


def _changes(saved: Mapping[str, Any], wanted: Mapping[str, Any], place: str = "") -> Iterator[str]:
    for name in {**saved, **wanted}:
        before, after = saved.get(name), wanted.get(name)
        if isinstance(before, dict) and isinstance(after, dict):
            yield from _changes(before, after, f"{place}{name} ")
        elif name not in saved or name not in wanted:
            yield f"{place}{name} is {'new' if name in wanted else 'gone'}"
        elif before != after:
            change = "has changed" if name in ("content", "code") else f"was {before} and is now {after}"
            yield f"{place}{name} {change}"

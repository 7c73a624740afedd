"""The file that lets a study resume and grow: a line of settings, then one for each run as it ends, in JSON.

When the study gains methods, books or runs, or a heuristic changes, another line of settings is added. A run
belongs to the last such line above it. Nothing is ever removed, so going back to earlier code costs no run.
"""

import errno
import json
import os
import sys
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any, Self

from negsched.errors import InputError, NegschedError, option
from negsched.files.formats import format_fault
from negsched.verify.study.task import Key, Record

JOURNAL_FORMAT = 1
_OPENING = b'{"negsched": "journal"'
_FIXED = ("preset", "seed", "threads")
_LOCKED_BYTE = 2**31 - 2
"""Windows lets nobody read what is locked, so the lock lies beyond the text."""


class Journal:
    """Holds the saved `records` that these settings would repeat, and saves each new one, given a path.

    `same_code` gives a heuristic's digest under the digest of its exact text, by which the first release
    knew it. `notes` say what has changed since the runs were saved.
    """

    def __init__(
        self,
        path: Path | None,
        settings: Mapping[str, Any],
        restart: bool = False,
        same_code: Mapping[str, str] | None = None,
    ) -> None:
        self.records: dict[Key, Record] = {}
        self.notes: list[str] = []
        self._path, self._same_code = path, dict(same_code or {})
        self._matched: dict[str, str] = {}
        self._way_out = f"Choose another output, or add {option('restart')} to discard the saved runs."
        try:
            self._file = None if path is None else path.open("a+b", buffering=0)
        except OSError as error:
            raise InputError(f"{path}: cannot save the runs here: {error.strerror}") from None
        try:
            if self._file is not None:
                self._take_over(self._file, json.loads(json.dumps(settings)), restart)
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

    def _take_over(self, file: IO[bytes], settings: dict[str, Any], restart: bool) -> None:
        if not _lock(file):
            raise InputError(f"{self._path}: this study is already running")
        file.seek(0)
        content = file.read()
        if not _OPENING.startswith(content[: len(_OPENING)]):
            raise InputError(f"{self._path}: this is not a study's journal; move it or choose another output")
        # A line counts once its newline is there. What follows the last one was cut short by a kill.
        whole = b"" if restart else content[: content.rfind(b"\n") + 1]
        latest = self._read(whole.splitlines(), settings)
        file.truncate(len(whole))
        if latest != settings:
            header = {"negsched": "journal", "format": JOURNAL_FORMAT, "settings": settings}
            self._append(header | ({"same_code": self._matched} if self._matched else {}))

    def _read(self, lines: list[bytes], wanted: dict[str, Any]) -> dict[str, Any]:
        """Take the runs that still stand, and return the settings that were saved last."""
        saved: dict[str, Any] = {}
        runs = []
        for number, line in enumerate(lines, 1):
            try:
                entry = json.loads(line)
                if line.startswith(_OPENING):
                    saved = self._compatible(entry, wanted)
                    self._same_code |= entry.get("same_code", {})
                else:
                    key = Key(*(entry.pop(name) for name in Key._fields))
                    runs.append((key, _code(saved, key.method), Record(**entry)))
            except InputError:
                raise
            except (ValueError, TypeError, KeyError, AttributeError):
                raise InputError(f"{self._path}: line {number} is damaged. {self._way_out}") from None
        stale = set()
        for key, code, record in runs:
            if self._same_code.get(code, code) == _code(wanted, key.method):
                self.records[key] = record
                self._matched |= {code: self._same_code[code]} if code in self._same_code else {}
            elif key.method in wanted["method"]:
                stale.add(key)
        changed = sorted({key.method for key in stale if key not in self.records})
        self.notes += [f"{label} has changed, so its runs are made again" for label in changed]
        if runs and saved.get("negsched") != wanted.get("negsched"):
            self.notes.append(f"the saved runs are those of negsched {saved.get('negsched')}")
        return saved

    def _compatible(self, header: dict[str, Any], wanted: dict[str, Any]) -> dict[str, Any]:
        if fault := format_fault(header["format"], JOURNAL_FORMAT):
            raise InputError(f"{self._path}: {fault}")
        if changes := list(dict.fromkeys(_conflicts(header["settings"], wanted))):
            listed = "; ".join(changes[:3]) + (f"; and {len(changes) - 3} more" if len(changes) > 3 else "")
            raise InputError(
                f"{self._path}: cannot resume a study with other settings: {listed}. {self._way_out}"
            )
        return dict(header["settings"])


def _lock(file: IO[bytes]) -> bool:
    """Hold the file until it is closed, or return False if another process does."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(_LOCKED_BYTE)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EACCES, errno.EAGAIN)  # some network file systems have no locks
    return True


def _code(settings: Mapping[str, Any], label: str) -> str:
    method = settings["method"].get(label, {})
    return f"{method.get('code', '')}{method.get('parameters', '')}"


def _conflicts(saved: Mapping[str, Any], wanted: Mapping[str, Any]) -> Iterator[str]:
    """Name what would make the saved runs and the new ones incomparable."""
    was, now = ({name: each.get(name) for name in _FIXED} for each in (saved, wanted))
    yield from _changes(was, now)
    for part in ("method", "book"):
        for name, before in saved.get(part, {}).items():
            yield from _changes(before, wanted[part].get(name, before), f"{part} {name} ")


def _changes(saved: Mapping[str, Any], wanted: Mapping[str, Any], place: str = "") -> Iterator[str]:
    for name in {**saved, **wanted}:
        before, after = saved.get(name), wanted.get(name)
        if name in ("code", "parameters"):
            continue
        if isinstance(before, dict) or isinstance(after, dict):
            yield from _changes(before or {}, after or {}, f"{place}{name} ")
        elif before != after:
            before, after = ("not set" if each is None else each for each in (before, after))
            yield f"{place}{name} " + (
                "has changed" if name == "content" else f"was {before} and is now {after}"
            )

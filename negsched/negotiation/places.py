"""Where a firm's records go."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from negsched.errors import InputError, option
from negsched.files.atomic import check_writable
from negsched.negotiation.agreement import Agreement
from negsched.negotiation.messages import digest_of
from negsched.negotiation.store import Store

_RECORD = re.compile(rb'"negsched (agreement|offer|undertaking|transcript)"')
_MARK = r"-[0-9a-f]{12}"


class Shelf:
    """One firm's agreements about one order book. Each has a file of its own, which is never replaced.

    They lie beside the book, where a rerun from any folder finds them, unless that folder is read-only.
    A `named` file takes the first agreement, and later ones go beside it.
    """

    def __init__(self, book: str | None, firm: str, named: Path | None) -> None:
        source = Path(book or "")
        if not source.is_file() or source.absolute().parts[1] in ("dev", "proc"):
            source = Path("orders")
        self.named = named
        self._usual = source.with_name(f"{source.stem[:50]}.{firm}-agreement.json")

    def agreements(self) -> list[tuple[Path, Agreement]]:
        """Return all that are on the shelf, oldest first."""
        paths = set(_marked(self.named) if self.named else ())
        if self.named:
            paths.add(self.named)
        else:
            paths.update(_marked(self._usual))
            if not os.access(self._usual.parent, os.W_OK):
                paths.update(_marked(Path(self._usual.name)))
        found = [(path, agreement) for path in sorted(paths) if (agreement := Store(path, Agreement).find())]
        return sorted(found, key=lambda each: each[0].stat().st_mtime_ns)

    def place(self, baseline: str, replaces: str | None) -> Path:
        """Return the file for a new agreement, named after what it is about."""
        if self.named and not self.named.exists():
            return self.named
        mark = digest_of([baseline, replaces]) if replaces else baseline
        stem = self.named or self._usual
        path = stem.with_name(f"{stem.stem}-{mark[:12]}{stem.suffix}")
        return path if self.named or os.access(path.parent, os.W_OK) else Path(path.name)

    def refuse_foreign(self, path: Path) -> None:
        if path == self.named:
            raise InputError(
                f"{path}: it is about another baseline; name a new file with {option('agreement')}"
            )


def _marked(stem: Path) -> list[Path]:
    name = re.compile(re.escape(stem.stem) + _MARK + re.escape(stem.suffix))
    with suppress(OSError):
        return [path for path in stem.parent.iterdir() if name.fullmatch(path.name)]
    return []


def offer_path(agreement: Path) -> Path:
    return agreement.with_name(agreement.name + ".offer")


def undertaking_path(agreement: Path) -> Path:
    return agreement.with_name(agreement.name + ".undertaking")


def check_places(source: str, agreement: str | None, transcript: str | None, outputs: Sequence[str]) -> None:
    """Refuse names under which one file would overwrite the order book, a record or another of them."""
    if transcript is not None:
        check_writable(transcript, [source])
    if agreement is not None and not Path(agreement).expanduser().is_file():
        check_writable(agreement)
    schedules = {_resolved(path) for path in outputs}
    records = [_resolved(path) for path in (agreement, transcript) if path is not None]
    if agreement is not None:
        records += [offer_path(records[0]), undertaking_path(records[0])]
    for path in records:
        if path in schedules or records.count(path) > 1:
            raise InputError(f"{path} is named for two different files")
    for path in schedules:
        with suppress(OSError), path.open("rb") as file:
            if _RECORD.search(file.read(64)):
                raise InputError(
                    f"cannot write {path}: it is a negotiation's record, which is never replaced"
                )


def _resolved(path: str) -> Path:
    return Path(path).expanduser().resolve()

"""Where a firm's records go."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from negsched.errors import InputError
from negsched.files.atomic import check_writable
from negsched.model.instance import Instance

_RECORD_MARKS = (b'"negsched agreement"', b'"negsched offer"', b'"negsched transcript"')


def default_path(book: Instance, firm: str, baseline_digest: str) -> Path:
    """Name the agreement after the firm's file and the baseline, so that next week's book gets its own.

    It lies beside that file, where a rerun from any folder finds it, unless that folder is read-only.
    """
    source = Path(book.source or "")
    if not source.is_file() or source.absolute().parts[1] in ("dev", "proc"):
        source = Path("orders")
    beside = source.with_name(f"{source.stem[:50]}.{firm}-agreement-{baseline_digest[:12]}.json")
    return beside if beside.exists() or os.access(beside.parent, os.W_OK) else Path(beside.name)


def offer_path(agreement: Path) -> Path:
    return agreement.with_name(agreement.name + ".offer")


def check_places(source: str, agreement: str | None, transcript: str | None, outputs: Sequence[str]) -> None:
    """Refuse names under which one file would overwrite the order book, a record or another of them."""
    if transcript is not None:
        check_writable(transcript, [source])
    if agreement is not None and not Path(agreement).expanduser().is_file():
        check_writable(agreement)
    schedules = {_resolved(path) for path in outputs}
    records = [_resolved(path) for path in (agreement, transcript) if path is not None]
    if agreement is not None:
        records.append(offer_path(records[0]))
    for path in records:
        if path in schedules or records.count(path) > 1:
            raise InputError(f"{path} is named for two different files")
    for path in schedules:
        with suppress(OSError), path.open("rb") as file:
            beginning = file.read(64)
            if any(mark in beginning for mark in _RECORD_MARKS):
                raise InputError(
                    f"cannot write {path}: it is a negotiation's record, which is never replaced"
                )


def _resolved(path: str) -> Path:
    return Path(path).expanduser().resolve()

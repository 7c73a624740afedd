"""Output files: refused early if they cannot be written, and replaced whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from negsched.errors import InputError, NegschedError

PathLike = str | os.PathLike[str]


def check_writable(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    """Raise InputError unless `write_whole` can write `path` without touching any of `inputs`."""
    try:
        cause = _obstacle(_target(path), inputs)
    except (OSError, ValueError, RuntimeError) as error:
        cause = _cause(error)
    if cause:
        raise InputError(f"cannot write {os.fspath(path)}: {cause}")


def write_whole(path: PathLike, data: bytes | str) -> None:
    """Write a draft beside `path`, then move it into place. Text is saved as UTF-8."""
    check_writable(path)
    target = _target(path)
    draft = _draft(target)
    try:
        with draft.open("xb") as file:
            if target.exists():
                with suppress(OSError):  # Some network drives have no modes.
                    shutil.copymode(target, draft)
            file.write(data.encode(errors="replace") if isinstance(data, str) else data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise NegschedError(f"cannot write {os.fspath(path)}: {_cause(error)}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _target(path: PathLike) -> Path:
    """Follow links, so that a link stays one and the file behind it is replaced."""
    return Path(path).expanduser().resolve()


def _draft(target: Path) -> Path:
    return target.with_name(f".negsched-{secrets.token_hex(6)}.tmp")


def _obstacle(target: Path, inputs: Iterable[PathLike | None]) -> str | None:
    if not target.parent.is_dir():
        return f"there is no folder {target.parent}"
    if target.is_dir():
        return "it is a folder"
    if target.exists():
        if not target.is_file():
            return "it is not an ordinary file"
        if any(_is_same(target, each) for each in inputs if each is not None):
            return "it is an input, and inputs are never overwritten"
        # Fails for a read-only file, and on Windows for one that is open in Excel.
        target.open("r+b").close()
    probe = _draft(target)
    probe.touch(exist_ok=False)
    probe.unlink()
    return None


def _is_same(target: Path, source: PathLike) -> bool:
    """Compare files rather than names. The source "-" is standard input, which may be a redirected file."""
    try:
        status = os.fstat(0) if source == "-" else Path(source).expanduser().stat()
    except (OSError, ValueError):
        return False
    return os.path.samestat(target.stat(), status)


def _cause(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()

"""Records that outlast a crash, and are never replaced."""

import json
import os
import secrets
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Generic, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from negsched.errors import InputError, NegschedError
from negsched.files.atomic import check_writable, write_whole
from negsched.files.formats import format_fault
from negsched.negotiation.messages import first_fault

Record = TypeVar("Record", bound=BaseModel)


class Store(Generic[Record]):
    """The place of one record, whose model has the fields `kind` and `format`."""

    def __init__(self, path: Path, model: type[Record]) -> None:
        self.path = path
        self._model = model
        self._kind = model.model_fields["kind"].default
        self._formats = get_args(model.model_fields["format"].annotation)

    def load(self) -> Record | None:
        """Return the record; or None, once it is clear that one could be saved."""
        if not self.path.is_file():
            check_writable(self.path)
            if self.path.exists():
                raise InputError(f"{self.path}: a {self._kind} needs an ordinary file")
        return self.find()

    def find(self) -> Record | None:
        """Return the record if there is one. This needs no right to write."""
        if not self.path.is_file():
            return None
        try:
            document = json.loads(self.path.read_bytes())
        except OSError as error:
            raise InputError(f"{self.path}: cannot read it: {error.strerror}") from None
        except (ValueError, RecursionError):
            document = None
        check_kind(self.path, document, self._kind, self._formats)
        try:
            return self._model.model_validate(document)
        except ValidationError as error:
            raise InputError(f"{self.path}: damaged {self._kind}: {first_fault(error.errors())}") from None

    def keep(self, record: Record) -> Record:
        """Save `record` unless another process got there first, and return the one that is on disk."""
        draft = self.path.with_name(f".draft-{secrets.token_hex(8)}")
        write_whole(draft, record.model_dump_json(indent=2).encode() + b"\n")
        try:
            created = self._publish(draft)
        except OSError as error:
            raise NegschedError(f"{self.path}: cannot save it: {error.strerror}") from None
        finally:
            draft.unlink(missing_ok=True)
        return record if created else self.load() or self.keep(record)

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)

    def _publish(self, draft: Path) -> bool:
        try:
            os.link(draft, self.path)
        except OSError:
            if self.path.exists():
                return False
            draft.replace(self.path)  # some file systems have no hard links
        # The new name must be on disk before the other firm hears of it. Windows cannot open a folder.
        with suppress(OSError):
            folder = os.open(self.path.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)
        return True


def check_kind(path: Path, document: object, kind: str, formats: Sequence[int]) -> None:
    """Refuse a file that is something else, or that a later negsched wrote."""
    if not isinstance(document, dict) or document.get("kind") != kind:
        raise InputError(f"{path}: it exists and is not a {kind}; name another file, or move this one away")
    faults = [format_fault(document.get("format"), known) for known in formats]
    if all(faults):
        raise InputError(f"{path}: {faults[-1]}")

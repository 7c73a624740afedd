"""Reading a saved plan again, after people and their programs have had their way with it."""

import io
import os
import re
from collections.abc import Mapping
from pathlib import Path

from negsched.errors import InputError
from negsched.files.plan_json import plan_json
from negsched.files.saved_plan.from_json import document_plan, json_plan
from negsched.files.saved_plan.from_tables import tables_plan
from negsched.files.saved_plan.saved import SavedPlan
from negsched.files.tables import load, read_bytes
from negsched.files.tables.encoding import decode
from negsched.model.result import Result

MAX_JSON_BYTES = 300_000_000
"""A JSON plan holds up to three schedules, so it may be far larger than its order book."""
_JSON_OPENING = re.compile(r"[\s\0\xef\xbb\xbf\xff\xfe]*[{\[]")
_PICTURES = (".html", ".htm", ".png", ".svg")


def read_plan(
    plan: object, date_order: str | None = None, *, or_certificate: bool = False, one_firm: bool = False
) -> SavedPlan:
    """Read a path ("-" is standard input), a result, or the mapping that its JSON holds."""
    saved = _read(plan, date_order)
    if saved.certificate is not None and not or_certificate:
        raise saved.error("this is a certificate, not a plan")
    if len(saved.firms) == 1 and not one_firm:
        raise saved.lone(*saved.firms)
    return saved


def _read(plan: object, date_order: str | None) -> SavedPlan:
    if isinstance(plan, SavedPlan):
        return plan
    if isinstance(plan, Result):
        return json_plan("the result", plan_json(plan))
    if isinstance(plan, Mapping):
        return document_plan("the plan", plan)
    if not isinstance(plan, str | os.PathLike):
        raise InputError(f"a plan must be a path, a result or a mapping, not {type(plan).__name__}")
    suffix = Path(plan).suffix.lower()
    if suffix in _PICTURES:
        raise InputError(f"{plan}: only plans saved as .xlsx, .csv or .json can be checked")
    name, data = (os.fspath(plan), _json_bytes(Path(plan))) if suffix == ".json" else read_bytes(plan)
    data = data.encode() if isinstance(data, str) else data
    if suffix == ".json" or _JSON_OPENING.match(data[:1000].decode("latin-1")):
        return json_plan(name, decode(name, data)[0])
    file = io.BytesIO(data)
    file.name = name
    return tables_plan(
        load(file, header_score=lambda row: sum("_start" in str(cell) for cell in row)), date_order
    )


def _json_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_JSON_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > MAX_JSON_BYTES:
        raise InputError(f"{path}: the file is too large: the limit is {MAX_JSON_BYTES // 10**6} MB")
    return data

"""The saved forms, made as the command makes them."""

import tempfile
from pathlib import Path

from negsched.app.workspace import Workspace
from negsched.checking.checker import check_result
from negsched.errors import InputError
from negsched.report.save import save

FORMS = {
    "xlsx": ("Excel workbook", "to edit, check and re-plan from"),
    "html": ("Report", "one page to send or print"),
    "csv": ("CSV", "a row for each job"),
    "json": ("JSON", "for other programs"),
    "png": ("Chart", "as a picture"),
    "svg": ("Chart", "as a drawing that scales"),
}


def shop_file_name(space: Workspace) -> str:
    return f"{space.orders.file.stem if space.orders.file else 'shop'}.toml"


def saved(space: Workspace, form: str) -> tuple[str, bytes]:
    """Return the file's name and content. A plan passes the independent check first."""
    with space.lock:
        if form == "toml":
            return shop_file_name(space), space.orders.shop_text.encode(errors="replace")
        if form not in FORMS:
            raise InputError(f"the forms are {', '.join(FORMS)} and toml")
        result = space.settled().result
    check_result(result)
    with tempfile.TemporaryDirectory() as folder:
        save(result, path := Path(folder, f"plan.{form}"))
        return f"{Path(result.instance.source or 'orders').stem}-plan.{form}", path.read_bytes()

"""`check_firm`: one firm's check of an agreement, or of its own saved schedule."""

import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from negsched.checking.saved.firm import FirmCheck, judge_firm
from negsched.errors import InputError, option
from negsched.files.atomic import PathLike
from negsched.files.saved_plan import MAX_JSON_BYTES, read_plan
from negsched.files.saved_plan.book import under_saved_settings
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.instance import Instance, require_instance
from negsched.model.shop import FIRMS

Books = Callable[[str, SavedPlan], Instance]
"""From a firm, and the settings that were saved, to that firm's book."""

_AGREEMENT = re.compile(rb'"kind"\s*:\s*"negsched agreement"')


def check_firm(instance: Instance, firm: str, path: PathLike, *, retime: bool = False) -> FirmCheck:
    """Check an agreement, or a schedule of one firm alone, with nothing but that firm's book.

    Parameters
    ----------
    instance
        The firm's book. The saved rate applies, and saved settings fill in what it leaves at the default.
    firm
        "manufacturer" or "distributor".
    path
        An agreement, or a schedule saved as .xlsx, .csv or .json and perhaps edited.
    retime
        Keep only the schedule's order, and start every job as early as it can.
    """
    require_instance("check_firm", instance)
    if firm not in FIRMS:
        raise InputError(f"the firm must be {' or '.join(FIRMS)}, not {firm!r}")
    if is_agreement(path):
        books: Books = lambda _, saved: under_saved_settings(instance, saved)  # noqa: E731
        return check_agreement(path, instance.source, [firm], books, retime)
    saved = read_plan(path, one_firm=True)
    if list(saved.firms) != [firm]:
        raise saved.error(f"it is no agreement, nor the {firm}'s schedule alone")
    return judge_firm(under_saved_settings(instance, saved), saved, retime)


def is_agreement(path: object) -> bool:
    try:
        if not isinstance(path, str | os.PathLike) or not Path(path).is_file():
            return False
        with Path(path).open("rb") as file:
            return bool(_AGREEMENT.search(file.read(MAX_JSON_BYTES)))
    except OSError:
        return False


def check_agreement(
    path: PathLike, source: str | None, firms: Sequence[str], books: Books, retime: bool
) -> FirmCheck:
    if retime:
        raise InputError(f"{option('retime')} is for schedules; an agreement's times cannot be changed")
    from negsched.negotiation.confirming import confirm

    return confirm(Path(path), source, firms, books)

"""Referees and experiments: enumeration, theorem checks, gap studies and the paper's section 4.

The names in ``__all__`` are public. Each loads on first use, so that a referee loads no solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from negsched.verify.study.gap_study import gap_study
    from negsched.verify.study.results import Study, read_study
    from negsched.verify.theorems.deadlines import check_theorem3, check_theorem4
    from negsched.verify.theorems.settlement import check_theorem1
    from negsched.verify.theorems.steps import check_theorem5

__all__ = [
    "Study",
    "check_theorem1",
    "check_theorem3",
    "check_theorem4",
    "check_theorem5",
    "gap_study",
    "read_study",
]

_HOMES = {
    "Study": "study.results",
    "check_theorem1": "theorems.settlement",
    "check_theorem3": "theorems.deadlines",
    "check_theorem4": "theorems.deadlines",
    "check_theorem5": "theorems.steps",
    "gap_study": "study.gap_study",
    "read_study": "study.results",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)

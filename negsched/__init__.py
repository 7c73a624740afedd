"""Negotiated scheduling for a manufacturer and its distributor.

The names in ``__all__`` are the library's public surface. Each loads on first use, which keeps
``negsched --help`` quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from negsched.version import VERSION

if TYPE_CHECKING:
    from negsched import verify
    from negsched.checking.saved.check import check
    from negsched.errors import InputError, NegschedError
    from negsched.files.generate import generate
    from negsched.files.orders import read, read_firm
    from negsched.files.orders.writing import save_shop
    from negsched.heuristic.pricing import price
    from negsched.model.instance import Instance
    from negsched.model.paper_settings import PaperSettings
    from negsched.model.result import Result
    from negsched.model.shop import Shop
    from negsched.negotiation.api import negotiate, serve
    from negsched.negotiation.check import check_firm
    from negsched.replanning.replan import replan
    from negsched.report.gantt.figure import gantt
    from negsched.report.save import save
    from negsched.report.study.save import save_study
    from negsched.solving.export import export_model
    from negsched.solving.solve import solve
    from negsched.solving.tradeoff.result import Tradeoff
    from negsched.solving.tradeoff.tradeoff import tradeoff

__version__ = VERSION

__all__ = [
    "InputError",
    "Instance",
    "NegschedError",
    "PaperSettings",
    "Result",
    "Shop",
    "Tradeoff",
    "check",
    "check_firm",
    "export_model",
    "gantt",
    "generate",
    "negotiate",
    "price",
    "read",
    "read_firm",
    "replan",
    "save",
    "save_shop",
    "save_study",
    "serve",
    "solve",
    "tradeoff",
    "verify",
]

_HOMES = {
    "InputError": "errors",
    "Instance": "model.instance",
    "NegschedError": "errors",
    "PaperSettings": "model.paper_settings",
    "Result": "model.result",
    "Shop": "model.shop",
    "export_model": "solving.export",
    "generate": "files.generate",
    "check_firm": "negotiation.check",
    "negotiate": "negotiation.api",
    "price": "heuristic.pricing",
    "read": "files.orders",
    "read_firm": "files.orders",
    "replan": "replanning.replan",
    "check": "checking.saved.check",
    "gantt": "report.gantt.figure",
    "save": "report.save",
    "save_shop": "files.orders.writing",
    "save_study": "report.study.save",
    "serve": "negotiation.api",
    "solve": "solving.solve",
    "Tradeoff": "solving.tradeoff.result",
    "tradeoff": "solving.tradeoff.tradeoff",
}


def __getattr__(name: str) -> Any:
    if name == "verify":
        return import_module("negsched.verify")
    if name not in _HOMES:
        raise AttributeError(f"module 'negsched' has no attribute {name!r}")
    # Kept, since `negsched.price` in an inner loop would spend as long here as in pricing.
    value = globals()[name] = getattr(import_module(f"negsched.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

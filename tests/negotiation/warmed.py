"""Loads the modules and kernels that the forked commands need."""

import tempfile
from importlib import import_module
from pathlib import Path

from negsched import solve
from negsched.negotiation.manufacturer import Manufacturer
from tests.negotiation.stage import BOOK, QUICK

for name in (
    "negotiation.by_estimate",
    "negotiation.as_published",
    "negotiation.distributor",
    "report.negotiation",
):
    import_module(f"negsched.{name}")
for name in ("httpcore", "anyio.to_thread", "uvicorn.protocols.http.auto", "tests.negotiation.processes"):
    import_module(name)
solve(BOOK, **QUICK)
with tempfile.TemporaryDirectory() as folder:
    Manufacturer(BOOK, agreement=Path(folder, "unused.json"))

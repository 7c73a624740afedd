"""The parts of the page's state."""

import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from negsched.app.orders import Upload
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.numbers import Exact
from negsched.model.options import Split
from negsched.model.result import Result
from negsched.solving.tradeoff.result import Tradeoff
from negsched.solving.watching import Watcher

_serial = count()


class Notice(NamedTuple):
    text: str
    is_error: bool = False


@dataclass
class Viewport:
    """What the planner is looking at. `left` is the share of the time axis that has scrolled out of sight."""

    view: str = "orders"
    show: str | None = None
    """Until it is chosen, the baseline shows where there is room."""
    window: tuple[int, int] = (0, 0)
    zoom: int = 1
    left: float = 0
    job: int | None = None
    side: int = 0
    others_follow: bool = True
    rate_figures: dict[str, Exact] = field(default_factory=dict)

    def follow(self, browser: Mapping[str, str]) -> None:
        """Take the window's size and the chart's scrolling, which come with every request."""
        with suppress(KeyError, ValueError):
            self.window = int(browser["width"]), int(browser["height"])
            self.left = share if 0 <= (share := float(browser["left"])) <= 1 else 0


@dataclass
class Replanning:
    """The re-plan's form as it was filled in. `plan` stands, unless the one on the page does."""

    plan: SavedPlan | None = None
    name: str = ""
    from_page: bool = True
    now: str = ""
    freeze: str = ""


class CarryOn(NamedTuple):
    """What makes a solve a re-plan."""

    plan: SavedPlan
    now: str
    freeze: str


class Inputs(NamedTuple):
    file: Upload | None
    shop_text: str
    baseline_plan: SavedPlan | None
    share: Exact
    split: Split


@dataclass(frozen=True)
class Step:
    """A plan, what led to it, and the `inputs` of the workspace when it was solved."""

    result: Result
    kind: str
    inputs: Inputs
    carry_on: CarryOn | None = None
    told: str = ""
    serial: int = field(default_factory=_serial.__next__)


class Curve(NamedTuple):
    tradeoff: Tradeoff
    inputs: Inputs


class Task(NamedTuple):
    kind: str
    seconds: float
    watcher: Watcher
    thread: threading.Thread

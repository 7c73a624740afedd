"""All that the page shows. It lives in the server, so reloading the page loses nothing."""

import gc
import threading
import traceback
from collections.abc import Callable
from functools import cache
from typing import Any

from negsched.app.orders import Orders, Upload
from negsched.app.records import CarryOn, Curve, Inputs, Notice, Replanning, Step, Task, Viewport
from negsched.app.words import in_words
from negsched.errors import InputError, NegschedError
from negsched.model.instance import Instance
from negsched.model.numbers import Exact
from negsched.model.options import DEFAULT_TIME_LIMIT, Split
from negsched.model.result import Result
from negsched.report.save import check_dates
from negsched.solving.watching import Watcher

_MOST_STEPS = 100


@cache
def _spare_the_collector() -> None:
    """Scanning all the compiler's objects would hold up every few moves by a tenth of a second."""
    gc.collect()
    gc.freeze()


class Workspace:
    """Hold `lock` to read or change it. At most one task runs, on a thread of its own."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.orders, self.look, self.replanning = Orders(), Viewport(), Replanning()
        self.split: Split = "shapley"
        self.share: Exact = 0
        self.seconds: float = DEFAULT_TIME_LIMIT
        self.steps: list[Step] = []
        self.undone: list[Step] = []
        self.curve: Curve | None = None
        self.task: Task | None = None
        self.notice: Notice | None = None

    @property
    def step(self) -> Step | None:
        return self.steps[-1] if self.steps else None

    @property
    def inputs(self) -> Inputs:
        orders = self.orders
        return Inputs(orders.file, orders.shop_text, orders.baseline_plan, self.share, self.split)

    @property
    def is_stale(self) -> bool:
        return self.step is not None and self.step.inputs != self.inputs

    def book(self) -> Instance:
        if self.orders.book is None:
            raise InputError("the order book has not been read yet; see Orders")
        check_dates(self.orders.book)
        return self.orders.book

    def settled(self) -> Step:
        """Return the plan on the page, unless a search is about to replace it."""
        if self.task is not None and self.task.kind != "tradeoff":
            raise InputError("the search is still running; stop it first")
        if self.step is None:
            raise InputError("there is no plan yet")
        return self.step

    def push(self, step: Step) -> None:
        self.steps, self.undone = [*self.steps[1 - _MOST_STEPS :], step], []

    def open(self, file: Upload) -> None:
        """Read a book, and plan it at once unless the reader has something to ask."""
        if self.orders.is_sample:
            self.orders, self.share = Orders(), 0
        self.take(file)
        self.plan_if_clear()

    def take(self, file: Upload) -> None:
        if self.orders.open(file):
            self.notice = Notice(
                f"{file.name} has other headers, so the answers about the last file are not used."
            )

    def plan_if_clear(self) -> None:
        self.abandon()
        self.look, self.replanning = Viewport(show=self.look.show, window=self.look.window), Replanning()
        if self.orders.book and not self.orders.offers:
            self.solve()
        self.orders.is_reviewed = self.task is None

    @property
    def carry_on(self) -> CarryOn | None:
        """A re-plan stays one for as long as the book is the same file."""
        return self.step.carry_on if self.step and self.step.inputs.file is self.orders.file else None

    def solve(self, carry_on: CarryOn | None = None) -> None:
        """Start from the plan on the page if nothing has changed since."""
        book, inputs, step = self.book(), self.inputs, self.step
        options: dict[str, Any] = {"time_limit": self.seconds, "share": self.share, "split": self.split}
        options |= {} if carry_on else {"baseline": self.orders.baseline}
        if step and not self.is_stale and step.carry_on is carry_on:
            options["initial"] = step.result

        def work(watcher: Watcher) -> Result:
            from negsched.replanning.replan import replan_saved
            from negsched.solving.solve import solve

            given: dict[str, Any] = options | {"progress": watcher}
            return replan_saved(book, *carry_on, given) if carry_on else solve(book, **given)

        self.look.job = self.look.job if "initial" in options else None
        self.begin("solve", work, lambda result: self.push(Step(result, "solve", inputs, carry_on)))

    def begin(self, kind: str, work: Callable[[Watcher], Any], keep: Callable[[Any], None]) -> None:
        """Run `work` beside the page, and hand what it returns to `keep` unless it has been abandoned."""
        self.abandon()
        watcher, asked_from = Watcher(), self.look.view

        def run() -> None:
            found, failure = None, ""
            try:
                found = work(watcher)
            except NegschedError as error:
                failure = in_words(error)
            except KeyboardInterrupt:
                failure = "It was stopped before it had anything to show."
            except Exception as error:
                traceback.print_exc()
                failure = f"An internal fault ended the search: {error!r}"
            _spare_the_collector()
            with self.lock:
                if self.task is not None and self.task.watcher is watcher:
                    self.task = None
                    if failure:
                        self.notice, self.look.view = Notice(failure, is_error=True), asked_from
                    else:
                        keep(found)

        self.task = Task(kind, self.seconds, watcher, threading.Thread(target=run, daemon=True))
        self.task.thread.start()
        self.look.view = "plan"

    def stop(self) -> None:
        if task := self.task:
            task.watcher.stop.set()

    def abandon(self) -> None:
        self.stop()
        self.task = None

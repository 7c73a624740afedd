"""What the distributor knows: its own book, and the manufacturer's opening."""

from collections.abc import Callable
from datetime import datetime
from fractions import Fraction
from typing import Literal, NamedTuple

from negsched.errors import InputError, option
from negsched.model.instance import Instance
from negsched.negotiation.agreement import same_start, scale_of
from negsched.negotiation.amounts import multiples
from negsched.negotiation.depot import Depot, Dispatch
from negsched.negotiation.messages import Baseline
from negsched.negotiation.opening import Opening

Ask = Callable[[Fraction, list[list[int]]], list[Fraction | None]]
"""From a unit, and rows of deadlines that count it, to the manufacturer's quote or None for each row."""
Reason = Literal["none_better", "none_found", "time", "price", "budget", "declined"]
"""Why there is no deal."""

_NAMES_SHOWN = 50


class Quoted(NamedTuple):
    """A schedule, and the manufacturer's quote for its delivery times."""

    dispatch: Dispatch
    quote: Fraction

    @property
    def total(self) -> Fraction:
        return self.quote + self.dispatch.cost


class Findings(NamedTuple):
    """What a protocol ends with. `reason` counts if nothing was quoted."""

    baseline: Dispatch
    quoted: list[Quoted]
    reason: Reason


class View(Depot):
    """Jobs are numbered in the baseline's order, so nothing depends on the order of the distributor's file.

    Times are in the distributor's unit; `scale` is the manufacturer's unit in those terms.
    """

    def __init__(self, book: Instance, opening: Opening) -> None:
        self.opening, self.baseline = opening, opening.baseline
        _check_names(book, self.baseline)
        deal = opening.standing if opening.agreement else None
        _check_start(book, self.baseline.start or (deal.start if deal else None))
        super().__init__(book, self.baseline.jobs)
        self.scale = scale_of(self.baseline.time_unit, book.time_unit)
        self.deliveries = multiples(self.baseline.deliveries, self.baseline.unit * self.scale)


def tell_units(view: View, tell: Callable[[str], None]) -> None:
    ours, theirs = view.book.time_unit, view.baseline.time_unit
    if ours and theirs and ours != theirs:
        tell(f"the manufacturer counts in {theirs}, and so does the agreement; your schedule is in {ours}")
    elif ours != theirs:
        firm = "distributor" if ours else "manufacturer"
        tell(f"warning: only the {firm} states a unit of time; taking both files to be in {ours or theirs}")


def _check_names(book: Instance, baseline: Baseline) -> None:
    ours, theirs = set(book.job), set(baseline.jobs)
    if ours != theirs:
        lines = [f"{book.source or 'the order book'}: the two firms list different jobs"]
        for firm, names in (("distributor", ours - theirs), ("manufacturer", theirs - ours)):
            if names:
                shown = ", ".join(f"{name!r:.200}" for name in sorted(names)[:_NAMES_SHOWN])
                rest = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
                lines.append(f"  only the {firm} has {shown}{rest}")
        raise InputError("\n".join(lines))


def _check_start(book: Instance, start: datetime | None) -> None:
    if book.calendar and start and not same_start(book.calendar, start):
        raise InputError(
            f"the manufacturer counts time from {start.isoformat()} and the distributor from "
            f"{book.calendar.start.isoformat()}; both need the same {option('start')}"
        )

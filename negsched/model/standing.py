"""The plan that stands when a re-plan is made: what of it is kept, and what a new plan changes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from negsched.model.division import Division
from negsched.model.numbers import Exact, Number, plain, plain_multiples
from negsched.model.problem import Plan, Timetable
from negsched.model.shop import FIRMS

KEPT, NEW, MOVED, STAYS = "kept", "new", "moved", ""
"""What a re-plan does with a job's work at one firm."""


class Slot(NamedTuple):
    """A job's work at one firm, in the order book's unit of time. Machines count from 0."""

    start: Exact
    end: Exact
    machine: int


class Leftover(NamedTuple):
    """Work under way for a job that has left the book. It holds its machine, and costs nothing."""

    job: str
    firm: str
    distributor_name: str | None
    machine: int
    end: Exact


class Move(NamedTuple):
    """Work that starts at another time or on another machine than it did. Machines count from 1."""

    job: str
    firm: str
    start: Number
    shift: Number | None  # how much later; None where the earlier plan had no time
    machine: int
    previous_machine: int | None


@dataclass(frozen=True, eq=False)
class Standing:
    """Jobs are numbered as in today's book. `slots` has, by firm, all that the plan gave them."""

    now: Exact
    freeze: Exact
    slots: Mapping[str, Mapping[int, Slot]]
    new: frozenset[int]
    orders: Plan  # those of carrying on
    leftovers: Sequence[Leftover] = ()
    paid: Exact = 0  # what the plan, and all before it, agreed that the manufacturer is paid
    paid_by: Mapping[str, Exact] = field(default_factory=dict)  # the same by distributor, if that is known
    gone: Sequence[str] = ()
    cautions: Sequence[str] = ()

    @cached_property
    def kept(self) -> dict[str, dict[int, Slot]]:
        until = self.now + self.freeze
        return {
            firm: {job: slot for job, slot in self.slots[firm].items() if slot.start < until}
            for firm in FIRMS
        }

    @property
    def times(self) -> set[Exact]:
        """Those that a re-plan must be able to count."""
        starts = {slot.start for firm in FIRMS for slot in self.slots[firm].values()}
        ends = {slot.end for firm in FIRMS for slot in self.kept[firm].values()}
        return {self.now, *starts, *ends, *(each.end for each in self.leftovers)}

    def changes(
        self, firm: str, starts: Iterable[int], machines: Iterable[int], unit: Fraction
    ) -> Iterator[tuple[str, Exact | None]]:
        """Yield, by job, what becomes of its work at this firm, and how much later it starts."""
        step = unit.numerator if unit.denominator == 1 else unit
        for job, (start, machine) in enumerate(zip(starts, machines, strict=True)):
            if job in self.kept[firm]:
                yield KEPT, 0
            elif (slot := self.slots[firm].get(job)) is None:
                yield NEW if job in self.new else MOVED, None
            else:
                shift = start * step - slot.start
                yield MOVED if shift or machine != slot.machine else STAYS, shift

    def moves(self, names: Sequence[str], times: Timetable, tick: Fraction) -> Iterator[Move]:
        """Yield each firm's in running order."""
        for firm, order in zip(FIRMS, times.plan, strict=True):
            starts, machines = (getattr(times, f"{firm}_{part}").tolist() for part in ("start", "machine"))
            changes, shown = list(self.changes(firm, starts, machines, tick)), plain_multiples(starts, tick)
            for job in sorted(order.tolist(), key=starts.__getitem__):
                if (change := changes[job])[0] == MOVED:
                    slot, shift = self.slots[firm].get(job), None if change[1] is None else plain(change[1])
                    was = None if slot is None else slot.machine + 1
                    yield Move(names[job], firm, shown[job], shift, machines[job] + 1, was)

    def document(self, names: Sequence[str], moved: Iterable[Move], compensation: Exact) -> dict[str, Any]:
        """Return the keys that a re-plan adds to a JSON plan."""

        def shown(values: Mapping[str, Any]) -> dict[str, Any]:
            return {key: plain(each) if isinstance(each, Fraction) else each for key, each in values.items()}

        return shown(self.settings(compensation)) | {
            "new": [names[job] for job in sorted(self.new)],
            "gone": list(self.gone),
            "kept": {firm: [names[job] for job in self.kept[firm]] for firm in FIRMS},
            "moved": [each._asdict() for each in moved],
            "cautions": list(self.cautions),
            "previous_schedule": list(map(shown, self.rows(names))),
        }

    def paid_with(self, division: Division) -> dict[str, Exact]:
        """Add a re-plan's payments to each distributor's earlier ones; nothing where those are not known."""
        payments = {stake.name: stake.payment for stake in division.stakes}
        names = sorted({*self.paid_by, *payments}) if self.paid_by or not self.paid else ()
        return {name: self.paid_by.get(name, 0) + payments.get(name, 0) for name in names}

    def settings(self, compensation: Exact | None) -> dict[str, Any]:
        """Return what a saved re-plan records beside the slots."""
        settings: dict[str, Any] = {"now": self.now, "freeze": self.freeze, "paid_before": self.paid}
        if compensation is not None:
            settings["paid_so_far"] = self.paid + compensation
        if self.paid_by:
            settings["paid_before_by"] = {name: plain(each) for name, each in self.paid_by.items()}
        if self.leftovers:
            settings["leftover_work"] = [
                each._asdict() | {"machine": each.machine + 1, "end": plain(each.end)}
                for each in self.leftovers
            ]
        return settings

    def rows(self, names: Sequence[str]) -> Iterator[dict[str, Any]]:
        """Yield the slots as a schedule's rows, one for every job."""
        for job, name in enumerate(names):
            row: dict[str, Any] = {"job": name}
            for firm in FIRMS:
                slot = self.slots[firm].get(job)
                values = (None,) * 3 if slot is None else slot._replace(machine=slot.machine + 1)
                row |= {f"{firm}_{part}": value for part, value in zip(Slot._fields, values, strict=True)}
            yield row

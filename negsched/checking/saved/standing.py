"""From a saved plan's rows to the slots of a standing plan, and a saved re-plan's record of them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from negsched.checking.checker import Entry
from negsched.checking.saved.rounding import simplest
from negsched.checking.saved.timing import Entries, Timing
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, exact
from negsched.model.problem import Plan
from negsched.model.shop import FIRMS, MAX_MACHINES
from negsched.model.standing import Leftover, Slot, Standing

_NUMBERS = ("now", "freeze", "paid_before")


def as_replanned(instance: Instance, plan: SavedPlan) -> Instance:
    """Give a book the standing plan that a saved re-plan was made from. Another plan changes nothing."""
    if "now" not in plan.settings:
        return instance
    if len(plan.previous) < len(FIRMS):
        raise plan.error(
            "it is a re-plan, but the previous plan's times, which say what is kept, are missing"
        )
    timing = Timing(instance, plan)
    slots = slots_of(timing, timing.as_written(plan.previous))
    now, freeze, paid = (simplest(plan.settings.get(name, 0)) for name in _NUMBERS)
    new = frozenset(range(len(instance))).difference(*slots.values())
    leftovers = [each for each in saved_leftovers(plan) if still_matters(each, instance)]
    shortest = sorted(range(len(instance)), key=instance.manufacturer_time.__getitem__)
    orders = Plan(*(np.array([*dict.fromkeys([*slots[firm], *shortest])]) for firm in FIRMS))
    return instance._standing_on(
        Standing(now, freeze, slots, new, orders, leftovers, paid, saved_payments(plan))
    )


def slots_of(timing: Timing, entries: Entries) -> dict[str, dict[int, Slot]]:
    """Return the slots of today's jobs. One that names no machine takes the first on which it fits."""
    slots = {}
    for side, (firm, turns) in enumerate(zip(FIRMS, entries, strict=True)):
        by_stage = defaultdict(list)
        for turn in turns:
            if turn.job in timing.number:
                by_stage[side * timing.instance.stage[timing.number[turn.job]]].append(turn)
        slots[firm] = {
            timing.number[turn.job]: Slot(turn.start, turn.end, machine - 1)
            for stage, own in by_stage.items()
            for turn, machine in zip(own, _machines(timing, stage, own), strict=True)
        }
    return slots


def _machines(timing: Timing, stage: int, turns: Sequence[Entry]) -> Iterator[int]:
    instance, plan = timing.instance, timing.plan
    name = instance.distributors[stage - 1] if instance.distributors else None
    then = plan.shop.distributor(name) if stage else plan.shop.manufacturer
    count = 1 if plan.format is not None and then.machines == 1 else instance.firms[stage].machines
    named: dict[int | None, list[Exact]] = defaultdict(list)
    for turn in turns:
        named[turn.machine].append(turn.start)
    busy: dict[int, Exact] = {}

    def fits(turn: Entry, machine: int) -> bool:
        starts = named[machine]
        clear = bisect_left(starts, turn.start) == bisect_left(starts, turn.end)
        return clear and busy.get(machine, turn.start) <= turn.start

    for turn in turns:
        machine = turn.machine
        if machine is None:
            machine = next((each for each in range(1, count + 1) if fits(turn, each)), 1) if count > 1 else 1
        elif not 1 <= machine <= MAX_MACHINES:
            raise plan.error(f"job {turn.job} is on machine {machine}; machines go from 1 to {MAX_MACHINES}")
        busy[machine] = turn.end
        yield machine


def saved_leftovers(plan: SavedPlan) -> list[Leftover]:
    def leftover(row: Mapping[str, object]) -> Leftover:
        name, machine = row["distributor_name"], int(exact(row["machine"])) - 1
        if row["firm"] not in FIRMS or machine < 0:
            raise ValueError
        end = simplest(exact(row["end"]))
        return Leftover(str(row["job"]), str(row["firm"]), None if name is None else str(name), machine, end)

    try:
        return list(map(leftover, plan.settings.get("leftover_work", ())))
    except (KeyError, TypeError, ValueError):
        raise plan.error(f"leftover_work must list objects with {', '.join(Leftover._fields)}") from None


def saved_payments(plan: SavedPlan) -> dict[str, Exact]:
    try:
        return {name: simplest(exact(each)) for name, each in plan.settings.get("paid_before_by", {}).items()}
    except (AttributeError, ValueError):
        raise plan.error("paid_before_by must give a number for each distributor's name") from None


def still_matters(work: Leftover, instance: Instance) -> bool:
    """Whether the firm that does this work has jobs in today's book."""
    return work.firm == FIRMS[0] or work.distributor_name in (instance.distributors or [None])

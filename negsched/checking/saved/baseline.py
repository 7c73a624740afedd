"""Whether the baseline that a plan was saved with still is what would happen without a deal."""

from dataclasses import dataclass, field
from itertools import permutations

import numpy as np

from negsched.checking.checker import check_entries
from negsched.checking.saved import statements
from negsched.checking.saved.timing import Entries, Timing
from negsched.files.numerals import amount, numeral
from negsched.files.plan_record import STATED_PLAN
from negsched.files.saved_plan.orders import orders_in, running_order
from negsched.model.instance import Instance
from negsched.model.options import BASELINES
from negsched.model.problem import Plan
from negsched.model.result import PLAN_FORMAT
from negsched.model.settlement import Costs
from negsched.model.shop import FIRMS

_SURELY_SOLVED = 40
"""Up to this many jobs, only a solve that was cut short saves a baseline that one move improves."""
_RULES = {
    "own": "shortest job first",
    "listed": "the order of the book's rows",
    "due": "earliest due date first",
}


@dataclass
class SavedBaseline:
    """Its costs are under today's book. `faults` break a rule; `signs` show that the book has changed."""

    costs: Costs | None = None
    entries: Entries | None = None
    faults: list[str] = field(default_factory=list)
    signs: list[str] = field(default_factory=list)


def saved_baseline(timing: Timing, as_saved: Instance, likely: Costs) -> SavedBaseline:
    """Price the baseline's schedule. Without one, its stated costs count if the plan holds its book."""
    plan, instance, found = timing.plan, timing.instance, SavedBaseline()
    order = _order_by_rule(timing)
    ends = None if order is None else timing.book.deliveries(order)
    alone = None if ends is None else timing.book.manufacturer_cost(ends)
    if len(plan.baseline) == len(FIRMS):
        timed = any(start is not None for start in plan.baseline[FIRMS[0]].start)
        found.entries = timing.as_written(plan.baseline) if timed else timing.earliest(_orders(timing))
        verdict = check_entries(instance, *found.entries)
        found.costs, found.faults = verdict.costs, list(verdict.violations)
        likely = found.costs or likely
    elif alone is not None:
        likely = likely._replace(manufacturer=alone)
    stated = statements.saved_costs(plan, "baseline_", as_saved, instance, likely)
    if found.entries is None:
        found.costs = stated if plan.whole_book or plan.form != "workbook" or "weight" in plan.book else None
    if found.costs is None:
        return found
    rule = _RULES.get(instance.shop.baseline, "the order of the stated plan")
    if alone is not None and (cost := found.costs.manufacturer) != alone:
        fault = f"it costs the manufacturer {numeral(cost)}, but {rule} costs {numeral(alone)}"
        (found.faults if instance.shop.baseline == "own" else found.signs).append(fault)
    elif found.entries and ends and any(ends[timing.number[job]] != end for job, _, end in found.entries[0]):
        found.signs.append(
            "the book's rows are in another order, and so is the manufacturer's work without a deal"
        )
    if found.entries:
        late = statements.misstated_tardiness(timing, plan.baseline["distributor"], found.entries[1])
        found.signs += [f"in the baseline, {statements.tardiness_fault(*each)}" for each in late[:1]]
    if stated is not None and stated != found.costs and not found.signs:
        found.signs.append(
            f"the baseline cost {amount(stated.total)} and now costs {amount(found.costs.total)}"
        )
    if found.entries and not found.faults and not found.signs and _improvable(timing, found.entries):
        found.signs.append("the distributor can do better alone by moving one job")
    return found


def _improvable(timing: Timing, entries: Entries) -> bool:
    """CSV and JSON of format 1 lack some due dates and weights. A change to those shows only in this way."""
    plan, problem = timing.plan, timing.instance.problem
    if plan.format != PLAN_FORMAT or plan.form == "workbook" or problem.size > _SURELY_SOLVED:
        return False
    if plan.baseline_status not in (None, "optimal"):
        return False
    made, shipped = ([timing.number[entry.job] for entry in each] for each in entries)
    cost = problem.cost(Plan(np.array(made), np.array(shipped)))
    for source, target in permutations(range(problem.size), 2):
        order = shipped.copy()
        order.insert(target, order.pop(source))
        if problem.cost(Plan(np.array(made), np.array(order))) < cost:
            return True
    return False


def dearest_baseline(timing: Timing) -> Costs | None:
    """Price a way to do without a deal today. The distributor may have a better one."""
    order = _order_by_rule(timing)
    if order is None or len(timing.plan.baseline) < len(FIRMS):
        return None
    made = [timing.instance.job[job] for job in order]
    shipped = list(dict.fromkeys(job for job in (*_orders(timing)[1], *made) if job in timing.number))
    ways = (check_entries(timing.instance, *timing.earliest([made, each])).costs for each in (shipped, made))
    return min(filter(None, ways), key=lambda costs: costs.total, default=None)


def _orders(timing: Timing) -> list[list[str]]:
    return [timing.names.of(running_order(timing.plan, timing.plan.baseline[firm])) for firm in FIRMS]


def _order_by_rule(timing: Timing) -> list[int] | None:
    """Return the manufacturer's order without a deal; None where only the saved baseline knows it."""
    rule, jobs = timing.instance.shop.baseline, range(len(timing.instance))
    if rule == "own":
        return timing.book.own_order()
    if rule in BASELINES:
        return sorted(jobs, key=timing.instance.due.__getitem__) if rule == "due" else list(jobs)
    return None if rule == STATED_PLAN else list(orders_in(rule, timing.instance).manufacturer_order.tolist())

"""From what was found for the groups to their values and each distributor's share."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from importlib import import_module

import numpy as np

from negsched.errors import InputError, option
from negsched.model.division import MOST_FOR_EVERY_GROUP, Game, Worth
from negsched.model.instance import Instance
from negsched.model.options import SPLITS
from negsched.model.result import Outcome
from negsched.solving.coalitions.findings import GroupValues, ceiling
from negsched.solving.coalitions.shapley import (
    chain,
    fixed_groups,
    sampled_shapley,
    shapley,
    whole_squares,
)
from negsched.solving.run import Run


def with_groups(
    run_method: Callable[[Run], None], instance: Instance, method: str, split: str
) -> Callable[[Run], None]:
    """Return the method followed by the search for the groups' values, with all that they need loaded."""
    if split not in SPLITS:
        raise InputError(f"{option('split')} takes {', '.join(SPLITS)}, not {split!r}")
    if len(instance.distributors) < 2:
        return run_method
    from negsched.solving.coalitions.search import run_with_groups

    if split == "nucleolus":
        import_module("negsched.solving.coalitions.nucleolus")
    return partial(run_with_groups, run_method=run_method, method=method)


def conclude_game(run: Run, before: Outcome, after: Outcome, bound: Fraction) -> Game | None:
    """Value the groups against the final baseline, plan and bound, however far their search has come."""
    problem, names, unit = run.negotiated.problem, run.instance.distributors, run.instance.cost_unit
    if not names:
        return None
    unagreed, agreed = (run.instance.remainder.plan(each.timetable.plan) for each in (before, after))
    findings = GroupValues(problem, problem.deliveries(unagreed.manufacturer_order))
    if run.findings is not None and np.array_equal(run.findings.promised, findings.promised):
        findings = run.findings.copy()
    baseline, joint = findings.priced(unagreed), findings.priced(agreed)
    findings.plans.append(joint)
    saving, ceilings = int(baseline.costs.sum() - joint.costs.sum()), findings.ceilings(baseline)
    ceilings[findings.everyone] = (before.exact_costs.total - bound) // unit
    groups = {*fixed_groups(len(names)), *(group for order in findings.orders for group in chain(order))}
    members = {group: tuple(name for at, name in enumerate(names) if group >> at & 1) for group in groups}
    worth = {
        group: min(findings.best(group, baseline)[0], saving)
        for group in sorted(groups, key=lambda group: (group.bit_count(), members[group]))
    }
    shares, errors = _shares(run.split, worth, list(before.exact_distributor_costs.values()), findings.orders)
    return Game(
        run.split,
        [
            Worth(members[group], each * unit, ceiling(group, ceilings) * unit)
            for group, each in worth.items()
        ],
        {name: each * unit for name, each in zip(names, shares, strict=True)},
        None
        if errors is None
        else {name: each * float(unit) for name, each in zip(names, errors, strict=True)},
        len(whole_squares(findings.orders, len(names))),
    )


def _shares(
    split: str, worth: dict[int, int], costs: list[Fraction], orders: list[list[int]]
) -> tuple[list[Fraction], list[float] | None]:
    count = len(costs)
    if split == "proportional":
        weights = costs if any(costs) else [Fraction(1)] * count
        return [Fraction(worth[2**count - 1] * each, sum(weights)) for each in weights], None
    if split == "nucleolus" and count > 1:
        from negsched.solving.coalitions.nucleolus import nucleolus

        return nucleolus(count, worth), None
    if count > MOST_FOR_EVERY_GROUP:
        return sampled_shapley(count, worth, orders)
    return shapley(count, worth), None

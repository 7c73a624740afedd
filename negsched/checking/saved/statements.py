"""What a plan says of its own costs and lateness, held against what its times give."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from negsched.checking.checker import Entry
from negsched.checking.saved.rounding import stands_for, within
from negsched.checking.saved.timing import Timing
from negsched.files.numerals import numeral
from negsched.files.saved_plan.saved import Rows, SavedPlan
from negsched.model.instance import Instance
from negsched.model.numbers import Exact
from negsched.model.settlement import Costs, settle
from negsched.model.shop import FIRMS

_SUM_ERROR = Fraction(1, 10**12)
_RESAVED_SUM_ERROR = Fraction(1, 10**7)


def stated_costs(plan: SavedPlan, prefix: str = "") -> Costs | None:
    names = [f"{prefix}{firm}_cost" for firm in FIRMS]
    return (
        Costs(*(Fraction(plan.figures[name]) for name in names))
        if plan.figures.keys() >= set(names)
        else None
    )


def saved_costs(
    plan: SavedPlan, prefix: str, as_saved: Instance, instance: Instance, likely: Costs
) -> Costs | None:
    """Return the stated costs at the rates of `instance`, with their rounding undone; None if unknown."""
    stated = stated_costs(plan, prefix)
    if stated is None:
        return None
    costs = []
    for firm, cost, guess in zip(FIRMS, stated, likely, strict=True):
        old, new = (getattr(each, f"{firm}_rate") for each in (as_saved, instance))
        own_rates = firm == "distributor" and any(each.rate is not None for each in instance.firms)
        if new != old and (own_rates or not old):
            return None
        cost = cost if new == old else cost * new / old
        candidates = (guess, round(cost / instance.cost_unit) * instance.cost_unit, cost)
        costs.append(next(each for each in candidates if same_money(cost, each, instance)))
    return Costs(*costs)


def same_money(stated: Exact, value: Exact, instance: Instance, scale: Exact = 0) -> bool:
    """Forgive the rounding of a figure, or of the figures as large as `scale` that it was worked out from."""
    size = max(value, -value, scale)
    slack = min(_RESAVED_SUM_ERROR * size, instance.cost_unit / 100)
    if stated.denominator > 1 or scale * _SUM_ERROR >= instance.cost_unit:
        slack = max(slack, _SUM_ERROR * size)
    return within(stated, value, slack)


def figure_faults(
    plan: SavedPlan, instance: Instance, costs: Costs, baseline: Costs | None, basis: str
) -> Iterator[str]:
    """Name each stated figure that does not follow from these costs, which `basis` describes."""
    figures = plan.figures
    actual = _by_name(costs, "")
    if baseline is not None:
        deal = settle(baseline, costs, plan.settings.get("share", 0))
        actual |= _by_name(baseline, "baseline_")
        actual |= {"compensation": deal.compensation, "payment": deal.compensation, "saving": deal.saving}
    scale = max(actual.values()) if plan.form == "workbook" else 0
    for name, value in actual.items():
        if name in figures and not same_money(figures[name], value, instance, scale):
            stated = numeral(figures[name])
            yield f"the stated {name.replace('_', ' ')} is {stated}, but {basis} {numeral(value)}"
    bound, cost = figures.get("lower_bound"), numeral(costs.total)
    if bound is None or same_money(bound, costs.total, instance, scale):
        return
    if bound > costs.total:
        yield f"the stated lower bound {numeral(bound)} is above the cost {cost}"
    elif plan.status == "optimal":
        yield f"the stated status is optimal, but the cost {cost} is above the lower bound {numeral(bound)}"


def misstated_tardiness(
    timing: Timing, rows: Rows, shipped: Sequence[Entry]
) -> list[tuple[str, Exact, Exact]]:
    """Return each job whose row states another tardiness than it has, with the true and the stated one."""
    instance = timing.instance
    due = dict(zip(instance.job, instance.due, strict=True))
    late = {job: max(end - due[job], 0) for job, _, end in shipped}
    return [
        (job, late[job], stated)
        for job, stated in zip(timing.names.of(rows.job), rows.tardiness, strict=False)
        if stated is not None and job in late and not stands_for(stated, late[job], instance.tick)
    ]


def tardiness_fault(job: str, late: Exact, stated: Exact) -> str:
    return f"job {job} is late by {numeral(late)}, but its stated tardiness is {numeral(stated)}"


def _by_name(costs: Costs, prefix: str) -> dict[str, Fraction]:
    names: Mapping[str, Fraction] = {
        "cost": costs.total,
        "manufacturer_cost": costs.manufacturer,
        "distributor_cost": costs.distributor,
    }
    return {prefix + name: value for name, value in names.items()}

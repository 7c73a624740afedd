"""The distributors' saved payments, held against what the plan now costs each of them."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from negsched.checking.checker import check_entries
from negsched.checking.saved.finding import PlanCheck
from negsched.checking.saved.statements import same_money
from negsched.errors import option
from negsched.files.numerals import amount
from negsched.files.saved_plan.names import JobNames
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.division import Game, divide
from negsched.model.instance import RATES, Instance
from negsched.model.numbers import Exact

Figures = Mapping[str, Mapping[str, Exact]]
Costs = Mapping[str, Fraction]


def judge_payments(finding: PlanCheck, plan: SavedPlan, as_saved: Instance) -> None:
    """Payments must add up and leave nobody worse off. A changed plan gets new ones."""
    instance, deal = finding.instance, finding.settlement
    if not plan.payments or finding.exact_costs is None:
        return
    if deal is None or finding.baseline_entries is None:
        finding.notes.append("Without a baseline the distributors' saved payments do not hold.")
        return
    names = JobNames(instance.distributors, plan.form).of(plan.payments)
    stated = dict(zip(names, plan.payments.values(), strict=True))
    before, after = (
        check_entries(instance, *entries).distributor_costs
        for entries in (finding.baseline_entries, finding.entries)
    )
    if faults := list(_name_faults(stated, before)):
        finding.violations += faults
        return
    same_rates = all(getattr(instance, name) == getattr(as_saved, name) for name in RATES)
    if same_rates and finding.saved_costs in (None, finding.exact_costs):
        savings = {name: before[name] - after[name] - stated[name]["payment"] for name in before}
        faults = list(_payment_faults(finding, stated, savings))
        stale = list(
            _figure_faults(finding, stated, {"cost": after, "baseline_cost": before, "saving": savings})
        )
        finding.violations += faults + stale * (plan.form == "json")
        if faults:
            return
        if stale and plan.form != "json":
            finding.notes.append(
                f"The payments hold, but the figures beside them are out of date: {stale[0]}."
            )
    else:
        savings = {name: Fraction(stated[name].get("saving", -1)) for name in before}
        renew = f"solve with {option('initial')} values the groups again"
        if deal.distributor_gain and (min(savings.values()) < 0 or not any(savings.values())):
            finding.notes.append(
                f"The saved payments do not fit this plan, and give no shares to go by; {renew}."
            )
            return
        kept = f"Those here keep the saved shares of the saving; {renew}" if deal.deal else "Nothing is paid"
        finding.notes.append(f"The saved payments do not fit this plan. {kept}.")
    game = Game(
        plan.settings.get("split", ""), (), {name: max(each, Fraction(0)) for name, each in savings.items()}
    )
    finding.division = divide(game, before, after, deal, finding.share)


def _name_faults(stated: Figures, costs: Costs) -> Iterator[str]:
    yield from (f"distributor {name} has a payment but no job" for name in stated if name not in costs)
    yield from (
        f"distributor {name} has no payment" for name in costs if "payment" not in stated.get(name, ())
    )


def _same(finding: PlanCheck, stated: Exact, value: Exact) -> bool:
    assert finding.baseline_costs is not None
    return same_money(Fraction(stated), value, finding.instance, finding.baseline_costs.total)


def _payment_faults(finding: PlanCheck, stated: Figures, savings: Costs) -> Iterator[str]:
    assert finding.settlement is not None
    total, owed = sum(each["payment"] for each in stated.values()), finding.settlement.compensation
    if not _same(finding, total, owed):
        yield f"the distributors' payments add up to {amount(total)}, but the compensation is {amount(owed)}"
    for name, saving in savings.items():
        if saving < 0 and not _same(finding, saving, 0):
            yield f"with its payment, distributor {name} is {amount(-saving)} worse off than in the baseline"


def _figure_faults(finding: PlanCheck, stated: Figures, actual: Mapping[str, Costs]) -> Iterator[str]:
    for figure, values in actual.items():
        for name, value in values.items():
            if not _same(finding, given := stated[name].get(figure, value), value):
                label = figure.replace("_", " ")
                yield f"the stated {label} of {name} is {amount(given)}, but it comes to {amount(value)}"

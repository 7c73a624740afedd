"""A plan that can be run, held against the costs and the baseline that it was saved with."""

from negsched.checking.checker import check_entries
from negsched.checking.saved import statements
from negsched.checking.saved.baseline import SavedBaseline, dearest_baseline, saved_baseline
from negsched.checking.saved.finding import PlanCheck
from negsched.checking.saved.timing import Timing
from negsched.files.numerals import amount
from negsched.model.instance import RATES, Instance
from negsched.model.settlement import Costs


def compare(finding: PlanCheck, timing: Timing, as_saved: Instance, *, changed: bool) -> None:
    """Settle the plan unless the book or its settings have `changed`, and judge what the plan states.

    Programs trust a JSON plan's figures, so they must be true. A spreadsheet's describe the saved plan.
    """
    plan, instance, costs = timing.plan, finding.instance, finding.exact_costs
    assert costs is not None
    finding.saved_costs = statements.saved_costs(plan, "", as_saved, instance, costs)
    baseline = SavedBaseline() if changed else saved_baseline(timing, as_saved, costs)
    rows = plan.firms["distributor"]
    stale = [] if finding.retimed else statements.misstated_tardiness(timing, rows, finding.entries[1])
    if plan.form == "json":
        finding.violations += [f"baseline: {fault}" for fault in baseline.faults]
    if all(getattr(instance, name) == getattr(as_saved, name) for name in RATES):
        _judge_figures(finding, timing, None if baseline.faults else baseline.costs)
    faults = [statements.tardiness_fault(*each) for each in stale]
    edited = finding.saved_costs is not None and finding.saved_costs != costs
    doubts = [*baseline.faults, *baseline.signs]
    if plan.form == "json" or not (edited or changed or doubts):
        finding.violations += faults
    elif faults and not changed:
        more = f" (and {len(faults) - 1:,} more)" if len(faults) > 1 else ""
        finding.notes.append(f"The tardiness column is out of date: {faults[0]}{more}.")
    if not changed and not doubts and baseline.costs is not None:
        doubts = _rate_doubts(timing, as_saved) or _cost_doubts(finding, timing, as_saved)
    if changed or doubts:
        _withhold_saving(finding, timing, costs, doubts)
    else:
        finding.baseline_costs, finding.baseline_entries = baseline.costs, baseline.entries


def _judge_figures(finding: PlanCheck, timing: Timing, baseline: Costs | None) -> None:
    plan, instance, costs = timing.plan, finding.instance, finding.exact_costs
    if plan.form == "json" and costs is not None and not finding.retimed:
        finding.violations += statements.figure_faults(plan, instance, costs, baseline, "its times give")
    elif plan.form == "workbook" and (stated := statements.stated_costs(plan)) is not None:
        before = statements.stated_costs(plan, "baseline_")
        basis = "the firms' costs beside it give"
        finding.violations += statements.figure_faults(plan, instance, stated, before, basis)


def _rate_doubts(timing: Timing, as_saved: Instance) -> list[str]:
    """A firm's best order is the same at every rate, but at a rate of 0 any order was."""
    searched = timing.instance.shop.baseline == "own" and timing.book.own_order() is None
    names = [
        name
        for name in RATES[not searched :]
        if getattr(timing.instance, name) and not getattr(as_saved, name)
    ]
    return [f"it was found at a {name.replace('_', ' ')} of 0" for name in names]


def _cost_doubts(finding: PlanCheck, timing: Timing, as_saved: Instance) -> list[str]:
    """Where a plan does not hold its book, look for costs that no edit of its times explains."""
    plan = timing.plan
    if plan.whole_book or plan.form == "workbook":
        return []
    written = timing.as_written(plan.firms) if finding.retimed else finding.entries
    costs = check_entries(finding.instance, *written).costs if finding.retimed else finding.exact_costs
    saved = costs and statements.saved_costs(plan, "", as_saved, finding.instance, costs)
    if not costs or not saved or saved.manufacturer != costs.manufacturer:
        return []
    stale = statements.misstated_tardiness(timing, plan.firms["distributor"], written[1])
    if not stale and saved != costs:
        was, now = amount(saved.distributor), amount(costs.distributor)
        return [f"the same tardiness cost {was} and now costs {now}, so a weight has changed"]
    # A saved plan starts every job as early as it can, so idle time is an edit.
    earliest = timing.earliest([[entry.job for entry in entries] for entries in written])
    if "due_date" in plan.book or list(map(tuple, earliest[1])) != list(map(tuple, written[1])):
        return []
    before = plan.baseline.get("distributor")
    dated = (
        {job for job, late in zip(timing.names.of(before.job), before.tardiness, strict=False) if late}
        if before
        else ()
    )
    return [
        f"{statements.tardiness_fault(*each)}, so its due date may have changed"
        for each in stale
        if each[0] not in dated
    ]


def _withhold_saving(finding: PlanCheck, timing: Timing, costs: Costs, doubts: list[str]) -> None:
    cause = f"does not fit this order book ({doubts[0]})" if doubts else "no longer holds"
    note = f"The saved baseline {cause}, so no saving is given; solve again for one."
    if (dearest := dearest_baseline(timing)) is not None:
        room = dearest.total - costs.total
        outcome = f"saves at most {amount(room)}" if room > 0 else "saves nothing"
        outcome = f"is at least {amount(-room)} dearer than no deal" if room < 0 else outcome
        note += f" No deal would now cost at most {amount(dearest.total)}, so this plan {outcome}."
    finding.notes.append(note)

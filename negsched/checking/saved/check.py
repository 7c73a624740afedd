"""`check`: judge a saved plan by the order book alone, then compare it with what was saved."""

from fractions import Fraction

from negsched.checking.checker import check_entries
from negsched.checking.saved import statements
from negsched.checking.saved.dates import contradictions
from negsched.checking.saved.finding import Finding
from negsched.checking.saved.timing import Entries, Timing
from negsched.files.firm_schedule import FIRMS
from negsched.files.numerals import amount, numeral
from negsched.files.saved_plan import read_plan
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.instance import RATES, Instance, require_instance
from negsched.model.numbers import NumberLike


def check(
    instance: Instance,
    plan: object,
    *,
    retime: bool = False,
    manufacturer_rate: NumberLike | None = None,
    distributor_rate: NumberLike | None = None,
) -> Finding:
    """Name every rule that a plan breaks, price it, and compare it with the plan that was saved.

    Parameters
    ----------
    instance
        The order book.
    plan
        The path of a plan saved as .xlsx, .csv or .json and perhaps edited; a result; or its `to_dict()`.
    retime
        Keep only each firm's order (a workbook's rows, else the start times) and start every job as
        early as it can.
    manufacturer_rate, distributor_rate
        Replace the rates saved in the plan. The instance's count only where the plan has none.
    """
    require_instance("check", instance)
    saved = plan if isinstance(plan, SavedPlan) else read_plan(plan)
    as_saved = instance.with_rates(*map(saved.figures.get, RATES))
    instance = as_saved.with_rates(manufacturer_rate, distributor_rate)
    timing = Timing(instance, saved)
    written = timing.as_written(saved.firms)
    orders = _intended_orders(timing, written)
    untimed = saved.form == "workbook" and list(map(len, orders)) != list(map(len, written))
    retimed = retime or untimed
    entries = timing.earliest(orders) if retimed else written
    verdict = check_entries(instance, *entries)
    finding = Finding(instance, entries, verdict.costs, share=saved.figures.get("share", 0), retimed=retimed)
    finding.violations += verdict.violations
    if untimed and not retime:
        finding.notes.append(
            "Some rows have no times, so all times were worked out from the order of the rows."
        )
    if not retimed:
        finding.violations += contradictions(saved)
        _offer_retiming(finding, timing, orders)
    if finding.exact_costs is not None:
        _take_saved_costs(finding, timing, as_saved)
        _judge_statements(finding, timing, _rates(instance) == _rates(as_saved))
    return finding


def _rates(instance: Instance) -> list[Fraction]:
    return [getattr(instance, name) for name in RATES]


def _intended_orders(timing: Timing, written: Entries) -> list[list[str]]:
    if timing.plan.form == "workbook":
        return [timing.names.of(timing.plan.firms[firm].job) for firm in FIRMS]
    return [[entry.job for entry in entries] for entries in written]


def _offer_retiming(finding: Finding, timing: Timing, orders: list[list[str]]) -> None:
    """Explain rows that were moved without their times, and times that no longer fit together."""
    moved = [
        firm.capitalize()
        for firm, order, entries in zip(FIRMS, orders, finding.entries, strict=True)
        if order != [entry.job for entry in entries]
    ]
    if not moved and finding.exact_costs is not None:
        return
    costs = check_entries(finding.instance, *timing.earliest(orders)).costs
    if costs is None:
        return
    basis = "the rows" if timing.plan.form == "workbook" else "the start times"
    note = (
        f"Run in the order of {basis}, each job as early as it can, the plan would cost "
        f"{amount(costs.total)}; --retime checks it that way."
    )
    if moved:
        note = f"The {' and '.join(moved)} rows are not in the order of their times. The times count. {note}"
    finding.notes.append(note)


def _take_saved_costs(finding: Finding, timing: Timing, as_saved: Instance) -> None:
    """Find what the saved plan and its baseline cost at today's rates."""
    plan, instance = timing.plan, finding.instance

    assert finding.exact_costs is not None
    alone = statements.shortest_first_cost(instance)
    finding.saved_costs = statements.saved_costs(plan, "", as_saved, instance, finding.exact_costs)
    faults: list[str] = []
    if len(plan.baseline) == len(FIRMS):
        verdict = check_entries(instance, *timing.as_written(plan.baseline))
        baseline, faults = verdict.costs, list(verdict.violations)
    else:
        likely = finding.exact_costs._replace(manufacturer=alone)
        baseline = statements.saved_costs(plan, "baseline_", as_saved, instance, likely)
    if baseline is not None and baseline.manufacturer != alone:
        stated = numeral(baseline.manufacturer)
        faults.append(f"it costs the manufacturer {stated}, but shortest job first costs {numeral(alone)}")
    if not faults:
        finding.baseline_costs = baseline
    elif plan.form == "json":
        finding.violations += [f"baseline: {fault}" for fault in faults]
    else:
        finding.notes.append(
            f"The saved baseline does not fit this order book, so there is no settlement: {faults[0]}."
        )


def _judge_statements(finding: Finding, timing: Timing, same_rates: bool) -> None:
    """Programs trust a JSON plan's figures, so they must be true. A spreadsheet's describe the saved plan."""
    plan, instance, costs = timing.plan, finding.instance, finding.exact_costs
    assert costs is not None
    stated = statements.stated_costs(plan)
    if not same_rates:
        finding.notes.append("The plan was saved with other rates; every cost here is at the rates given.")
    elif plan.form == "json" and not finding.retimed:
        finding.violations += statements.figure_faults(
            plan, instance, costs, finding.baseline_costs, "its times give"
        )
    elif plan.form == "workbook" and stated is not None:
        before = statements.stated_costs(plan, "baseline_")
        finding.violations += statements.figure_faults(
            plan, instance, stated, before, "the firms' costs beside it give"
        )
    stale = [] if finding.retimed else list(statements.tardiness_faults(timing, finding.entries[1]))
    edited = finding.saved_costs is not None and finding.saved_costs != costs
    if plan.form == "json" or not edited:
        finding.violations += stale
    elif stale:
        more = f" (and {len(stale) - 1:,} more)" if len(stale) > 1 else ""
        finding.notes.append(f"The tardiness column is out of date: {stale[0]}{more}.")

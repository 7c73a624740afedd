"""`check`: judge a saved plan by the order book alone, then compare it with what was saved."""

from collections.abc import Collection

from negsched.checking.checker import check_entries
from negsched.checking.saved.certificate import judge_certificate
from negsched.checking.saved.comparison import compare
from negsched.checking.saved.differences import change, differences
from negsched.checking.saved.finding import PlanCheck
from negsched.checking.saved.payments import judge_payments
from negsched.checking.saved.rounding import stands_for
from negsched.checking.saved.standing import as_replanned
from negsched.checking.saved.timing import Entries, Timing
from negsched.errors import option
from negsched.files.numerals import amount
from negsched.files.saved_plan import read_plan
from negsched.files.saved_plan.book import under_saved_settings
from negsched.files.saved_plan.dates import contradictions
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.instance import RATES, Instance, require_instance
from negsched.model.numbers import NumberLike
from negsched.model.shop import FIRMS


def check(
    instance: Instance,
    plan: object,
    *,
    retime: bool = False,
    manufacturer_rate: NumberLike | None = None,
    distributor_rate: NumberLike | None = None,
) -> PlanCheck:
    """Name every rule that a plan breaks, price it, and compare it with the plan that was saved.

    Parameters
    ----------
    instance
        The order book. The plan's start, time unit and shop fill in what it leaves at the default.
    plan
        The path of a plan saved as .xlsx, .csv or .json and perhaps edited; a result; or its `to_dict()`.
        Or a certificate, which is valid if it is for this book and its `lower_bound` holds.
    retime
        Keep only each firm's order (a workbook's rows, else the start times) and start every job as
        early as it can.
    manufacturer_rate, distributor_rate
        Replace the rates saved in the plan. The instance's count only where the plan has none.
    """
    require_instance("check", instance, kept_work=True)
    saved = read_plan(plan, or_certificate=True)
    return judge_plan(instance, saved, retime, (manufacturer_rate, distributor_rate))


def judge_plan(
    book: Instance,
    saved: SavedPlan,
    retime: bool,
    rates: Collection[NumberLike | None],
    stated: Collection[str] = (),
) -> PlanCheck:
    """Do the work of `check`. The shop's settings that are `stated` hold even at their defaults."""
    as_saved = as_replanned(under_saved_settings(book._standing_on(None), saved, stated), saved)
    instance = as_saved.with_rates(*rates)
    if saved.certificate is not None:
        if retime:
            raise saved.error(f"{option('retime')} needs a plan, and this is a certificate")
        return judge_certificate(instance, saved.certificate)
    timing = Timing(instance, saved)
    written = timing.as_written(saved.firms)
    orders = _intended_orders(timing, written)
    untimed = saved.form == "workbook" and list(map(len, orders)) != list(map(len, written))
    retimed = retime or untimed
    entries = timing.earliest(orders) if retimed else written
    verdict = check_entries(instance, *entries)
    finding = PlanCheck(
        instance, entries, verdict.costs, share=saved.settings.get("share", 0), retimed=retimed
    )
    finding.violations += verdict.violations
    if changes := differences(timing):
        finding.notes.append(f"Since the plan was saved, {'; '.join(changes)}.")
    for name, given in zip(RATES, rates, strict=True):
        own, then, now = (getattr(each, name) for each in (book, as_saved, instance))
        if now != then:
            finding.notes.append(f"The plan was saved with other rates: {change(f'the {name}', then, now)}.")
        elif given is None and own not in (1, then):
            finding.notes.append(
                f"The plan's {name.replace('_', ' ')} of {amount(then)} applies, not the order book's "
                f"{amount(own)}; {option(name)} replaces it."
            )
    if untimed and not retime:
        finding.notes.append(
            "Some rows have no times, so all times were worked out from the order of the rows."
        )
    elif retimed and _reassigned(written, entries):
        finding.notes.append("Each job went to the machine that was free first, whichever its row names.")
    if not retimed:
        finding.violations += contradictions(saved)
        _offer_retiming(finding, timing, orders)
    if finding.exact_costs is not None:
        compare(finding, timing, as_saved, changed=bool(changes))
        judge_payments(finding, saved, as_saved)
        _judge_budget(finding, saved, as_saved)
    return finding


def _judge_budget(finding: PlanCheck, saved: SavedPlan, as_saved: Instance) -> None:
    """The budget is a rule of the plan at the rates that it was saved with."""
    budget, deal = saved.settings.get("budget"), finding.settlement
    if budget is None or deal is None:
        return
    figures = f"the compensation of {amount(deal.compensation)} is {{}} the budget of {amount(budget)}"
    if deal.compensation <= budget or stands_for(budget, deal.compensation, as_saved.cost_unit):
        finding.budget = max(budget, deal.compensation)
        finding.notes.append(f"{figures.format('within').capitalize()}.")
    elif all(getattr(finding.instance, name) == getattr(as_saved, name) for name in RATES):
        finding.violations.append(figures.format("above"))
    else:
        finding.notes.append(f"At these rates {figures.format('above')}.")


def _reassigned(written: Entries, retimed: Entries) -> bool:
    return any(
        {(entry.job, entry.machine) for entry in before if entry.machine}
        - {(entry.job, entry.machine) for entry in after}
        for before, after in zip(written, retimed, strict=True)
    )


def _intended_orders(timing: Timing, written: Entries) -> list[list[str]]:
    if timing.plan.form == "workbook":
        return [timing.names.of(timing.plan.firms[firm].job) for firm in FIRMS]
    return [[entry.job for entry in entries] for entries in written]


def _offer_retiming(finding: PlanCheck, timing: Timing, orders: list[list[str]]) -> None:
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
        f"{amount(costs.total)}; {option('retime')} checks it that way."
    )
    if moved:
        note = f"The {' and '.join(moved)} rows are not in the order of their times. The times count. {note}"
    finding.notes.append(note)

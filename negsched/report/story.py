"""What a workbook, page or chart has to tell, for both firms or for one alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from negsched.files.firm_schedule import FirmSchedule, both_firms
from negsched.files.plan_record import baseline_rule
from negsched.model.division import Division
from negsched.model.instance import Instance
from negsched.model.result import Result
from negsched.report import premises, wording
from negsched.report.changes import change_sentences, moved_jobs
from negsched.report.division import among_several
from negsched.report.figures import Money, percent
from negsched.report.wording import Account

ACCOUNT_HEADINGS = ("Cost", "Before (baseline)", "After", "Compensation", "Saving")


@dataclass(frozen=True)
class Story:
    """`before` is empty or matches `after` firm by firm. `facts` are numbers, dates or text by label."""

    title: str
    headline: str
    after: Sequence[FirmSchedule]
    before: Sequence[FirmSchedule]
    facts: Mapping[str, object]
    certainty: str = ""
    remarks: Sequence[str] = ()
    accounts: Sequence[Account] = ()
    highlights: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """A few figures by label, each with a comment."""
    footnotes: Sequence[str] = ()
    cautions: Sequence[str] = ()
    """Defaults that decide the result."""
    premises: Sequence[str] = ()
    """How the book was read and how the firms work."""
    changes: Sequence[str] = ()
    """What a re-plan keeps and moves, and what has been agreed so far."""
    division: Division | None = None
    """Among several distributors."""

    @property
    def instance(self) -> Instance:
        return self.after[0].instance

    @property
    def changed(self) -> bool:
        """Whether there is a baseline, and it differs from the plan."""
        pairs = zip(self.before, self.after, strict=False)
        return any((a.start, a.unit, a.machine) != (b.start, b.unit, b.machine) for a, b in pairs)

    @cached_property
    def money(self) -> Money:
        if self.accounts:
            return wording.money_for(self.accounts, self.instance)
        return Money.fitting([each.cost for each in (*self.before, *self.after)], self.instance)


def plan_story(result: Result) -> Story:
    before, after, deal = result.baseline.exact_costs, result.exact_costs, result.settlement
    gap = percent(after.total - result.exact_bound, after.total, up=True)
    facts = {
        "Compensation": deal.compensation,
        "Saving": deal.saving,
        "Status": result.status,
        "Lower bound": result.exact_bound,
        "Gap": gap,
        "Baseline lower bound": result.baseline.exact_bound,
        "Share": result.share,
    }
    if result.budget is not None:
        facts["Budget"] = result.budget
    if result.baseline_rule != baseline_rule(result.instance):
        facts["Baseline rule"] = result.baseline_rule
    if division := among_several(result.division):
        facts["Split"] = division.game.split
    firms, firms_before = both_firms(result), both_firms(result.baseline)
    book, accounts = result.instance, wording.accounts(before, after, deal)
    money = wording.money_for(accounts, book)
    paid = f"paid {'by' if deal.compensation < 0 else 'to'} the manufacturer"
    proof = "proved optimal" if result.status == "optimal" else "at most, to the best plan"
    highlights = {
        "Saving": (money(deal.saving), f"{percent(deal.saving, before.total)} of the joint cost"),
        "Compensation": (money(abs(deal.compensation)), paid if deal.compensation else "nothing is paid"),
        "Late jobs": _late_jobs(firms[1], firms_before[1]),
        "Gap": (gap, proof + " within the budget" * (result.budget is not None)),
    }
    if book.standing is not None:
        total = book.standing.paid + deal.compensation
        highlights["Jobs moved"] = (f"{len(moved_jobs(firms)):,}", f"{len(book.standing.new):,} new")
        highlights["Agreed so far"] = (
            money(abs(total)),
            f"paid {'by' if total < 0 else 'to'} the manufacturer",
        )
    return Story(
        changes=change_sentences(firms, deal, result.division, money),
        title="Re-plan"
        if book.standing
        else "Negotiated plan"
        if result.deal
        else "Baseline plan"
        if after == before
        else "Plan without a deal",
        headline=wording.deal_sentence(result),
        after=firms,
        before=firms_before,
        facts=facts | book_facts(firms),
        certainty=wording.certainty(result),
        remarks=wording.remarks(result),
        accounts=accounts,
        division=division,
        highlights=highlights,
        footnotes=[wording.run_line(result)],
        cautions=premises.cautions(book),
        premises=[premises.read_back(book), *premises.ways_of_working(book), *book.notes],
    )


def firm_story(
    schedule: FirmSchedule, before: FirmSchedule | None, figures: Mapping[str, object], headline: str
) -> Story:
    firm = schedule.firm
    money = Money.fitting([schedule.cost, before.cost if before else 0], schedule.instance)
    facts = {
        name.replace("_", " ").capitalize(): ("no", "yes")[value] if isinstance(value, bool) else value
        for name, value in figures.items()
        if isinstance(value, int | float | Fraction | str)
    }
    highlights = {"Own cost": (money(schedule.cost), f"{money(before.cost)} before" if before else "")}
    if schedule.has_due_dates:
        highlights["Late jobs"] = _late_jobs(schedule, before)
    return Story(
        title=f"The {firm}'s schedule",
        headline=headline or f"This schedule costs the {firm} {money(schedule.cost)}.",
        after=[schedule],
        before=[before] if before else [],
        facts=facts | book_facts([schedule]),
        highlights=highlights,
    )


def _late_jobs(after: FirmSchedule, before: FirmSchedule | None) -> tuple[str, str]:
    earlier = f"; {before.late_jobs:,} before" if before else ""
    return f"{after.late_jobs:,}", f"of {len(after.order):,}{earlier}"


def book_facts(schedules: Sequence[FirmSchedule]) -> dict[str, object]:
    """Return the settings that a check needs to read the plan again."""
    instance = schedules[0].instance
    facts = {f"{each.firm.capitalize()} rate": getattr(instance, f"{each.firm}_rate") for each in schedules}
    if instance.calendar:
        start = instance.calendar.start
        # A date cell would lose these.
        facts["Start"] = start.isoformat() if start.tzinfo or start.microsecond else start
    if instance.time_unit:
        facts["Time unit"] = instance.time_unit
    return facts

"""The outcome of a check: in the terminal, and as a plan to send out."""

from negsched.checking.saved.certificate import CertificateCheck
from negsched.checking.saved.finding import PlanCheck
from negsched.files.atomic import PathLike
from negsched.files.numerals import amount
from negsched.files.plan_csv import schedules_csv
from negsched.files.plan_json import division_json, schedules_json
from negsched.report import wording
from negsched.report.changes import change_sentences
from negsched.report.division import among_several
from negsched.report.figures import Money, counted
from negsched.report.premises import ways_of_working
from negsched.report.save import write_form
from negsched.report.story import Story, book_facts
from negsched.report.summary import print_division, print_schedule
from negsched.report.terminal import console, say, table

_MOST_VIOLATIONS = 40


def print_finding(finding: PlanCheck) -> None:
    screen, what = console(), "certificate" if isinstance(finding, CertificateCheck) else "plan"
    if finding.retimed:
        for schedule in finding.schedules:
            print_schedule(screen, schedule)
            screen.print()
    if finding.valid:
        say(screen, f"The {what} is valid.", "bold green")
    else:
        say(
            screen,
            f"The {what} fails its check, with {counted(len(finding.violations), 'violation')}:",
            "bold red",
        )
    shown = finding.violations[:_MOST_VIOLATIONS] if screen.is_terminal else finding.violations
    for violation in shown:
        say(screen, f"- {violation}")
    if len(shown) < len(finding.violations):
        say(screen, f"... and {len(finding.violations) - len(shown):,} more; --json or a pipe lists them all")
    calendar = finding.instance.calendar
    if isinstance(finding, CertificateCheck):
        for line in _certified(finding):
            say(screen, line)
    elif calendar and finding.exact_costs is None:
        say(screen, f"Times are in {calendar.time_unit} from {calendar.start.isoformat(' ')}.", "dim")
    if division := among_several(finding.division):
        print_division(screen, finding.schedules[1], finding.baseline_schedules[1], division, _money(finding))
    if finding.exact_costs is not None:
        screen.print()
        columns = _cost_columns(finding)
        rows = zip(("Manufacturer", "Distributor", "Total"), *columns.values(), strict=True)
        screen.print(table(["Cost", *columns], rows))
        screen.print()
        for line in filter(None, (_comparison(finding), _deal_sentence(finding))):
            say(screen, line, "bold")
    for note in finding.notes:
        say(screen, note, "yellow")


def _certified(finding: CertificateCheck) -> list[str]:
    """Name the settings too, since the certificate itself may have supplied them."""
    book, bound = finding.instance, finding.lower_bound
    claim = [] if bound is None else [f"No plan for this order book costs less than {bound:,}."]
    start = f", from {book.calendar.start.isoformat(' ')}" if book.calendar else ""
    rates = f"{amount(book.manufacturer_rate)} for the manufacturer and {amount(book.distributor_rate)}"
    return [*claim, f"Checked at rates of {rates} for the distributor{start}.", *ways_of_working(book)]


def save_finding(finding: PlanCheck, path: PathLike) -> None:
    """Save a valid plan with its times and figures brought up to date."""
    figures = {name: value for name, value in finding.exact_figures().items() if value is not None}
    figures = {name: figures[name] for name in figures if name not in ("saved_cost", "difference")}
    after, before = finding.schedules, finding.baseline_schedules
    facts: dict[str, object] = {**figures, "share": finding.share}
    if finding.budget is not None:
        facts["budget"] = finding.budget
    if finding.division and finding.division.game.split:
        facts |= {"split": finding.division.game.split}
    write_form(
        path,
        as_json=lambda: schedules_json(after, before, facts | division_json(finding.division)),
        as_csv=lambda: schedules_csv(after, before, facts, finding.division),
        story=lambda: _story(finding),
    )


def _story(finding: PlanCheck) -> Story:
    costs, before, deal = finding.exact_costs, finding.baseline_costs, finding.settlement
    assert costs is not None
    money = _money(finding)
    settled = {"Compensation": deal.compensation, "Saving": deal.saving} if deal else {}
    division = among_several(finding.division)
    budget = {} if finding.budget is None else {"Budget": finding.budget}
    split = {"Split": division.game.split} if division and division.game.split else {}
    return Story(
        division=division,
        title="Edited plan",
        headline=_deal_sentence(finding) or f"This plan costs {money(costs.total)}.",
        after=finding.schedules,
        before=finding.baseline_schedules,
        facts={**settled, "Share": finding.share, **budget, **split, **book_facts(finding.schedules)},
        certainty=_comparison(finding),
        accounts=wording.accounts(before, costs, deal) if before and deal else (),
        changes=change_sentences(finding.schedules, deal, finding.division, money),
        premises=ways_of_working(finding.instance),
        highlights={name: (money(value), "") for name, value in {"Cost": costs.total, **settled}.items()},
    )


def _money(finding: PlanCheck) -> Money:
    known = filter(None, (finding.baseline_costs, finding.saved_costs, finding.exact_costs))
    return Money.fitting((cost for costs in known for cost in costs), finding.instance)


def _cost_columns(finding: PlanCheck) -> dict[str, list[str]]:
    named = {
        "Baseline": finding.baseline_costs,
        "Saved plan": finding.saved_costs,
        "This plan": finding.exact_costs,
    }
    values = {name: (*costs, costs.total) for name, costs in named.items() if costs}
    money = _money(finding)
    columns = {name: [money(each) for each in figures] for name, figures in values.items()}
    if "Saved plan" in values:
        pairs = zip(values["This plan"], values["Saved plan"], strict=True)
        columns["Difference"] = [money.signed(now - then) for now, then in pairs]
    return columns


def _comparison(finding: PlanCheck) -> str:
    difference = finding.exact_figures()["difference"]
    if difference is None:
        return ""
    if difference == 0:
        return "It costs the same as the saved plan."
    size, way = (difference, "more") if difference > 0 else (-difference, "less")
    return f"It costs {_money(finding)(size)} {way} than the saved plan."


def _deal_sentence(finding: PlanCheck) -> str:
    deal, before = finding.settlement, finding.baseline_costs
    if deal is None or before is None:
        return ""
    return (
        wording.terms(deal, before, finding.instance)
        if deal.deal
        else "No deal: this plan does not beat the baseline."
    )

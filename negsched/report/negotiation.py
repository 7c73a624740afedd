"""One firm's view of a negotiation, in the terminal and in its files."""

from fractions import Fraction
from typing import TYPE_CHECKING

from negsched.files.atomic import PathLike
from negsched.report import wording
from negsched.report.figures import counted, money, printable
from negsched.report.save import form_of, save_firm
from negsched.report.summary import cost_table, print_schedule
from negsched.report.terminal import console, say

if TYPE_CHECKING:
    from negsched.negotiation.outcome import Commitment, Negotiation

_REASONS = {
    "none_better": "no plan beats the baseline at the manufacturer's prices",
    "none_found": "no plan was found that beats the baseline",
    "time": "time ran out before a better plan was found or ruled out, so try a longer time limit",
    "price": "the manufacturer asks more than any plan that was found would save",
    "budget": "no plan within the budget was found that beats the baseline",
    "declined": "the manufacturer declined it",
}


def print_negotiation(outcome: "Negotiation") -> None:
    screen, book = console(), outcome.schedule.instance
    say(screen, wording.book_line(book), "bold")
    for note in book.notes:
        say(screen, note, "dim")
    screen.print()
    print_schedule(screen, outcome.schedule, outcome.baseline if outcome.agreement else None)
    screen.print()
    screen.print(cost_table(wording.accounts(outcome.before, outcome.after, outcome.settlement)))
    screen.print()
    say(screen, distributors_headline(outcome), "bold green" if outcome.agreement else "bold yellow")
    if outcome.agreement:
        say(screen, f"Both firms hold agreement {outcome.agreement.digest[:12]}; yours is in {outcome.path}")
    elif outcome.proposal and outcome.proposal.total >= outcome.before.total:
        excess = outcome.proposal.total - outcome.before.total
        say(screen, f"The best quoted plan costs {money(outcome.proposal.total)}, {money(excess)} more.")
    traffic = f"{counted(outcome.quotes, 'quote')} in {counted(outcome.requests, 'request')}"
    say(screen, f"Method {outcome.method}, {traffic}, {outcome.seconds:.1f} s.", "dim")


def print_proposal(deal: "Commitment") -> None:
    screen = console()
    print_schedule(screen, deal.schedule, deal.baseline)
    screen.print()
    say(screen, _manufacturers_headline(deal, "Deal offered"), "bold yellow")


def print_commitment(deal: "Commitment") -> None:
    screen = console()
    print_schedule(screen, deal.schedule, deal.baseline)
    screen.print()
    say(screen, _manufacturers_headline(deal), "bold green")
    say(screen, f"Agreement {deal.agreement.digest[:12]} is in {deal.path}")


def save_negotiation(outcome: "Negotiation", path: PathLike) -> None:
    figures, headline = _figures_for(path, outcome.figures()), distributors_headline(outcome)
    save_firm(outcome.schedule, path, before=outcome.baseline, figures=figures, headline=headline)


def save_commitment(deal: "Commitment", path: PathLike) -> None:
    figures, headline = _figures_for(path, deal.figures()), _manufacturers_headline(deal)
    save_firm(deal.schedule, path, before=deal.baseline, figures=figures, headline=headline)


def _figures_for(path: PathLike, figures: dict[str, object]) -> dict[str, object]:
    """JSON gets every figure. People get the money, and the start of the digest as the terminal shows it."""
    if form_of(path) == ".json":
        return figures
    sums = {name: value for name, value in figures.items() if isinstance(value, Fraction)}
    return sums | ({"agreement": str(figures["digest"])[:12]} if figures["digest"] else {})


def distributors_headline(outcome: "Negotiation") -> str:
    agreement, deal = outcome.agreement, outcome.settlement
    if agreement is None:
        cause = _REASONS[str(outcome.reason)]
        if outcome.standing:
            digest = outcome.standing.digest[:12]
            return f"No new deal: {cause}. Agreement {digest} stands, and nothing more is paid."
        return f"No deal: {cause}. The baseline stands and nothing is paid."
    terms = f"The agreement's compensation is {money(deal.compensation)}; on these figures it saves nothing."
    if deal.saving > 0 and deal.distributor_gain >= 0:
        terms = wording.terms(deal, outcome.before)
    return terms + _replacement(agreement.replaces, agreement.agreed_in_all)


def _manufacturers_headline(deal: "Commitment", opening: str = "Deal accepted") -> str:
    payment, who = deal.agreement.compensation, printable(deal.distributor or "the distributor")
    paid = f"{who} pays it {money(payment)}" if payment >= 0 else f"it pays {who} {money(-payment)}"
    start = None if deal.schedule.instance.calendar else deal.agreement.start
    since = (
        f" Times count {deal.agreement.time_unit} from {start.isoformat(' ', 'minutes')}." if start else ""
    )
    return (
        f"{opening}: the manufacturer's cost goes from {money(deal.baseline.cost)} to "
        f"{money(deal.schedule.cost)}, and {paid}, so it gains {money(deal.gain)}.{since}"
    ) + _replacement(deal.replaces, deal.agreed_in_all)


def _replacement(replaces: str | None, agreed_in_all: Fraction) -> str:
    if replaces is None:
        return ""
    in_all = f"{money(agreed_in_all)} is agreed in all"
    return f" This replaces agreement {replaces[:12]} and settles only the difference: {in_all}."

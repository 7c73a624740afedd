"""One firm's view of a negotiation, in the terminal and in its files."""

from fractions import Fraction
from typing import TYPE_CHECKING

from negsched.files.atomic import PathLike
from negsched.report import wording
from negsched.report.figures import counted, money
from negsched.report.save import form_of, save_firm
from negsched.report.summary import cost_table, print_schedule
from negsched.report.terminal import console, say

if TYPE_CHECKING:
    from negsched.negotiation.outcome import Commitment, Negotiation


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
    say(screen, _distributors_headline(outcome), "bold green" if outcome.agreement else "bold yellow")
    if outcome.agreement:
        say(screen, f"Both firms hold agreement {outcome.agreement.digest[:12]}; yours is in {outcome.path}")
    elif outcome.proposal:
        excess = outcome.proposal.total - outcome.before.total
        say(screen, f"The best quoted plan costs {money(outcome.proposal.total)}, {money(excess)} more.")
    traffic = f"{counted(outcome.quotes, 'quote')} in {counted(outcome.requests, 'request')}"
    say(screen, f"Method {outcome.method}, {traffic}, {outcome.seconds:.1f} s.", "dim")


def print_commitment(deal: "Commitment") -> None:
    screen = console()
    print_schedule(screen, deal.schedule, deal.baseline)
    screen.print()
    say(screen, _manufacturers_headline(deal), "bold green")
    say(screen, f"Agreement {deal.agreement.digest[:12]} is in {deal.path}")


def save_negotiation(outcome: "Negotiation", path: PathLike) -> None:
    figures, headline = _figures_for(path, outcome.figures()), _distributors_headline(outcome)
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


def _distributors_headline(outcome: "Negotiation") -> str:
    if outcome.agreement:
        return wording.terms(outcome.settlement, outcome.before)
    return "No deal: no plan was found that beats the baseline, so it stands and nothing is paid."


def _manufacturers_headline(deal: "Commitment") -> str:
    terms = deal.agreement
    return (
        f"Deal accepted: the manufacturer's cost goes from {money(terms.baseline_cost)} to "
        f"{money(terms.manufacturer_cost)}, and the distributor pays it {money(terms.compensation)}."
    )

"""A trade-off in sentences and rows, the same in every form."""

import math
from fractions import Fraction

from negsched.files.numerals import amount
from negsched.model.result import Outcome
from negsched.report.figures import Money, counted, percent, printable
from negsched.solving.tradeoff.result import Rates, Tradeoff, late_jobs

ALONE_HEADINGS = ("Distributor", "Fees without a deal", "Could save alone")


def money_for(tradeoff: Tradeoff) -> Money:
    outcomes = (tradeoff.baseline, *tradeoff.points)
    return Money.fitting((cost for each in outcomes for cost in each.exact_costs), tradeoff.instance)


def names(tradeoff: Tradeoff) -> tuple[str, ...]:
    """Return the distributors that have columns of their own."""
    return tradeoff.instance.distributors if len(tradeoff.instance.distributors) > 1 else ()


def best_deal(tradeoff: Tradeoff) -> int:
    """Return the index of the point with the least joint cost at the book's rates."""
    return min(range(len(tradeoff.points)), key=lambda index: tradeoff.points[index].exact_costs.total)


def headings(tradeoff: Tradeoff) -> list[str]:
    return [
        "Point",
        "Pay",
        "Late jobs",
        "Fees",
        *map(printable, names(tradeoff)),
        "Net saving",
        "Best at rates",
    ]


def figures(tradeoff: Tradeoff, outcome: Outcome) -> list[int | Fraction]:
    """Return the numbers under `headings`, from "Pay" to "Net saving"."""
    before, costs = tradeoff.baseline.exact_costs, outcome.exact_costs
    by_name = (outcome.exact_distributor_costs[name] for name in names(tradeoff))
    pay, saving = costs.manufacturer - before.manufacturer, before.total - costs.total
    return [pay, late_jobs(outcome), costs.distributor, *by_name, saving]


def rows(tradeoff: Tradeoff) -> list[list[str]]:
    """Return the cells of the baseline, and then of each point."""
    money = money_for(tradeoff)

    def cells(label: str, outcome: Outcome, rates: str) -> list[str]:
        pay, late, *sums = figures(tradeoff, outcome)
        return [label, money(pay), f"{late:,}", *(money(each) for each in sums), rates]

    points = (
        cells(str(number), each, rates_text(each.rates)) for number, each in enumerate(tradeoff.points, 1)
    )
    return [cells("No deal", tradeoff.baseline, ""), *points]


def rate_text(rate: Fraction) -> str:
    return amount(round(rate, 2 - math.floor(math.log10(rate)))) if rate else "0"


def rates_text(rates: Rates | None) -> str:
    if rates is None:
        return ""
    if rates.most is None:
        return f"from {rate_text(rates.least)}" if rates.least else "any"
    least, most = rate_text(rates.least), rate_text(rates.most)
    return f"up to {most}" if not rates.least else least if least == most else f"{least} to {most}"


def alone_rows(tradeoff: Tradeoff) -> list[tuple[str, str, str]]:
    money, before = money_for(tradeoff), tradeoff.baseline.exact_distributor_costs
    return [
        (
            printable(name),
            money(before[name]),
            money(saving) + f" (at most {money(most, math.ceil)})" * (most > saving),
        )
        for name, saving, most in tradeoff.alone
    ]


def headline(tradeoff: Tradeoff) -> str:
    money, before = money_for(tradeoff), tradeoff.baseline
    last = min(tradeoff.points, key=lambda point: point.exact_costs[::-1])
    pay, late, fees, *_ = figures(tradeoff, last)
    if fees >= before.exact_costs.distributor:
        found = "No payment lowers" if tradeoff.proved and tradeoff.found == 1 else "No point here lowers"
        return f"{found} the fees of {money(before.exact_costs.distributor)}."
    return (
        f"{f'For {money(pay)}' if pay > 0 else 'At no cost to the manufacturer'}, fees fall from "
        f"{money(before.exact_costs.distributor)} to {money(fees)}, and late jobs go from "
        f"{late_jobs(before):,} to {late:,}."
    )


def certainty(tradeoff: Tradeoff) -> str:
    kept, found = len(tradeoff.points), counted(tradeoff.found, "plan")
    firms = "every firm" if names(tradeoff) else "both firms"
    thinned = f" {kept:,} of them {'are' if kept > 1 else 'is'} kept, evenly spread." * (
        kept < tradeoff.found
    )
    if tradeoff.proved:
        return f"Proved: the set that no other plan beats for {firms} holds {found}.{thinned}"
    best = tradeoff.points[best_deal(tradeoff)].exact_costs.total
    gap = percent(best - tradeoff.points[0].exact_bound, best, up=True)
    return (
        f"Found {found} that no other found beats for {firms}; there may be more or better ones.{thinned} "
        f"The cheapest in all is within {gap} of optimal."
    )


def remarks(tradeoff: Tradeoff) -> list[str]:
    instance, baseline = tradeoff.instance, tradeoff.baseline
    unit = (instance.time_unit or "units of time").replace("units", "unit").removesuffix("s")
    held = ", times its holding cost" * ("holding_cost" in instance.features)
    lines = [
        f"Pay is the manufacturer's extra cost at a rate of {amount(instance.manufacturer_rate)} "
        f"for each {unit} until a job is made{held}. The plans are the same at any rate.",
        "A point has the least joint cost of those kept at the rates beside it; one with none is never the "
        "cheapest, but may be the best that a budget buys.",
    ]
    if tradeoff.alone:
        lines.append(
            "Alone, a distributor may ask for any plan that makes no other's job later; its saving is what "
            "is left once the manufacturer is paid."
        )
    if baseline.status != "optimal":
        lines.append("The baseline is the best found and is not proved, so payments and savings may be off.")
    return lines + ["Interrupted: these are the points found so far."] * tradeoff.interrupted


def run_line(tradeoff: Tradeoff) -> str:
    return f"Baseline {tradeoff.baseline_rule}, seed {tradeoff.seed}, {tradeoff.seconds:.1f} s."

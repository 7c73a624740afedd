"""The paper's Tables 1 and 2 from our runs, and the verdict on each of its claims."""

from collections.abc import Sequence

from negsched.report.study.document import NOTHING, SummaryTable, average, money, percent
from negsched.report.study.tables import causes_table
from negsched.verify.reproduction.claims import CLAIMS
from negsched.verify.reproduction.experiments import BookResult, Experiments
from negsched.verify.reproduction.printed_tables import PRINTED, PrintedRow, saved
from negsched.verify.study.statistics import grouped

_INFEASIBLE = "infeasible"


def verdicts(families: Sequence[Experiments]) -> SummaryTable:
    rows = []
    for claim in CLAIMS:
        findings = map(claim.judge, families)
        rows.append(
            [claim.source, claim.statement, *(f"{each.verdict}: {each.evidence}" for each in findings)]
        )
    headings = ["Source", "The paper's claim", *(f"On {runs.family}" for runs in families)]
    return SummaryTable("Claims", headings, rows, left=range(len(headings)))


def criteria() -> SummaryTable:
    rows = [[claim.statement, claim.test] for claim in CLAIMS]
    return SummaryTable("How each claim is judged", ["Claim", "It holds if"], rows, left=(0, 1))


def table_1(runs: Experiments) -> SummaryTable:
    rows = []
    for book in runs.books():
        deal, paper, reference = book.deal, PRINTED[book.jobs, book.number], book.reference
        baseline, best = (reference.baseline or {}).get("cost"), reference.best_known
        ours = [NOTHING, money(baseline), _INFEASIBLE, _INFEASIBLE, NOTHING]
        if deal is not None:
            totals = [average(deal.baseline_mean), money(baseline), average(deal.mean), money(deal.best)]
            ours = [*totals, percent(deal.improvement)]
        rows.append(
            [
                _name(book),
                f"{sum(row.cost is not None for row in book.runs)}/{len(book.runs)}",
                *ours,
                *map(money, (paper.baseline_mean, paper.baseline_best, paper.mean, paper.best)),
                percent(paper.improvement),
                money(best),
                "optimal" if reference.proved else money(reference.lower_bound),
                percent(saved(baseline, best) if baseline and best is not None else None),
            ]
        )
    columns = ["MDS mean", "MDS best", "DNS mean", "DNS best", "Im"]
    headings = ["Book", "Plans", *columns, *(f"Paper's {column}" for column in columns)]
    headings += ["Best known", "Lower bound", "Im at best known"]
    note = (
        "MDS is the baseline and DNS the plan of published CCE; Im is the share of the best MDS that the "
        "best DNS saves. The paper's figures are for its own, unpublished books of the same size."
    )
    return SummaryTable(f"Table 1 on the {runs.family} family", headings, rows, note)


def table_2(runs: Experiments) -> SummaryTable:
    rows = [
        [
            _name(book),
            *(_by_firm(book.deal) if book.deal else [NOTHING] * 2 + [_INFEASIBLE] * 2 + [NOTHING] * 2),
            *_by_firm(PRINTED[book.jobs, book.number]),
        ]
        for book in runs.books()
    ]
    columns = ["MDS M", "MDS D", "DNS M", "DNS D", "Im M", "Im D"]
    headings = ["Book", *columns, *(f"Paper's {column}" for column in columns)]
    note = "The best plans of Table 1 by firm: M is the manufacturer and D the distributor."
    return SummaryTable(f"Table 2 on the {runs.family} family", headings, rows, note)


def causes(families: Sequence[Experiments], ladder: Sequence[str], by_size: bool) -> SummaryTable:
    cases = []
    for runs in families:
        repaired = {(row.instance, row.run) for row in runs.rows if row.method == ladder[-1]}
        rows = [row for row in runs.rows if (row.instance, row.run) in repaired]
        sizes = grouped(rows, lambda row: row.jobs)
        cases += [(runs.family, str(jobs), each, ladder) for jobs, each in sizes.items() if by_size]
        cases.append((runs.family, f"{min(sizes, default=0)}–{max(sizes, default=0)}", rows, ladder))
    return causes_table(cases, "Family")


def _name(book: BookResult) -> str:
    return f"{book.jobs}_{book.number}"


def _by_firm(deal: PrintedRow) -> list[str]:
    costs = (deal.baseline_manufacturer, deal.baseline_distributor, deal.manufacturer, deal.distributor)
    return [*map(money, costs), percent(deal.manufacturer_improvement), percent(deal.distributor_improvement)]

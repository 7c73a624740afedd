"""A gap study's summaries."""

from collections import Counter
from collections.abc import Sequence

from negsched.report.figures import counted
from negsched.report.study.document import (
    NOTHING,
    Paragraph,
    SummaryTable,
    average,
    money,
    percent,
    probability,
    seconds,
    whole_percent,
)
from negsched.verify.study import statistics
from negsched.verify.study.results import Row, Study
from negsched.verify.study.statistics import grouped, least, mean, share_optimal, spread


def overview(study: Study) -> Paragraph:
    books, proved = len(study.references), sum(each.proved for each in study.references)
    methods = counted(len(study.methods), "method")
    text = f"{counted(len(study.rows), 'run')} of {methods} on {counted(books, 'book')}. "
    if proved == books:
        text += "Every gap is measured against a proved optimum."
    else:
        text += (
            f"The optimum is proved for {proved} of {books}; the rest are measured against both the best "
            "known cost and the lower bound, and the true gap lies between the two."
        )
    if undefined := sum(
        row.cost is not None and None in (row.gap_to_best, row.gap_to_bound) for row in study.rows
    ):
        text += f" Means leave out gaps to a reference of 0 ({counted(undefined, 'run')})."
    if len(study.rows) < study.planned:
        text += f" The study is unfinished: it calls for {study.planned:,} runs."
    return Paragraph(text)


def by_method(study: Study) -> SummaryTable:
    unproved = not all(each.proved for each in study.references)
    rows = []
    for label, runs in grouped(study.rows, lambda row: row.method).items():
        gaps = [row.gap_to_best for row in runs]
        figures = [least(gaps), mean(gaps), spread(gaps)] + [
            mean(row.gap_to_bound for row in runs)
        ] * unproved
        rows.append(
            [label, _plans(runs), *map(percent, figures), _seconds(runs), whole_percent(share_optimal(runs))]
        )
    return SummaryTable(
        "Gap by method",
        ["Method", "Plans", "Best", "Mean", "SD", *["To bound"] * unproved, "Seconds", "Optimal"],
        rows,
        f"A gap is the cost's excess over the {'optimum or best known cost' if unproved else 'optimum'}, for "
        "the runs with a plan. Optimal counts all runs on the books whose optimum is proved.",
    )


def by_book(study: Study, brief: bool = False) -> SummaryTable:
    """The `brief` form fits a terminal."""
    rows = [
        [
            book,
            label,
            _plans(runs),
            money(least(row.cost for row in runs)),
            average(mean(row.cost for row in runs)),
            average(spread(row.cost for row in runs)),
            "optimum" if runs[0].reference == "optimum" else "best known",
            percent(mean(row.gap_to_best for row in runs)),
            percent(mean(row.gap_to_bound for row in runs)),
            _seconds(runs),
            whole_percent(share_optimal(runs)),
        ]
        for (book, label), runs in grouped(study.rows, lambda row: (row.instance, row.method)).items()
    ]
    headings = [
        "Book",
        "Method",
        "Plans",
        "Best",
        "Mean",
        "SD",
        "Against",
        "Gap",
        "To bound",
        "Seconds",
        "Optimal",
    ]
    if brief:
        kept = [0, 1, 3, 6, 7] + [8] * (not all(each.proved for each in study.references))
        rows, headings = [[row[place] for place in kept] for row in rows], [headings[place] for place in kept]
        return SummaryTable("Best cost and mean gap by book", headings, rows, left=(0, 1, 3))
    return SummaryTable("Cost by book", headings, rows, "Gaps and seconds are means.", left=(0, 1, 6))


def references(study: Study) -> SummaryTable:
    rows = [
        [
            each.instance,
            f"{each.jobs:,}",
            "optimum" if each.proved else "best known and bound",
            money(each.best_known),
            money(each.lower_bound),
            money(each.baseline["cost"] if each.baseline else None),
        ]
        for each in study.references
    ]
    return SummaryTable(
        "References", ["Book", "Jobs", "Against", "Cost", "Lower bound", "Baseline"], rows, left=(0, 2)
    )


def paired_tests(study: Study) -> SummaryTable:
    rows = [
        [
            each.first,
            each.second,
            f"{each.wins}/{each.pairs - each.wins - each.losses}/{each.losses}",
            percent(each.difference, signed=True),
            probability(each.p_value),
            probability(each.p_holm),
        ]
        for each in statistics.compare_methods(study)
    ]
    pair = "a book" if statistics.pairs_books(study) else "a book and seed, so p speaks of these books only"
    return SummaryTable(
        "Paired tests",
        ["Method", "Against", "Won/tied/lost", "Gap difference", "p", "p (Holm)"],
        rows,
        f"Wilcoxon's two-sided signed-rank test, on the runs where both have a plan. A pair is {pair}.",
        left=(0, 1),
    )


def causes(study: Study) -> SummaryTable:
    by_size = sorted(grouped(study.rows, lambda row: row.jobs).items())
    groups = [(f"{jobs:,}", rows) for jobs, rows in by_size] + [("all", list(study.rows))] * (
        len(by_size) > 1
    )
    return causes_table(
        [(ladder[0], *group, ladder) for ladder in study.ladders for group in groups], "Method"
    )


def causes_table(
    cases: Sequence[tuple[str, str, Sequence[Row], Sequence[str]]], heading: str
) -> SummaryTable:
    """Each case is a name, a size, runs, and the labels of a method's four states of repair."""
    rows = []
    for name, jobs, runs, ladder in cases:
        compared, parts = statistics.split_gap(runs, ladder)
        tried = sum(row.method == ladder[0] for row in runs)
        rows.append([name, jobs, f"{compared}/{tried}", *(map(percent, parts) if parts else [NOTHING] * 5)])
    return SummaryTable(
        "Causes of the published method's gap",
        [heading, "Jobs", "Runs", "Gap", "DDS", "Timing", "Search", "Left"],
        rows,
        "Each cause is the mean gap that goes when its repair is added to those before it: Smith's rule for "
        "DDS, then true timing, then local search. Runs counts those with a plan at every step.",
    )


def failures(study: Study) -> SummaryTable:
    errors = Counter((row.instance, row.method, row.error) for row in study.failures)
    errors.update((each.instance, "reference", each.error) for each in study.references if each.error)
    rows = [[book, label, str(count), error or ""] for (book, label, error), count in errors.items()]
    return SummaryTable("Failed runs", ["Book", "Method", "Runs", "Cause"], rows, left=(0, 1, 3))


def settings(study: Study) -> SummaryTable:
    def listed(values: dict[str, object]) -> str:
        shown = {
            name: f"({listed(each)})" if isinstance(each, dict) else each for name, each in values.items()
        }
        return ", ".join(f"{name} {value}" for name, value in shown.items() if value is not None)

    saved = study.settings
    versions = {f"{name} {version}" for row in study.rows for name, version in row.versions.items()}
    rules = {listed(book["reference"]) for book in saved["book"].values()}
    shops: dict[str, list[str]] = {}
    for name, book in saved["book"].items():
        shops.setdefault(listed(book.get("shop", {})), []).append(name)
    rows = [
        ["Seeds", f"{saved['seed']} to {saved['seed'] + saved['runs'] - 1}"],
        ["Threads per run", str(saved["threads"])],
        *([label, listed(method)] for label, method in saved["method"].items()),
        *([f"Shop of {_some(books)}", shop] for shop, books in shops.items() if shop),
        ["References", "auto, " + "; ".join(sorted(rules))],
        ["Versions", ", ".join(sorted(versions))],
    ]
    return SummaryTable("Settings", ["Setting", "Value"], rows, left=(0, 1))


def _some(books: Sequence[str]) -> str:
    return books[0] + (f" and {len(books) - 1:,} more" if books[1:] else "")


def _plans(runs: Sequence[Row]) -> str:
    return f"{sum(row.status == 'ok' for row in runs)}/{len(runs)}"


def _seconds(runs: Sequence[Row]) -> str:
    return seconds(mean(row.seconds for row in runs if row.status != "failed"))


def without_a_plan(study: Study) -> Paragraph:
    counts = Counter(row.method for row in study.rows if row.status == "infeasible")
    listed = ", ".join(f"{label} in {counted(count, 'run')}" for label, count in counts.items())
    return Paragraph(f"No feasible plan was proposed by {listed}." if counts else "")

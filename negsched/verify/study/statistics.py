"""Summaries of runs, paired tests between methods, and the split of a gap into its causes."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import fmean, median_low, stdev
from typing import TypeVar

from negsched.verify.study.results import Row, Study

Group = TypeVar("Group", bound=Hashable)
LEAST_BOOKS_TO_PAIR = 6
"""With fewer pairs than this, a signed-rank test cannot reach p < 0.05."""
_NOISE = 12
"""Differences are rounded to this many decimals, so that equal ones tie."""


def grouped(rows: Iterable[Row], key: Callable[[Row], Group]) -> dict[Group, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return dict(groups)


def present(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def mean(values: Iterable[float | None]) -> float | None:
    numbers = present(values)
    return fmean(numbers) if numbers else None


def spread(values: Iterable[float | None]) -> float | None:
    """Return the sample standard deviation."""
    numbers = present(values)
    return stdev(numbers) if len(numbers) > 1 else None


def least(values: Iterable[float | None]) -> float | None:
    return min(present(values), default=None)


def share_optimal(rows: Iterable[Row]) -> float | None:
    """Of the runs on books with a proved optimum, those that reached it. A run without a plan did not."""
    return mean(bool(row.optimal) for row in rows if row.reference == "optimum")


@dataclass(frozen=True)
class Comparison:
    """`difference` is the mean of the first method's cost less the second's, over the best known cost."""

    first: str
    second: str
    pairs: int
    wins: int
    losses: int
    difference: float | None
    p_value: float | None
    p_holm: float | None = None


def pairs_books(study: Study) -> bool:
    """Whether each book is one pair. If not, each seed of each book is, which speaks of these books only."""
    return len(study.references) >= LEAST_BOOKS_TO_PAIR


def compare_methods(study: Study) -> list[Comparison]:
    """Apply Wilcoxon's two-sided signed-rank test to every two methods, with Holm's correction.

    The half-repaired steps that only serve to split a gap are left out, so that they cost no power.
    """
    steps = {label for ladder in study.ladders for label in ladder[1:-1]}
    by_method = grouped((row for row in study.rows if row.method not in steps), lambda row: row.method)
    comparisons = [
        compare(by_method[first], by_method[second], pairs_books(study))
        for first, second in combinations(by_method, 2)
    ]
    tested = sorted(
        (each.p_value, place) for place, each in enumerate(comparisons) if each.p_value is not None
    )
    corrected = 0.0
    for rank, (p_value, place) in enumerate(tested):
        corrected = max(corrected, min(1.0, p_value * (len(tested) - rank)))
        comparisons[place] = replace(comparisons[place], p_holm=corrected)
    return comparisons


def compare(first: Sequence[Row], second: Sequence[Row], by_book: bool) -> Comparison:
    """Compare two methods' runs where both have a plan for the same book and seed."""
    from scipy.stats import wilcoxon

    rival = {(row.instance, row.run): row.cost for row in second}
    by_pair = defaultdict(list)
    for row in first:
        if row.cost is not None and (other := rival.get((row.instance, row.run))) is not None:
            scale = row.best_known or max(row.cost, other) or 1
            by_pair[row.instance, 0 if by_book else row.run].append((row.cost - other) / scale)
    differences = [round(fmean(each), _NOISE) for each in by_pair.values()]
    unequal = [each for each in differences if each]
    p_value = float(wilcoxon(unequal).pvalue) if len(unequal) > 1 else 1.0 if differences else None
    wins = sum(each < 0 for each in differences)
    return Comparison(
        first[0].method,
        second[0].method,
        len(differences),
        wins,
        len(unequal) - wins,
        mean(differences),
        p_value,
    )


def split_gap(rows: Iterable[Row], ladder: Sequence[str]) -> tuple[int, list[float]]:
    """Return the number of runs compared, and the published gap followed by the four parts that sum to it.

    The parts are what each repair removes, then what is left. Only a book and seed on which every state of
    repair has a gap is counted, so that each part compares like with like.
    """
    ladders = []
    for runs in grouped(rows, lambda row: (row.instance, row.run)).values():
        gap = {row.method: row.gap_to_best for row in runs}
        if len(gaps := present(gap.get(label) for label in ladder)) == len(ladder):
            ladders.append(gaps)
    if not ladders:
        return 0, []
    means = [fmean(step) for step in zip(*ladders, strict=True)]
    return len(ladders), [
        means[0],
        *(before - after for before, after in zip(means, [*means[1:], 0], strict=True)),
    ]


def median_curve(curves: Sequence[Sequence[Sequence[float]]], moments: Iterable[float]) -> list[float]:
    """Return the lower median of several falling step curves at each moment; infinite before they begin."""
    if not curves:
        return [math.inf for _ in moments]
    return [
        median_low(min((value for at, value in curve if at <= moment), default=math.inf) for curve in curves)
        for moment in moments
    ]

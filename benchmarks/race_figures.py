"""The race's records as Markdown."""

from collections.abc import Iterable, Iterator
from statistics import geometric_mean

from benchmarks.common import best_known, table
from benchmarks.race_records import Record, Standing
from negsched.model.numbers import Number

US = "negsched"
NEAR = 1.001
Records = dict[str, dict[str, Record]]
"""By book, then by contestant. Every book has the same contestants and limits."""


def figures(records: Records) -> str:
    first = next(iter(records.values()))
    sample = next(iter(first.values()))
    versions = "; ".join(record.version for record in first.values())
    parts = [f"{versions}. {sample.workers} threads each, on {sample.machine}."]
    if US in first and len(first) > 1:
        parts += _target(records, sample.limits)
    parts += [
        "Over all books, as geometric means of the ratio to the best known cost; 1 is perfect.",
        table(["Contestant", "Limit", "Cost", "Bound", "Proved"], _summary(records, sample.limits)),
        f"Book by book, at {' / '.join(f'{limit:g}' for limit in sample.limits)} s. "
        "The last column is the time to come within 0.1% of the best known cost, and its ratio to ours.",
        table(["Book", "Contestant", "Cost", "Bound", "Proved by", "Within 0.1%"], _details(records)),
    ]
    return "\n\n".join(parts)


def best_cost(book: str, records: Iterable[Record]) -> Number:
    costs = [each.cost for record in records for each in record.standings if each.cost is not None]
    return min([best_known(book), *costs])


def _as_good(ours: Standing, theirs: Standing) -> bool:
    cheap = theirs.cost is None or (ours.cost is not None and ours.cost <= theirs.cost)
    return cheap and ours.bound >= theirs.bound


def _ratio(value: Number | None, to: Number | None) -> str:
    return "no plan" if value is None else f"{value / to:.4f}" if to else "-"


def _target(records: Records, limits: list[float]) -> list[str]:
    rows = []
    for book, entries in records.items():
        ours = entries[US].standings[0]
        for name, record in entries.items():
            if name != US:
                theirs = record.standings[-1]
                ratios = _ratio(theirs.cost, ours.cost), _ratio(theirs.bound, ours.bound)
                rows.append([book, name, *ratios, "met" if _as_good(ours, theirs) else "**missed**"])
    return [
        f"The target: negsched after {limits[0]:g} s is no worse than each rival after {limits[-1]:g} s.",
        table(["Book", "Rival", "Its cost ÷ ours", "Its bound ÷ ours", "Target"], rows),
    ]


def _summary(records: Records, limits: list[float]) -> Iterator[list[str]]:
    best = [best_cost(book, entries.values()) for book, entries in records.items()]
    for name in next(iter(records.values())):
        for index, limit in enumerate(limits):
            standings = [entries[name].standings[index] for entries in records.values()]
            pairs = list(zip(standings, best, strict=True))
            costs = [each.cost / cost for each, cost in pairs if each.cost is not None]
            bounds = [each.bound / cost for each, cost in pairs if each.bound > 0]
            proved = f"{sum(each.proved for each in standings)} of {len(best)}"
            yield [name, f"{limit:g} s", _mean(costs, len(best)), _mean(bounds, len(best)), proved]


def _mean(ratios: list[float], books: int) -> str:
    if not ratios:
        return "none"
    return f"{geometric_mean(ratios):.4f}" + (
        f" (none on {books - len(ratios)})" if len(ratios) < books else ""
    )


def _details(records: Records) -> Iterator[list[str]]:
    for book, entries in records.items():
        best = best_cost(book, entries.values())
        near = {
            name: min((seconds for seconds, cost in record.trace if cost <= NEAR * best), default=None)
            for name, record in entries.items()
        }
        for name, record in entries.items():
            seconds, ours = near[name], near.get(US)
            reached = "never" if seconds is None else f"{seconds:.3f} s"
            if name != US and seconds is not None and ours:
                reached += f" ({seconds / ours:.1f}×)"
            proofs = (
                limit for limit, each in zip(record.limits, record.standings, strict=True) if each.proved
            )
            yield [
                book,
                name,
                " / ".join(_ratio(each.cost, best) for each in record.standings),
                " / ".join(_ratio(each.bound, best) for each in record.standings),
                next((f"{limit:g} s" for limit in proofs), "-"),
                reached,
            ]

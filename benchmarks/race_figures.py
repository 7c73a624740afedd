"""The race's records as Markdown."""

from collections.abc import Iterable, Iterator
from statistics import geometric_mean, mean

from benchmarks.common import best_known, table, values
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
            "Head to head, ours first, over the books that the rival entered: means of the ratio to the best "
            "known cost, so 1 is perfect. Both costs leave out the books where either side has no plan.",
            table(["Rival", "Limit", "Books", "No plan", "Cost", "Bound", "Proved"], _summary(records)),
        ]
    parts += [
        f"Book by book, at {' / '.join(f'{limit:g}' for limit in sample.limits)} s. "
        "The last column is the time to come within 0.1% of the best known cost, and its ratio to ours.",
        table(["Book", "Contestant", "Cost", "Bound", "Proved by", "Within 0.1%"], _details(records)),
    ]
    absent: dict[tuple[str, str], list[str]] = {}
    for book, entries in records.items():
        for name, record in entries.items():
            if record.refusal:
                absent.setdefault((name, record.refusal), []).append(book)
    if absent:
        rows = ([*reason, ", ".join(books)] for reason, books in absent.items())
        parts.append(table(["Did not enter", "Why", "Books"], rows))
    return "\n\n".join(parts)


def best_cost(book: str, records: Iterable[Record]) -> Number:
    costs = [each.cost for record in records for each in record.standings if each.cost is not None]
    return min([*costs, *([best_known(book)] if book in values() else [])], default=0)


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
            if name != US and record.standings:
                theirs = record.standings[-1]
                ratios = _ratio(theirs.cost, ours.cost), _ratio(theirs.bound, ours.bound)
                rows.append([book, name, *ratios, "met" if _as_good(ours, theirs) else "**missed**"])
    return [
        f"The target: negsched after {limits[0]:g} s is no worse than each rival after {limits[-1]:g} s.",
        table(["Book", "Rival", "Its cost ÷ ours", "Its bound ÷ ours", "Target"], rows),
    ]


def _summary(records: Records) -> Iterator[list[object]]:
    first = next(iter(records.values()))
    for rival in (name for name in first if name != US):
        entered = {book: entries for book, entries in records.items() if entries[rival].standings}
        best = {book: best_cost(book, entries.values()) for book, entries in entered.items()}
        for index, limit in enumerate(first[US].limits if entered else ()):
            sides = [{book: entered[book][name].standings[index] for book in entered} for name in (US, rival)]
            planned = [book for book in entered if all(side[book].cost for side in sides)]
            ours, theirs = (_side(side, best, planned) for side in sides)
            yield [rival, f"{limit:g} s", len(entered), *map(" / ".join, zip(ours, theirs, strict=True))]


def _side(standings: dict[str, Standing], best: dict[str, Number], planned: list[str]) -> list[str]:
    costs = [standings[book].cost / best[book] for book in planned]
    bounds = [each.bound / best[book] if best[book] else 1 for book, each in standings.items()]
    return [
        str(sum(each.cost is None for each in standings.values())),
        f"{geometric_mean(costs):.4f}" if costs else "-",
        f"{mean(bounds):.4f}",
        str(sum(each.proved for each in standings.values())),
    ]


def _details(records: Records) -> Iterator[list[str]]:
    for book, entries in records.items():
        best = best_cost(book, entries.values())
        near = {
            name: min((seconds for seconds, cost in record.trace if cost <= NEAR * best), default=None)
            for name, record in entries.items()
        }
        for name, record in entries.items():
            if record.refusal:
                continue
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

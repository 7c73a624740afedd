"""Measures each run against its book's optimum, or best known cost and bound, in exact arithmetic."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from negsched.errors import NegschedError
from negsched.model.numbers import Number, plain
from negsched.verify.study.design import Design
from negsched.verify.study.results import Reference, Row, Study
from negsched.verify.study.task import REFERENCE, Key, Record


def measure(design: Design, records: Mapping[Key, Record]) -> Study:
    by_book: dict[str, dict[Key, Record]] = defaultdict(dict)
    for key in sorted(records):
        by_book[key.instance][key] = records[key]
    yardsticks = {name: _Yardstick(name, len(book), by_book[name]) for name, book in design.books.items()}
    books, methods = (
        {name: place for place, name in enumerate(each)} for each in (design.books, design.methods)
    )
    finished = sorted(
        (key for key in design.keys if key in records),
        key=lambda key: (books[key.instance], methods[key.method], key.run),
    )
    rows = [yardsticks[key.instance].row(key, design.seed_of(key), records[key]) for key in finished]
    references = [each.reference for each in yardsticks.values()]
    return Study(design.settings, len(design.keys), design.ladders, references, rows)


class _Yardstick:
    def __init__(self, name: str, jobs: int, records: Mapping[Key, Record]) -> None:
        baselines = [record.baseline for record in records.values() if record.baseline]
        self.best = min((_cost(each) for each in records.values() if each.status == "ok"), default=None)
        self.bound = max((Fraction(each.lower_bound or 0) for each in records.values()), default=Fraction(0))
        if self.best is not None and self.best < self.bound:
            raise NegschedError(
                f"internal fault: on {name} the lower bound {plain(self.bound)} exceeds the cost "
                f"{plain(self.best)} of a checked plan"
            )
        baseline = None
        if baselines:
            baseline = dict(min(baselines, key=lambda each: each["cost"]))
            baseline["lower_bound"] = max(each["lower_bound"] for each in baselines)
        own = records.get(Key(name, REFERENCE, 1))
        proved, error = self.best == self.bound, own.error if own else None
        self.reference = Reference(name, jobs, _shown(self.best), plain(self.bound), proved, baseline, error)

    def row(self, key: Key, seed: int, record: Record) -> Row:
        cost = _cost(record) if record.status == "ok" else None
        # A run that only ties an unproved best known cost may or may not be optimal.
        undecided = cost is not None and cost == self.best and not self.reference.proved
        return Row(
            instance=key.instance,
            jobs=self.reference.jobs,
            method=key.method,
            run=key.run,
            seed=seed,
            status=record.status,
            cost=_shown(cost),
            manufacturer_cost=_shown(record.manufacturer_cost),
            distributor_cost=_shown(record.distributor_cost),
            reference="optimum" if self.reference.proved else "best known and bound",
            best_known=self.reference.best_known,
            lower_bound=self.reference.lower_bound,
            gap_to_best=_gap(cost, self.best),
            gap_to_bound=_gap(cost, self.bound),
            optimal=None if undecided else cost == self.bound,
            baseline_cost=record.baseline["cost"] if record.baseline else None,
            seconds=record.seconds,
            error=record.error,
            versions=record.versions,
            history=[list(point) for point in record.history],
            generations=[list(point) for point in record.generations],
        )


def _cost(record: Record) -> Fraction:
    return Fraction(record.manufacturer_cost or 0) + Fraction(record.distributor_cost or 0)


def _shown(value: Fraction | str | None) -> Number | None:
    return None if value is None else plain(Fraction(value))


def _gap(cost: Fraction | None, reference: Fraction | None) -> float | None:
    if cost is None or reference is None:
        return None
    if reference == 0:
        return 0.0 if cost == 0 else None
    return float((cost - reference) / reference)

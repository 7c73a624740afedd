"""A plan's entries, and the verdict on them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from operator import attrgetter
from typing import Any

from negsched.checking.checker.book import ExactBook
from negsched.checking.checker.rules import Facts, PlanRules, Turns
from negsched.model.instance import Instance
from negsched.model.numbers import Exact
from negsched.model.settlement import Costs


@dataclass(slots=True)
class Entry:
    """One job's turn at one firm, in the order book's unit of time. Machines count from 1."""

    job: str
    start: Exact
    end: Exact
    machine: int | None = None

    def __iter__(self) -> Iterator[Any]:
        """Unpack as job, start and end."""
        return iter((self.job, self.start, self.end))


@dataclass(frozen=True)
class Verdict:
    """What is wrong with a plan, and what it costs if nothing is."""

    violations: tuple[str, ...]
    costs: Costs | None
    distributor_costs: Mapping[str, Fraction] = field(default_factory=dict)  # where the book has names

    @property
    def valid(self) -> bool:
        return not self.violations


def check_entries(
    instance: Instance,
    manufacturer: Sequence[Entry],
    distributor: Sequence[Entry],
    unit: Exact = 1,
    *,
    facts: Facts = (),
) -> Verdict:
    """Name every rule that the firms' schedules break, and price them if there is none.

    The entries' times count multiples of `unit`, which lets whole numbers stand for decimals. Work among the
    `facts` has happened: it occupies its machine, and no job is shipped before it is made, but durations,
    hours, releases and transport lags do not bind it.
    """
    made, shipped = (
        Turns(*(tuple(map(attrgetter(name), entries)) for name in Turns._fields))
        for entries in (manufacturer, distributor)
    )
    return judge(ExactBook(instance, unit), made, shipped, facts)


def judge(book: ExactBook, made: Turns, shipped: Turns, facts: Facts) -> Verdict:
    rules = PlanRules(book, set(facts))
    if violations := tuple(rules.violations(made, shipped)):
        return Verdict(violations, None)
    each = book.distributor_costs(rules.ends(shipped))
    costs = Costs(book.manufacturer_cost(rules.ends(made)), sum(each, Fraction(0)))
    return Verdict((), costs, dict(zip(book.instance.distributors, each, strict=False)))

"""Theorem 1: the cheapest plan in total, with the manufacturer made whole, is the best settlement."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import permutations

import numpy as np

from negsched.errors import InputError
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, plain
from negsched.model.settlement import Costs, settle
from negsched.verify.theorems.arguments import DEFAULT_CASES, Progress, sizes_of_cases
from negsched.verify.theorems.finding import Figures, TheoremFinding, size_row

MAX_JOBS = 7
_ZERO = Fraction(0)
_SIZES = (2, 3, 4, 5)
_COLUMNS = ("manufacturer_time", "distributor_time", "due", "weight")
_RATES = (1, 1, 2, 5, Fraction(1, 2), 0)

Settler = Callable[[Costs, Sequence[Costs]], tuple[Costs, Exact]]
"""From the baseline's costs and those of all plans, to the chosen plan's costs and the compensation."""


def _as_the_theorem_says(baseline: Costs, plans: Sequence[Costs]) -> tuple[Costs, Exact]:
    cheapest = min(plans, key=lambda plan: plan.total)
    settlement = settle(baseline, cheapest)
    return cheapest if settlement.deal else baseline, settlement.compensation


def check_theorem1(
    cases: int = DEFAULT_CASES,
    jobs: int | Iterable[int] | None = None,
    seed: int = 0,
    *,
    own: Instance | Iterable[Instance] | None = None,
    algorithm: Settler = _as_the_theorem_says,
    progress: Progress | None = None,
) -> TheoremFinding:
    """Hold the settlement against the paper's problem (3), solved by trying both firms' every order.

    `own` holds order books of at most 7 jobs. `algorithm` takes the baseline's costs and a list of all
    plans' costs, each a pair (manufacturer, distributor), and returns one of those pairs and the
    compensation. See `check_theorem4` for the other arguments.
    """
    drawn = _draw(cases, sizes_of_cases(cases, jobs, seed, _SIZES, MAX_JOBS), seed)
    given = [] if own is None else _checked(own)
    count = len(given) or cases
    seen, failures, deals = Counter[int](), Counter[int](), Counter[int]()
    failed: Instance | None = None
    own_rows = []
    for done, book in enumerate(given or drawn, 1):
        row = _judge(book, algorithm)
        seen[len(book)] += 1
        deals[len(book)] += row["best_outlay"] < row["baseline_distributor_cost"]
        if row["fault"]:
            failures[len(book)] += 1
            failed = book if failed is None or len(book) < len(failed) else failed
        if given:
            own_rows.append(row)
        if progress is not None:
            progress(done, count)
    return TheoremFinding(
        1,
        "The cheapest plan, with the manufacturer made whole, is the best deal",
        count,
        failures.total(),
        seed,
        [size_row(size, seen[size], failures[size]) | {"deals": deals[size]} for size in sorted(seen)],
        None if failed is None else _judge(_shrink(failed, algorithm), algorithm),
        {"enumeration": count},
        own_cases=own_rows,
    )


def _checked(own: Instance | Iterable[Instance]) -> list[Instance]:
    books = list(own) if isinstance(own, Iterable) else [own]
    if not books or not all(isinstance(book, Instance) for book in books):
        raise InputError("theorem1 needs one or more Instances as its own cases; see negsched.read")
    for book in books:
        if len(book) > MAX_JOBS:
            raise InputError(
                f"{book.source or 'a book'} has {len(book):,} jobs; "
                f"theorem1 tries every plan, and so takes at most {MAX_JOBS}"
            )
    return books


def _draw(count: int, sizes: Sequence[int], seed: int) -> Iterator[Instance]:
    random = np.random.default_rng(seed)
    for number in range(count):
        jobs, longest = sizes[number % len(sizes)], (3, 20, 100)[random.integers(3)]
        made, shipped = random.integers(1, longest + 1, (2, jobs)).tolist()
        due, weight = random.integers(0, longest * jobs + 1, jobs), random.integers(1, 10, jobs)
        rates = [_RATES[index] for index in random.integers(len(_RATES), size=2)]
        yield Instance(made, shipped, due.tolist(), weight.tolist()).with_rates(*rates)


def _all_plans(book: Instance) -> tuple[Costs, list[Costs]]:
    """Return the baseline, and each order of the manufacturer with the distributor's best reply to it.

    A dearer reply meets no condition that the best one misses, and costs the distributor more.
    """
    problem, jobs = book.problem, len(book)
    orders = np.array(list(permutations(range(jobs))))
    delivery = np.empty_like(orders)
    np.put_along_axis(delivery, orders, problem.manufacturer_time[orders].cumsum(axis=1), axis=1)
    replies: list[int] = []
    for block in np.array_split(delivery, len(orders) // 200 + 1):
        clock = penalty = np.zeros((len(block), len(orders)), np.int64)
        for job in orders.T:
            clock = np.maximum(clock, block[:, job]) + problem.distributor_time[job]
            penalty = penalty + problem.weight[job] * np.maximum(clock - problem.due[job], 0)
        replies += penalty.min(axis=1).tolist()
    plans = [
        Costs(problem.manufacturer_rate * ends * book.cost_unit, reply * book.cost_unit)
        for ends, reply in zip(delivery.sum(axis=1).tolist(), replies, strict=True)
    ]
    return plans[orders.tolist().index(problem.shortest_first().tolist())], plans


def _judge(book: Instance, algorithm: Settler) -> Figures:
    baseline, plans = _all_plans(book)
    # Condition (1) and σ ≥ 0 set each plan's least payment; condition (2) then admits the plan or not.
    outlays = (plan.distributor + max(plan.manufacturer - baseline.manufacturer, _ZERO) for plan in plans)
    best = min(outlay for outlay in outlays if outlay <= baseline.distributor)
    chosen, payment = algorithm(baseline, list(plans))
    manufacturer, distributor = chosen
    faults = {
        "no plan has these costs": chosen not in plans,
        "the compensation is negative": payment < 0,
        "the manufacturer is worse off": manufacturer - payment > baseline.manufacturer,
        "the distributor is worse off": distributor + payment > baseline.distributor,
        "another settlement costs the distributor less": distributor + payment > best,
    }
    figures = {
        "manufacturer_rate": book.manufacturer_rate,
        "distributor_rate": book.distributor_rate,
        "baseline_manufacturer_cost": baseline.manufacturer,
        "baseline_distributor_cost": baseline.distributor,
        "manufacturer_cost": manufacturer,
        "distributor_cost": distributor,
        "compensation": payment,
        "best_outlay": best,
    }
    row: Figures = {column: list(map(plain, getattr(book, column))) for column in _COLUMNS}
    row |= {name: plain(Fraction(value)) for name, value in figures.items()}
    return row | {"fault": next((fault for fault, found in faults.items() if found), None)}


def _shrink(book: Instance, algorithm: Settler) -> Instance:
    for dropped in range(len(book) if len(book) > 1 else 0):
        columns = (getattr(book, column) for column in _COLUMNS)
        smaller = Instance(*(values[:dropped] + values[dropped + 1 :] for values in columns))
        smaller = smaller.with_rates(book.manufacturer_rate, book.distributor_rate)
        if _judge(smaller, algorithm)["fault"]:
            return _shrink(smaller, algorithm)
    return book

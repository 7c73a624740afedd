"""The experiments of section 4 as one study, with time limits that add up to a fixed budget."""

from collections.abc import Iterator
from dataclasses import dataclass

from negsched.model.paper_settings import PAPER_METHODS
from negsched.verify.study.books import generated
from negsched.verify.study.design import Design
from negsched.verify.study.methods import PUBLISHED, parse_method, repair_ladder
from negsched.verify.study.task import Key, StopRule

FAMILIES = ("printed", "cumulative")
SIZES = (20, 40, 60, 80, 100, 150, 200)
XI_SIZES = (40, 80)
XI_VALUES = (1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7)
CURVE_SIZE = 40
RULES = {"stall": "the stall rule", "time": "equal time"}


@dataclass(frozen=True)
class Preset:
    """`seconds` is the most that all runs together may take on two cores, by their time limits.

    `reference_effort` is the time for a book's optimum or bound, as a multiple of one run's.
    """

    name: str
    seconds: float
    instances: int
    table_runs: int
    figure_runs: int
    cause_runs: int
    compared_sizes: tuple[int, ...]
    sizes: tuple[int, ...] = SIZES
    reference_effort: float = 1


PRESETS = {
    "quick": Preset("quick", 125, 1, table_runs=2, figure_runs=2, cause_runs=1, compared_sizes=SIZES[:4]),
    "full": Preset(
        "full", 3000, 3, table_runs=10, figure_runs=10, cause_runs=3, compared_sizes=SIZES, reference_effort=4
    ),
}


def label(algorithm: str = "cce", rule: str = "stall", *, merge_split: bool = True, xi: float = 1.0) -> str:
    """Name a published method as ``negsched gap`` would."""
    changes = {f"xi={xi}": xi != 1, "merge_split=off": not merge_split, "stop=time": rule == "time"}
    return "+".join([algorithm + PUBLISHED, *(change for change, made in changes.items() if made)])


def book_name(family: str, jobs: int, number: int = 1) -> str:
    return f"{family}_{jobs}_{number}"


def design(preset: Preset, seed: int = 0, cores: int = 2) -> Design:
    """Plan the study. One core gets half the time limits, and so finishes as soon as two do."""
    books = generated(FAMILIES, preset.sizes, preset.instances)
    ladder = repair_ladder(parse_method(label(), StopRule()))
    keys = {
        Key(book, method, run): None
        for book, method, runs in _cells(preset, ladder)
        for run in range(1, runs + 1)
    }
    # Both the generations until a run stalls and the work in each grow about in step with the jobs.
    weight = {name: (len(book) / 100) ** 2 + 0.08 for name, book in books.items()}
    reference_weight = {name: preset.reference_effort * max(each, 1) for name, each in weight.items()}
    all_weights = sum(weight[key.instance] for key in keys) + sum(reference_weight.values())
    unit = preset.seconds * min(cores, 2) / all_weights

    def rules(weights: dict[str, float]) -> dict[str, StopRule]:
        limits = {name: int(1000 * unit * each) / 1000 for name, each in weights.items()}
        return {name: StopRule(limit, timeout=limit + 30) for name, limit in limits.items()}

    methods = {name: parse_method(name, StopRule()) for name in dict.fromkeys(key.method for key in keys)}
    largest_first = sorted(keys, key=lambda key: -weight[key.instance])
    return Design(
        books, methods, largest_first, rules(reference_weight), seed, 1, [ladder], rules(weight), preset.name
    )


def _cells(preset: Preset, ladder: list[str]) -> Iterator[tuple[str, str, int]]:
    """Yield each book and method with its number of runs. Experiments that overlap share their runs."""
    for family in FAMILIES:
        for jobs in preset.sizes:
            for number in range(1, preset.instances + 1):
                yield book_name(family, jobs, number), label(), preset.table_runs
            book = book_name(family, jobs)
            if jobs in XI_SIZES:
                yield from ((book, label(xi=xi), preset.figure_runs) for xi in XI_VALUES)
            if jobs in preset.compared_sizes:
                for rule in RULES:
                    yield book, label(rule=rule, merge_split=False), preset.figure_runs
                    yield from ((book, label(each, rule), preset.figure_runs) for each in PAPER_METHODS)
                yield from ((book, step, preset.cause_runs) for step in ladder)

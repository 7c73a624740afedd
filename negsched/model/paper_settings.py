"""The options of the paper's algorithms. It imports nothing heavy."""

import math
import numbers
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal, get_args

from negsched.errors import InputError, option

PAPER_METHODS = ("cce", "gga", "pso", "aco")
Repair = Literal["smith", "timing", "local-search"]
Estimate = Literal["distributor", "manufacturer"]
Resizing = Literal["in-turn", "together"]
StopRule = Literal["stall", "time"]
REPAIRS: tuple[Repair, ...] = get_args(Repair)
ESTIMATES: tuple[Estimate, ...] = get_args(Estimate)
RESIZINGS: tuple[Resizing, ...] = get_args(Resizing)
STOP_RULES: tuple[StopRule, ...] = get_args(StopRule)
PAPER_STALL = 50
MAX_POPULATIONS = 100
MAX_POPULATION_SIZE = 100_000


@dataclass(frozen=True, kw_only=True)
class PaperSettings:
    """How CCE, GGA, PSO and ACO run. The defaults are the paper's.

    Parameters
    ----------
    xi, estimate
        The distributor's guess at the manufacturer's time is `xi` times its own time ("distributor",
        η = ξ·b, as printed) or times the true one ("manufacturer", η = ξ·a). True timing uses neither.
    populations, population_size
        CCE's populations and their starting size: one number for all, or one each. GGA, PSO and ACO
        have one population of the total size.
    capacity
        K, the room that each population has; the total starting size if left out.
    growth
        The constant of the growth rate r = K/N + `growth`.
    resize
        Whether each population sees the new sizes of those before it ("in-turn") or all change at once
        ("together"). The paper does not say. Together, all die out every few generations.
    crossover_rate, mutation_rate, selection_pressure
        The genetic operators. The pressure is the best member's expected number of children, 1 to 2.
    elite
        How many of a population's best members pass to the next generation unchanged.
    merge_split
        Whether CCE pools and deals again the populations that collapse.
    stop
        "stall" ends a run after 50 generations without improvement, or `solve`'s `stall`. "time" is the
        equal-time rule: the run goes on to the time limit. If left out, a fully repaired run uses its
        time unless the book is small, and any other run stops by "stall".
    repairs
        Any of "smith", "timing" and "local-search". If left out: none as published, else all three.
    """

    xi: int | float | Fraction | Decimal | str = 1
    estimate: Estimate = "distributor"
    populations: int = 2
    population_size: int | Sequence[int] = 50
    capacity: int | None = None
    growth: float = 2.0
    resize: Resizing = "in-turn"
    crossover_rate: float = 0.7
    mutation_rate: float = 0.3
    selection_pressure: float = 2.0
    elite: int = 1
    merge_split: bool = True
    stop: StopRule | None = None
    repairs: Collection[Repair] | None = None

    def __post_init__(self) -> None:
        if self.exact_xi < 0:
            raise InputError(f"{option('xi')} must be 0 or more, not {self.xi}")
        _check_choice("estimate", self.estimate, ESTIMATES)
        self._settle("populations", 1, MAX_POPULATIONS, whole=True)
        self._settle_sizes()
        if self.capacity is not None:
            self._settle("capacity", 2, MAX_POPULATION_SIZE, whole=True)
        self._settle("growth", 0, 10)
        _check_choice("way to resize", self.resize, RESIZINGS)
        self._settle("crossover_rate", 0, 1)
        self._settle("mutation_rate", 0, 1)
        self._settle("selection_pressure", 1, 2)
        self._settle("elite", 0, min(self.starting_sizes) - 1, whole=True)
        _check_choice("value of merge_split", self.merge_split, (True, False))
        object.__setattr__(self, "merge_split", bool(self.merge_split))
        if self.stop is not None:
            _check_choice("stop rule", self.stop, STOP_RULES)
        if self.repairs is not None:
            several = isinstance(self.repairs, Iterable) and not isinstance(self.repairs, str)
            named = tuple(self.repairs) if several else (self.repairs,)
            for repair in named:
                _check_choice("repair", repair, REPAIRS)
            object.__setattr__(self, "repairs", tuple(repair for repair in REPAIRS if repair in named))

    @property
    def exact_xi(self) -> Fraction:
        from negsched.model.numbers import exact  # It loads NumPy, which --help must not wait for.

        try:
            return Fraction(exact(self.xi))
        except ValueError as error:
            raise InputError(f"{option('xi')}: {error}") from None

    @property
    def starting_sizes(self) -> tuple[int, ...]:
        size = self.population_size
        return tuple(size) if isinstance(size, Iterable) else (size,) * self.populations

    @property
    def members(self) -> int:
        return sum(self.starting_sizes)

    @property
    def room(self) -> int:
        """K, whether it was given or not."""
        return self.capacity or self.members

    @property
    def largest_gain(self) -> int:
        """The most that one population can grow in a generation: the peak of r·N·(K − N)/K over N."""
        growth = max(self.growth, 1)
        return math.ceil(self.room * (growth + 1) ** 2 / (4 * growth))

    def _settle(self, name: str, least: int, most: int, whole: bool = False) -> None:
        object.__setattr__(self, name, _number(name, getattr(self, name), least, most, whole))

    def _settle_sizes(self) -> None:
        sizes = tuple(
            _number("population_size", size, 2, MAX_POPULATION_SIZE, True) for size in self.starting_sizes
        )
        if len(sizes) != self.populations:
            raise InputError(f"{len(sizes)} population sizes were given for {self.populations} populations")
        object.__setattr__(
            self, "population_size", sizes if isinstance(self.population_size, Iterable) else sizes[0]
        )


def _check_choice(name: str, value: object, choices: Sequence[object]) -> None:
    if value not in choices:
        raise InputError(f"unknown {name} {value!r}; use one of {', '.join(map(str, choices))}")


def _number(name: str, value: float, least: int, most: int, whole: bool) -> float:
    """Return `value` as a plain Python number, or refuse it."""
    if not (isinstance(value, numbers.Integral if whole else numbers.Real) and least <= value <= most):
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{option(name)} must be {kind} from {least} to {most:,}, not {value!r}")
    return int(value) if whole else float(value)

"""Random order books of the benchmark families."""

import random
from collections.abc import Callable
from itertools import accumulate
from numbers import Integral

from negsched.errors import InputError
from negsched.files.generate_shops import SHOP_FAMILIES, shop_book
from negsched.model.arguments import whole_number
from negsched.model.instance import MAX_JOBS, Instance

_LONGEST_TIME = 100
_HEAVIEST_WEIGHT = {"printed": 3, "cumulative": 3, "tight": 10, "loose": 10}
_SHARE_OF_THE_LOAD = {"tight": (0.2, 0.6), "loose": (0.4, 1.2)}
_SLACK = (1.5, 2.5)


def generate(family: str, jobs: int, seed: int = 0) -> Instance:
    """Draw an order book. One family, size and seed give one book, on any machine.

    Parameters
    ----------
    family
        "printed", "cumulative", "tight" or "loose", which are the paper's model with different due dates
        and weights; or a real shop's "money", "shifts", "arrivals", "contracts", "fleet", "everything" or
        "network", which come with their start, time unit and Shop.
    jobs
        How many jobs, from 1 to 100,000.
    seed
        A whole number, 0 or more.
    """
    if family not in (families := (*_HEAVIEST_WEIGHT, *SHOP_FAMILIES)):
        raise InputError(f"there is no family {family!r}; use one of {', '.join(families)}")
    jobs = whole_number("jobs", jobs, 1, MAX_JOBS)
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"seed must be a whole number, 0 or more, not {seed}")
    # Of all its methods, only random() is promised to give the same stream in every version of Python.
    draw = random.Random(int(seed)).random
    source = f"{family}_{jobs}_seed{seed}"
    if family in SHOP_FAMILIES:
        return shop_book(family, jobs, draw, source)

    def whole_numbers(most: int) -> list[int]:
        return [1 + int(draw() * most) for _ in range(jobs)]

    made, shipped = whole_numbers(_LONGEST_TIME), whole_numbers(_LONGEST_TIME)
    due = _due_dates(family, made, shipped, draw)
    weight = whole_numbers(_HEAVIEST_WEIGHT[family])
    return Instance(made, shipped, due, weight, source=source)


def _due_dates(family: str, made: list[int], shipped: list[int], draw: Callable[[], float]) -> list[int]:
    if family in _SHARE_OF_THE_LOAD:
        low, high = _SHARE_OF_THE_LOAD[family]
        bases = [max(sum(made), sum(shipped))] * len(made)
    else:
        low, high = _SLACK
        bases = shipped if family == "printed" else list(accumulate(shipped))
    return [round(base * (low + (high - low) * draw())) for base in bases]

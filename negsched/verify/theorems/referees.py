"""The independent answers to a case of the deadline problem, each as far as its size allows."""

import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec

import numpy as np

from negsched.exact.smith import best_order
from negsched.model.numbers import IntArray
from negsched.runtime.child import Child
from negsched.runtime.kernel import kernel
from negsched.verify.theorems.cases import Case
from negsched.verify.theorems.finding import Figures

DEFAULT_SOLVER_CASES = 6
ALWAYS_ENUMERATED = 8
MOST_ENUMERATED = 10
MOST_FOR_SOLVERS = 20
_LONGEST_FOR_SOLVERS = 100_000
"""Beyond this total time, a solver's tolerances could hide a whole unit."""
_SOLVERS = {"cpsat": "negsched.verify.theorems.cpsat_referee", "mip": "negsched.verify.theorems.mip_referee"}
_MAX_DISAGREEMENTS = 20
_INVALID = "an invalid order"
_WITHOUT_CPSAT = (
    "CP-SAT is left out as a referee, because OR-Tools is not installed. Run pip install ortools; if it has "
    "no build for this system, try an older Python. The other referees judge as usual."
)


class MissingRefereeWarning(UserWarning):
    """A check goes on without one of its referees."""


@kernel
def _try_every_order(times: IntArray, deadlines: IntArray, best: IntArray) -> bool:
    """Walk the tree of all orders, leaving a branch only when a job in it is late."""
    size = len(times)
    path, used = np.full(size, -1, np.int64), np.zeros(size, np.bool_)
    depth, clock, total, least = 0, 0, 0, -1
    while depth >= 0:
        job = path[depth]
        if job >= 0:
            used[job] = False
            total -= clock
            clock -= times[job]
        job += 1
        while job < size and (used[job] or clock + times[job] > deadlines[job]):
            job += 1
        if job == size:
            path[depth] = -1
            depth -= 1
            continue
        path[depth], used[job] = job, True
        clock += times[job]
        total += clock
        if depth < size - 1:
            depth += 1
        elif least < 0 or total < least:
            least = total
            for place in range(size):
                best[place] = path[place]
    return least >= 0


def enumerated_order(times: IntArray, deadlines: IntArray) -> IntArray | None:
    best = np.empty_like(times)
    return best if _try_every_order(times, deadlines, best) else None


class Jury:
    """Smith's rule answers every case, and the others check it. The slow ones see a sample of each size."""

    def __init__(self, solvers: dict[str, Child], sample: int) -> None:
        self._solvers, self._sample = solvers, sample
        self._seen: Counter[int] = Counter()
        self.decided = dict.fromkeys(("smith", "enumeration", *_SOLVERS), 0)
        self.disagreements: list[Figures] = []

    def optimum(self, case: Case) -> int | None:
        """Return the least ΣC, or None if the deadlines cannot be met."""
        self._seen[case.size] += 1
        answers = self._answers(case, thorough=self._seen[case.size] <= self._sample)
        for name in answers:
            self.decided[name] += 1
        return answers["smith"] if isinstance(answers["smith"], int) else None

    def confirm(self, case: Case) -> list[str]:
        """Put a case to every referee that can take it, and return those that decided it."""
        return list(self._answers(case, thorough=True))

    def _answers(self, case: Case, thorough: bool) -> dict[str, int | str]:
        orders = {"smith": best_order(case.times, case.deadlines)}
        if case.size <= (MOST_ENUMERATED if thorough else ALWAYS_ENUMERATED):
            orders["enumeration"] = enumerated_order(case.times, case.deadlines)
        if thorough and case.size <= MOST_FOR_SOLVERS and (total := case.times.sum()) <= _LONGEST_FOR_SOLVERS:
            for name, child in self._solvers.items():
                proved, order = child.call(
                    "decide", case.times.tolist(), case.deadlines.clip(-1, total).tolist()
                )
                if proved:
                    orders[name] = order
        answers = {name: _answer(case, order) for name, order in orders.items()}
        different = set(answers.values())
        if (len(different) > 1 or _INVALID in different) and len(self.disagreements) < _MAX_DISAGREEMENTS:
            self.disagreements.append(Case(case.times, case.deadlines).shown() | {"answers": answers})
        return answers


def _answer(case: Case, order: IntArray | None) -> int | str:
    if order is None:
        return "infeasible"
    cost = case.cost(order)
    return _INVALID if cost is None else cost


@contextmanager
def convene(solver_cases: int) -> Iterator[Jury]:
    """Open a panel whose solvers see the first `solver_cases` cases of each size; with 0 none starts."""
    with ExitStack() as stack:
        modules = dict(_SOLVERS) if solver_cases else {}
        if modules and find_spec("ortools") is None:
            warnings.warn(_WITHOUT_CPSAT, MissingRefereeWarning, stacklevel=4)
            del modules["cpsat"]
        yield Jury({name: stack.enter_context(Child(each)) for name, each in modules.items()}, solver_cases)

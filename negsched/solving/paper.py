"""The paper's methods, as published or repaired: cce, gga, pso and aco."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from negsched.errors import InputError, option
from negsched.heuristic.paper import colony
from negsched.heuristic.paper.climbing import Climber
from negsched.heuristic.paper.coevolution import Coevolution
from negsched.heuristic.paper.estimates import inflate
from negsched.heuristic.paper.evolution import Generation, evolve
from negsched.heuristic.paper.genetic import Genetic
from negsched.heuristic.paper.polishing import Polisher
from negsched.heuristic.paper.population import Algorithm, Population, Score
from negsched.heuristic.paper.scoring import Scorer
from negsched.heuristic.paper.swarm import Swarm
from negsched.model.instance import Instance
from negsched.model.numbers import IntArray, plain
from negsched.model.paper_settings import PAPER_STALL, REPAIRS, PaperSettings
from negsched.model.problem import Timetable
from negsched.model.result import Milestone
from negsched.runtime import clock
from negsched.runtime.budget import Budget
from negsched.solving import tuned
from negsched.solving.generations import Log
from negsched.solving.refusals import refuse_restrictions, refuse_shops
from negsched.solving.run import Proposal, Run

_ALGORITHMS: dict[str, Callable[[int, Score, PaperSettings, int], Algorithm]] = {
    "cce": Coevolution,
    "gga": Genetic,
    "pso": Swarm,
    "aco": colony.Colony,
}
_MAX_GENES = 50_000_000
"""The limit on jobs times members, which keeps a generation under 400 MB."""
_SMALL_BOOK = 25
_BASELINE_SHARE = 0.2
_BOUND_SHARE = 0.1
_LONGEST_BOUND = 10.0
_EQUAL_TIME_PER_MEMBER = 10 / 20


def prepare(
    instance: Instance, method: str, as_published: bool, settings: PaperSettings | None
) -> Callable[[Run], None]:
    """Return the method ready to run, or refuse at once what it cannot take."""
    settings = PaperSettings() if settings is None else settings
    if not isinstance(settings, PaperSettings):
        raise InputError(f"settings must be a PaperSettings, not {type(settings).__name__}")
    if as_published and settings.repairs:
        raise InputError(
            f"a run as published takes no repair; to try one alone, leave out {option('as_published')}"
        )
    refuse_shops(instance, f"the paper's {method}")
    repairs = tuple((() if as_published else REPAIRS) if settings.repairs is None else settings.repairs)
    _check_size(len(instance), method, settings)
    book, estimate = (instance, None) if "timing" in repairs else inflate(instance, settings)
    return _PaperMethod(method, replace(settings, repairs=repairs), book, estimate).run


def _check_size(jobs: int, method: str, settings: PaperSettings) -> None:
    if method == "aco" and jobs > colony.MAX_JOBS:
        raise InputError(
            f"aco takes at most {colony.MAX_JOBS:,} jobs, because its trail grows with their square, "
            f"and this book has {jobs:,}; use cce, gga or pso"
        )
    members = max(settings.members, settings.populations * settings.room if method == "cce" else 0)
    if jobs * members > _MAX_GENES:
        raise InputError(
            f"{members:,} orders of {jobs:,} jobs are too many to hold (the limit on their product is "
            f"{_MAX_GENES:,}); use fewer or smaller populations"
        )


@dataclass(frozen=True)
class _PaperMethod:
    """`book` is the instance in ticks that are fine enough for `estimate`, which true timing lacks."""

    name: str
    settings: PaperSettings
    book: Instance
    estimate: IntArray | None

    def has(self, repair: str) -> bool:
        return repair in (self.settings.repairs or ())

    @property
    def repaired(self) -> bool:
        return all(map(self.has, REPAIRS))

    def run(self, run: Run) -> None:
        refuse_restrictions(run, f"the paper's {self.name}")
        run.proposal = Proposal(self.book)
        log = Log(run.details, self.settings, self.book.cost_unit)
        budget = self._with_stop_rule(run.budget)
        for_bound = min(_BOUND_SHARE * budget.seconds_left, _LONGEST_BOUND)

        def raise_bound() -> None:
            if not run.negotiated.proved:
                tuned.bound(run.negotiated, budget.portion(1, for_bound))

        tuned.improve(run.baseline, budget.portion(_BASELINE_SHARE))
        with ThreadPoolExecutor(budget.workers) as threads:
            own = budget if self.repaired else budget.portion(1 - _BOUND_SHARE)
            scorer = Scorer(self.book.problem, self.estimate, self.has("smith"), own, threads)
            log.start()
            if self.repaired:
                self._run_repaired(run, scorer, log, raise_bound)
                return
            climber = Climber(scorer, budget.seed) if self.has("local-search") else None
            for generation in self._evolve(scorer, log, climber):
                if generation.improved and generation.order is not None:
                    self._propose(run, scorer.timetable(generation.order))
        raise_bound()

    def _run_repaired(self, run: Run, scorer: Scorer, log: Log, raise_bound: Callable[[], None]) -> None:
        """The bound comes first here, so that the run can end as soon as it reaches it."""
        problem = self.book.problem
        polisher = Polisher(
            scorer, run.baseline.plan, lambda plan: self._propose(run, problem.timetable(plan))
        )
        raise_bound()
        for generation in self._evolve(scorer, log, polisher):
            if generation.improved and generation.order is not None:
                polisher.consider(generation.order)
            if generation.cost == run.negotiated.bound:
                break

    def _with_stop_rule(self, budget: Budget) -> Budget:
        unlimited = math.isinf(budget.deadline) and budget.iterations is None and budget.stall is None
        if self.settings.stop == "time":
            seconds = _EQUAL_TIME_PER_MEMBER * self.settings.members
            return budget.portion(1, seconds) if unlimited else budget
        stalls = self.settings.stop or unlimited or not self.repaired or len(self.book) <= _SMALL_BOOK
        return replace(budget, stall=budget.stall or PAPER_STALL) if stalls else budget

    def _evolve(
        self, scorer: Scorer, log: Log, refine: Callable[[list[Population]], None] | None
    ) -> Iterator[Generation]:
        algorithm = _ALGORITHMS[self.name](len(self.book), scorer, self.settings, scorer.budget.seed)
        for generation in evolve(algorithm, scorer.budget, refine):
            log.add(generation, scorer.evaluations)
            yield generation

    def _propose(self, run: Run, timetable: Timetable | None) -> None:
        assert run.proposal is not None and timetable is not None
        cost = sum(self.book.problem.firm_costs(timetable)) * self.book.cost_unit
        bound = run.negotiated.bound * run.instance.cost_unit
        run.proposal.timetable = timetable
        run.proposal.history.append(Milestone(clock.now(), plain(cost), plain(bound)))
        run.negotiated.offer(timetable.plan)

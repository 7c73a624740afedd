"""When to improve the state-space bound, for the sweeps that share it."""

from negsched.exact.lagrangian.multipliers import Multipliers
from negsched.exact.state_space.certificate import Forecast, Lookback, certify, certify_lookback
from negsched.exact.state_space.network import row_width
from negsched.exact.state_space.optimiser import RewardOptimiser
from negsched.model.problem import Problem
from negsched.runtime.budget import Budget

_MOST_STEPS = 1.3e9
_SECONDS_PER_STEP = 3e-10
_FEWEST_TRIALS, _FIRST_TRIALS, _MOST_TRIALS, _TRIALS_TO_CERTIFY = 4, 25, 150, 12
"""Most of the gain comes with the first few trials, so a run that is short of time makes only those."""
_SHARE_OF_TIME = 0.35
_BYTES_PER_JOB_AND_TICK = 100


def suits_state_space(problem: Problem) -> bool:
    has_no_zeros = problem.manufacturer_time.all() and problem.distributor_time.all()
    return problem.fixed_order is None and bool(has_no_zeros) and _step_count(problem) <= _MOST_STEPS


def starting_work(problem: Problem) -> float:
    """Return about the seconds that one core needs for the first estimates."""
    return (_FEWEST_TRIALS + _TRIALS_TO_CERTIFY) * _step_count(problem) * _SECONDS_PER_STEP


def guide_bytes(problem: Problem) -> int:
    """Return about the most memory that the tables take, those of both programs included."""
    ticks = int(max(problem.manufacturer_time.sum(), problem.distributor_time.sum()))
    return ticks * (problem.size * _BYTES_PER_JOB_AND_TICK + 32 * row_width(problem))


def _step_count(problem: Problem) -> float:
    """Count the steps from every time and backlog, which is what the work grows with."""
    return float(problem.manufacturer_time.sum()) * problem.size * row_width(problem)


class StateSpaceGuide:
    """For a problem that `suits_state_space`, under one set of multipliers whose cells are single ticks."""

    def __init__(self, problem: Problem, multipliers: Multipliers, ceiling: int, workers: int) -> None:
        self._trials = self._certificates = 0
        self._problem, self._optimiser = problem, RewardOptimiser(problem, multipliers, ceiling, workers)
        self._trial_work = _step_count(problem) * _SECONDS_PER_STEP
        self.certifying_work = _TRIALS_TO_CERTIFY * self._trial_work

    @property
    def work(self) -> float:
        return self._trials * self._trial_work + self._certificates * self.certifying_work

    @property
    def gain(self) -> float:
        """About what the rewards add to the Lagrangian bound. It is not a proof."""
        return self._optimiser.gain

    def improve(self, seconds: float, budget: Budget) -> None:
        """Try rewards until they have had about so many seconds of counted work in all."""
        trials = int(seconds / self._trial_work) - self._trials
        if not self._trials:
            fit = _SHARE_OF_TIME * budget.work_to_plan_for / self._trial_work
            trials = max(trials, _FEWEST_TRIALS, int(min(fit, _FIRST_TRIALS)))
        trials = min(trials, _MOST_TRIALS)
        if trials > 0 and not self._optimiser.settled:
            own = budget.portion(_SHARE_OF_TIME) if budget.iterations is None else budget
            self._optimiser.improve(trials, own)
            self._trials += trials

    def forecast(self, budget: Budget) -> Forecast | None:
        optimiser, self._certificates = self._optimiser, self._certificates + 1
        return certify(self._problem, optimiser.multipliers, optimiser.cost_to_go(budget), budget)

    def lookback(self, budget: Budget) -> Lookback | None:
        optimiser, self._certificates = self._optimiser, self._certificates + 1
        return certify_lookback(self._problem, optimiser.multipliers, optimiser.cost_so_far(budget), budget)

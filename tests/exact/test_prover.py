"""Each kind of attempt, as the prover runs it, against enumeration and the forward program."""

import math

import numpy as np
import pytest

import negsched
from negsched.exact.attempts import BranchingAttempt, SublimationAttempt
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.prover import Prover
from negsched.exact.relaxation import relax
from negsched.exact.state_space.guide import StateSpaceGuide
from negsched.exact.widening import BackwardAttempt, ForwardAttempt
from negsched.model.incumbent import Incumbent
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from tests.books import SHAPES
from tests.exact.referee import solved_problems
from tests.exact.test_dp import optimum

COUNTED = Budget(iterations=1)


def opened(problem):
    lagrangian = LagrangianBound(problem)
    lagrangian.rough_out(COUNTED)
    return Incumbent(problem, Plan(*[problem.shortest_first()] * 2)), lagrangian


def last_bound(attempt, ceiling, turns=12):
    for _ in range(turns):
        if not attempt.exhausted:
            attempt.advance(ceiling, COUNTED)
    return attempt.bound


@pytest.mark.parametrize("shape", SHAPES)
def test_branching_keeps_the_enumerated_optimum_of_the_papers_model(shape):
    for problem, best in solved_problems(1, 5, shape):
        incumbent, lagrangian = opened(problem)
        assert (
            lagrangian.bound <= last_bound(BranchingAttempt(incumbent, lagrangian), incumbent.cost, 1) <= best
        )


def test_all_attempts_agree_with_the_plain_program():
    problem = negsched.generate("tight", 12, 4).problem
    (incumbent, lagrangian), best = opened(problem), optimum(problem)
    assert lagrangian.bound < last_bound(SublimationAttempt(lagrangian), incumbent.cost) <= best
    guide = StateSpaceGuide(problem, lagrangian.multipliers(10**6), incumbent.cost, 1)
    for kind in (ForwardAttempt, BackwardAttempt):
        attempt = kind(lagrangian, math.inf)
        attempt.follow(guide)
        assert last_bound(attempt, incumbent.cost) == best


def test_a_relaxation_is_over_once_its_own_optimum_is_known():
    problem = relax(negsched.generate("loose", 14, 0).problem, np.arange(7))
    incumbent, lagrangian = opened(problem)
    attempt = ForwardAttempt(lagrangian, math.inf)
    assert last_bound(attempt, 2 * incumbent.cost, 3) == optimum(problem)
    assert attempt.exhausted


def test_with_little_memory_the_prover_ends_on_a_true_bound():
    problem = negsched.generate("money", 12, 4).problem
    incumbent, lagrangian = opened(problem)
    prover = Prover(incumbent, lagrangian)
    while not (prover.exhausted or incumbent.proved):
        prover.step(Budget(iterations=1, memory=1))
    assert lagrangian.bound < incumbent.bound <= optimum(problem)

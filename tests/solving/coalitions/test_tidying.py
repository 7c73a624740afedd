import numpy as np
import pytest

import negsched
from negsched.heuristic.tidying import tidy
from negsched.runtime.budget import Budget
from negsched.solving.baseline import first_plan
from negsched.solving.coalitions.search import run_with_groups
from negsched.solving.run import Run


@pytest.mark.parametrize("seed", range(4))
def test_a_joint_plan_that_a_group_improved_is_tidy(seed):
    random = np.random.default_rng(seed)
    made, shipped, due = (random.integers(1, most, 14).tolist() for most in (4, 4, 40))
    book = negsched.Instance(made, shipped, due, [20] * 14, distributor_name=list("AB" * 7))
    problem = book.problem
    usual = first_plan(problem.baseline())
    run = Run(book, Budget(np.inf, 1, workers=1), usual, first_plan(problem))
    start = run.negotiated.cost
    run_with_groups(run, lambda run: None, "search")
    plan = run.negotiated.plan
    assert run.negotiated.cost < start
    tidied = tidy(problem, plan, usual.plan.manufacturer_order)
    for edge in ("manufacturer_start", "distributor_start"):
        assert np.array_equal(*(getattr(problem.timetable(each), edge) for each in (plan, tidied)))

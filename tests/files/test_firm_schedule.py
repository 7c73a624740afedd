from fractions import Fraction

import numpy as np
from hypothesis import given

from negsched.files.firm_schedule import FirmSchedule, both_firms
from negsched.model.problem import Plan
from negsched.model.result import Outcome
from tests.shops import mixed_books


@given(mixed_books(1, 6))
def test_each_firms_jobs_add_up_to_its_cost_in_any_unit(book):
    order = np.arange(len(book))
    outcome = Outcome(book, book.problem.timetable(Plan(order, order)), Fraction(0))
    for schedule, cost in zip(both_firms(outcome), outcome.exact_costs, strict=True):
        starts = [start * schedule.unit - Fraction(1, 7) for start in schedule.start]
        finer = FirmSchedule.from_starts(
            book, schedule.firm, starts, [end * schedule.unit for end in schedule.end]
        )
        assert schedule.cost == finer.cost == cost

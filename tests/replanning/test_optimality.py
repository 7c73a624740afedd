"""Re-plans of small mixed shops against brute force."""

from fractions import Fraction

import numpy as np
import pytest

import negsched
from negsched import Instance, Shop
from tests.replanning.referee import FIRMS, Referee, slot
from tests.replanning.weeks import TO_THE_END, changed_week, part_of
from tests.shops import mixed_book


@pytest.mark.parametrize(("seed", "size"), [(seed, 4 + (seed % 4 == 0)) for seed in range(40, 64)])
def test_plan_baseline_and_moves_are_those_of_brute_force(seed, size):
    book, plan, now, freeze = changed_week(seed, size)
    result = negsched.replan(book, plan, now=now, freeze=freeze, **TO_THE_END)
    referee = Referee(book, plan["schedule"], now, freeze)
    assert (result.status, result.exact_costs.total) == ("optimal", referee.optimum())
    assert result.baseline.exact_costs.total == sum(referee.costs(referee.carry_on))
    for job, row in enumerate(result.to_dict()["schedule"]):
        for kept, firm in zip(referee.kept, FIRMS, strict=True):
            assert slot(row, firm) == kept[job] if job in kept else slot(row, firm)[0] >= now
    for group in result.coalitions:
        assert group.saving == pytest.approx(float(referee.worth(group.members)))
    if result.deal and size < 5:
        assert len({move.job for move in result.moved}) == referee.fewest_moves()


@pytest.mark.parametrize("seed", range(8))
def test_with_nothing_changed_nothing_moves(seed):
    book = mixed_book(seed, 5, 0.6)
    first = negsched.solve(book, **TO_THE_END)
    for now in (0, first.schedule[0].manufacturer_end + 0.25, 10_000):
        again = negsched.replan(book, first, now=now, freeze=seed % 2, **TO_THE_END)
        assert again.schedule == first.schedule
        assert (again.moved, again.status, again.deal) == ([], "optimal", False)
        assert again.paid_so_far == first.compensation


def rows(*times):
    names = [f"{firm}_{part}" for firm in FIRMS for part in ("start", "end", "machine")]
    return {
        "schedule": [
            {"job": f"J{at}", **dict(zip(names, row, strict=True))} for at, row in enumerate(times, 1)
        ]
    }


def test_idle_time_and_machines_stay_where_they_cost_nothing():
    book = Instance([1, 2, 3], [4, 4, 4], [30] * 3, shop=Shop(distributor_machines=3))
    plan = rows((0, 1, 1, 9, 13, 3), (1, 3, 1, 20, 24, 3), (3, 6, 1, 6, 10, 2))
    assert negsched.replan(book, plan, now=0, **TO_THE_END).moved == []


def test_a_cancellation_moves_only_the_work_that_gains():
    plan = rows((0, 1, 1, 1, 2, 1), (1, 3, 1, 3, 4, 1), (3, 6, 1, 6, 7, 1))
    result = negsched.replan(Instance([1, 3], [1, 1], [9, 9], job=["J1", "J3"]), plan, now=1, **TO_THE_END)
    assert result.moved == [("J3", "manufacturer", 1, -2, 1, 1)]
    assert result.to_dict()["gone"] == ["J2"]


def test_flow_time_counts_from_the_release_and_not_from_now():
    book = Instance([2, 1], [1, 1], [99, 99], release_time=[0, 3])
    result = negsched.replan(book, rows((20, 22, 1, 22, 23, 1)), now=10, **TO_THE_END)
    assert [row.manufacturer_start for row in result.schedule] == [11, 10]
    assert (result.manufacturer_cost, result.baseline.manufacturer_cost) == (13 + 8, 12 + 10)


def test_a_machine_that_breaks_down_keeps_its_past_and_gets_no_more(tmp_path):
    book = Instance([2, 2, 3, 3], [1] * 4, [99] * 4)
    plan = rows((0, 2, 1, 2, 3, 1), (0, 2, 2, 3, 4, 1), (2, 5, 1, 5, 6, 1), (2, 5, 2, 6, 7, 1))
    result = negsched.replan(book, plan, now=1, **TO_THE_END)
    assert [row.manufacturer_machine for row in result.schedule] == [1, 2, 1, 1]
    for name in ("plan.xlsx", "plan.csv"):
        negsched.save(result, tmp_path / name)
        assert negsched.check(book, tmp_path / name).cost == result.cost == 2 + 2 + 5 + 8


def test_cpsat_agrees():
    book, plan, now, freeze = changed_week(55, 4)
    result = negsched.replan(book, plan, now=now, freeze=freeze, method="cpsat", **TO_THE_END)
    assert result.exact_costs.total == Referee(book, plan["schedule"], now, freeze).optimum()


def test_a_rush_order_goes_into_a_large_plan_before_any_search():
    book = negsched.generate("printed", 200, seed=3)
    first = negsched.solve(book, iterations=1, **TO_THE_END)
    rush = zip(
        (book.manufacturer_time, book.distributor_time, book.due, book.weight), (40, 40, 0, 500), strict=True
    )
    today = Instance(*([*column, new] for column, new in rush), job=[*book.job, "rush"])
    result = negsched.replan(today, first, now=1_000, iterations=0, **TO_THE_END)
    assert result.schedule[-1].distributor_end < 1_300 < result.baseline.schedule[-1].manufacturer_end
    assert result.lower_bound <= result.cost


@pytest.mark.parametrize("seed", range(4))
def test_a_budget_limits_what_this_replan_pays(seed):
    made, shipped, due, weight = np.random.default_rng(seed).integers(1, 6, (4, 6))
    made[-1], due[-1], weight[-1] = 6, 0, 20
    today = Instance(made, shipped, 3 * due, weight, distributor_name=list("ABABAB"))
    plan = negsched.solve(part_of(today, range(5)), **TO_THE_END).to_dict()
    referee = Referee(today, plan["schedule"], Fraction(1, 2), 0)
    free = negsched.replan(today, plan, now=0.5, **TO_THE_END)
    thrifty = negsched.replan(today, plan, now=0.5, budget=free.compensation - 1, **TO_THE_END)
    assert (thrifty.status, thrifty.cost) == ("optimal", referee.optimum(free.compensation - 1))
    assert thrifty.compensation < free.compensation
    assert [each.saving for each in free.coalitions] == [
        referee.worth(each.members) for each in free.coalitions
    ]

"""The dynamic program and its dominance rules."""

import numpy as np
import pytest

import negsched
from negsched.exact.dp.backward.sweeper import BackwardSweeper
from negsched.exact.dp.dominance import Rule
from negsched.exact.dp.forward.sweeper import ForwardSweeper
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.certificate import round_multipliers, zero_multipliers
from negsched.exact.relaxation import relax
from negsched.model.problem import Plan
from negsched.runtime.budget import Budget
from tests.books import SHAPES, knife_edge_book, small_book
from tests.exact.referee import solved_problems

EVERY_MIX = [Rule(bits) for bits in range(Rule.ALL + 1)]
NO_RULES = Rule(0)
WIDE = 10**6
PROGRAMS = [ForwardSweeper, BackwardSweeper]


def optimum(problem, rules=Rule.ALL, multipliers=None, ceiling=None, workers=1, program=ForwardSweeper):
    ceiling = ceiling or problem.cost(Plan(*[problem.shortest_first()] * 2)) + 1
    finding = program(problem, multipliers or zero_multipliers(), rules).sweep(
        ceiling, WIDE, Budget(workers=workers)
    )
    assert finding.complete
    assert (
        sorted(finding.plan.distributor_order)
        == sorted(finding.plan.manufacturer_order)
        == [*range(problem.size)]
    )
    assert problem.cost(finding.plan) == finding.bound
    return finding.bound


def good_multipliers(problem, cells=2**13):
    lagrangian = LagrangianBound(problem)
    lagrangian.rough_out(Budget())
    return lagrangian.multipliers(cells)


@pytest.mark.parametrize("shape", SHAPES)
def test_every_mix_of_rules_finds_the_enumerated_optimum(shape):
    for seed in range(6):
        for problem, best in solved_problems(seed, 5, shape):
            assert {optimum(problem, rules) for rules in EVERY_MIX} == {best}, f"seed {seed}"


@pytest.mark.parametrize("shape", ["ties", "zeros", "rates", "plain"])
def test_all_rules_together_agree_with_none_on_larger_books(shape):
    for seed in range(100):
        whole = small_book(seed, 7, shape).problem
        for problem in (whole, whole.baseline()):
            assert optimum(problem) == optimum(problem, NO_RULES), f"seed {seed}"


def test_rules_keep_plans_that_win_by_a_tick():
    for seed in range(600):
        whole = knife_edge_book(seed, 4 + seed % 4).problem
        for problem in (whole, whole.baseline()):
            best = optimum(problem, NO_RULES)
            assert optimum(problem) == optimum(problem, program=BackwardSweeper) == best, f"seed {seed}"


@pytest.mark.parametrize("rule", [Rule.NO_WAIT, Rule.PRECEDENCE, Rule.CLOCK, Rule.SHORTER_FIRST])
def test_the_rule_cuts_labels(rule):
    """SWAP is left out: it saves steps whose end another path reaches, not labels."""
    problem = small_book(1, 8, "ties" if rule == Rule.PRECEDENCE else "plain").problem
    multipliers, ceiling = good_multipliers(problem), optimum(problem) * 5 // 4

    def labels(rules):
        return ForwardSweeper(problem, multipliers, rules).sweep(ceiling, WIDE, Budget()).labels

    assert labels(rule) < labels(NO_RULES)


@pytest.mark.parametrize("shape", SHAPES)
def test_prices_never_cut_the_optimum(shape):
    random = np.random.default_rng(1)
    for seed in range(4):
        whole = small_book(seed, 8, shape).problem
        for problem in (whole, whole.baseline()):
            best = optimum(problem, NO_RULES)
            wild = round_multipliers(problem, random.exponential(9, (2, 40)), int(random.integers(1, 9)), 40)
            for multipliers in (good_multipliers(problem), good_multipliers(problem, cells=17), wild):
                assert optimum(problem, multipliers=multipliers, ceiling=best + 1) == best, f"seed {seed}"


@pytest.mark.parametrize("family", ["printed", "tight", "loose"])
@pytest.mark.parametrize("program", PROGRAMS)
def test_a_narrow_sweep_keeps_a_true_bound(family, program):
    problem = negsched.generate(family, 16, 5).problem
    multipliers = good_multipliers(problem)
    best = optimum(
        problem, multipliers=multipliers, ceiling=negsched.solve(negsched.generate(family, 16, 5)).cost + 1
    )
    findings = [
        program(problem, multipliers).sweep(2 * best, width, Budget()) for width in (1, 2, 5, 20, 100)
    ]
    assert not findings[0].complete
    assert all(0.9 * best < each.bound <= best for each in findings)


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_sweep_short_of_memory_stays_within_it_and_keeps_a_true_bound(program):
    instance = negsched.generate("tight", 16, 5)
    problem, kept = instance.problem, []
    multipliers = good_multipliers(problem)
    best = optimum(problem, multipliers=multipliers, ceiling=negsched.solve(instance).cost + 1)

    class Measured(program):
        def _trace(self, labels):
            kept.append(len(labels) * self.trace_bytes)
            return super()._trace(labels)

    for memory in (5_000, 50_000, 500_000):
        kept.clear()
        finding = Measured(problem, multipliers).sweep(2 * best, 10_000, Budget(), memory)
        assert 0 < sum(kept) <= memory
        assert 0.9 * best < finding.bound <= best
        assert finding.complete == (finding.bound == best)


@pytest.mark.parametrize("program", PROGRAMS)
def test_workers_share_a_sweep_without_changing_its_answer(program):
    problem = negsched.generate("tight", 10, 2).problem
    assert optimum(problem, workers=3, program=program) == optimum(problem, workers=1)


@pytest.mark.parametrize("program", PROGRAMS)
def test_sets_of_several_words(program):
    """With every job late and none waiting, the order by time over weight is optimal (Smith 1956)."""
    random = np.random.default_rng(3)
    time, weight = random.integers(1, 30, 70), random.integers(1, 9, 70)
    book = negsched.Instance([0] * 70, time, [0] * 70, weight)
    order = np.argsort(time / weight)
    best = int((weight[order] * np.cumsum(time[order])).sum())
    problem = book.problem.baseline()
    assert optimum(problem, multipliers=good_multipliers(problem), ceiling=best + 1, program=program) == best


def test_a_stopped_sweep_proves_nothing_false():
    ((problem, best), _), budget = solved_problems(0), Budget()
    budget.cancelled.set()
    finding = ForwardSweeper(problem, zero_multipliers()).sweep(2 * int(best), WIDE, budget)
    assert finding.bound <= best
    assert not finding.complete


@pytest.mark.parametrize("shape", SHAPES)
def test_a_relaxation_never_costs_more(shape):
    random = np.random.default_rng(2)
    for seed in range(6):
        for problem, best in solved_problems(seed, 5, shape):
            for _ in range(4):
                assert optimum(relax(problem, random.random(5) < 0.5)) <= best


@pytest.mark.parametrize("shape", [shape for shape in SHAPES if shape != "large"])
def test_backward_finds_the_enumerated_optimum(shape):
    for seed in range(6):
        for problem, best in solved_problems(seed, 5, shape):
            for rules in (NO_RULES, Rule.ALL):
                assert optimum(problem, rules, program=BackwardSweeper) == best, f"seed {seed}"


@pytest.mark.parametrize("shape", [shape for shape in SHAPES if shape != "large"])
def test_backward_agrees_with_forward_under_any_prices(shape):
    random = np.random.default_rng(4)
    for seed in range(40):
        whole = small_book(seed, 8, shape).problem
        for problem in (whole, whole.baseline()):
            best = optimum(problem)
            wild = round_multipliers(problem, random.exponential(3, (2, random.integers(1, 99))), 1, 100)
            for multipliers in (wild, good_multipliers(problem) if seed < 3 else zero_multipliers()):
                found = optimum(problem, multipliers=multipliers, ceiling=best + 1, program=BackwardSweeper)
                assert found == best, f"seed {seed}"


@pytest.mark.parametrize("family", ["printed", "cumulative", "tight"])
def test_both_directions_agree_on_twenty_jobs(family):
    book = negsched.generate(family, 20, 7)
    for problem in (book.problem, book.problem.baseline()):
        multipliers = good_multipliers(problem)
        ceiling = problem.cost(BackwardSweeper(problem, multipliers).sweep(10**6, 300, Budget()).plan) + 1
        assert (
            len(
                {
                    optimum(problem, multipliers=multipliers, ceiling=ceiling, program=each)
                    for each in PROGRAMS
                }
            )
            == 1
        )


@pytest.mark.parametrize("shape", SHAPES)
def test_backward_on_coarse_cells_keeps_a_true_bound(shape):
    random = np.random.default_rng(5)
    for seed in range(25):
        whole = small_book(seed, 7, shape).problem
        for problem in (whole, whole.baseline()):
            best, cell = optimum(problem), int(random.integers(2, 9)) * (997 if shape == "large" else 1)
            wild = round_multipliers(problem, random.exponential(cell, (2, random.integers(1, 40))), cell, 40)
            for multipliers in (
                wild,
                good_multipliers(problem, 50)
                if seed < 2
                else wild._replace(price=0 * wild.price, paid=0 * wild.paid),
            ):
                swept = BackwardSweeper(problem, multipliers).sweep(best + 1, WIDE, Budget())
                assert swept.complete
                assert swept.bound <= best <= problem.cost(swept.plan), f"seed {seed}"


def test_backward_carries_several_words_for_both_firms():
    problem = negsched.generate("printed", 70, 0).problem
    multipliers = good_multipliers(problem)
    finding = BackwardSweeper(problem, multipliers).sweep(10**7, 100, Budget())
    assert finding.bound <= problem.cost(finding.plan) <= 1.03 * finding.bound

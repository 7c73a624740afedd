from collections import Counter

import numpy as np
import pytest

from negsched import PaperSettings
from negsched.heuristic.paper.coevolution import Coevolution
from negsched.heuristic.paper.colony import Colony
from negsched.heuristic.paper.competition import Fitness, next_sizes, pressure, standing
from negsched.heuristic.paper.evolution import evolve
from negsched.heuristic.paper.genetic import Genetic, breed, cross, selection_odds
from negsched.heuristic.paper.population import INFEASIBLE, Population
from negsched.heuristic.paper.swarm import Swarm
from negsched.runtime.budget import Budget

JOBS = 12


def displacement(orders):
    assert (np.sort(orders) == np.arange(orders.shape[1])).all()
    return np.abs(orders - np.arange(orders.shape[1])).sum(axis=1) + 10


def test_crossover_takes_a_head_and_the_rest_in_the_other_order():
    child, taken = np.empty(6, np.int64), np.zeros(6, np.int64)
    cross(np.array([2, 0, 4, 1, 3, 5]), np.array([5, 4, 3, 2, 1, 0]), 3, child, taken)
    assert child.tolist() == [2, 0, 4, 5, 3, 1]
    assert not taken.any()


def test_the_wheel_gives_the_best_twice_its_share_and_ranks_infeasible_last():
    assert selection_odds(np.array([INFEASIBLE, 5, 9]), 2) == pytest.approx([0, 2 / 3, 1 / 3])
    assert selection_odds(np.array([7, 7, 7]), 2) == pytest.approx([1 / 3] * 3)
    assert selection_odds(np.array([1, 2]), 1) == pytest.approx([0.5, 0.5])


def test_breeding_follows_the_rates():
    random = np.random.default_rng(0)
    order = np.arange(100)
    alone = Population(order[np.newaxis], np.array([1]))
    moved = Counter((breed(alone, 5000, PaperSettings(), random) != order).sum(axis=1).tolist())
    assert set(moved) == {0, 2}
    assert moved[2] / 5000 == pytest.approx(0.3, abs=0.02)

    couple = Population(np.array([order, order[::-1]]), np.array([1, 1]))
    children = breed(couple, 6000, PaperSettings(mutation_rate=0), random)
    copies = ((children == order).all(axis=1) | (children == order[::-1]).all(axis=1)).mean()
    assert 1 - copies == pytest.approx(0.7 / 2, abs=0.03)  # half of the pairs are the same parent twice


def test_the_three_cases_of_alpha():
    better_best, better_mean = Fitness(50, best=100, mean=150), Fitness(50, best=110, mean=120)
    assert pressure(better_best, better_mean) == 150 / 120
    assert pressure(better_mean, better_best) == 110 / 100
    better_both = Fitness(50, best=90, mean=110)
    assert pressure(better_both, better_best) == 200 / 250
    assert pressure(better_best, better_both) == 250 / 200


def test_sizes_follow_lotka_volterra():
    # r = 100/50 + 2 = 4, and α is 0.8 and 1.25: the changes are 4·50·10/100 and 4·50·(−12.5)/100.
    assert next_sizes([Fitness(50, 90, 110), Fitness(50, 100, 150)], 100, 2, False) == [70, 25]
    # In turn, the second sees 70 rivals: 4·50·(100 − 50 − 1.25·70)/100 = −75.
    assert next_sizes([Fitness(50, 90, 110), Fitness(50, 100, 150)], 100, 2, True) == [70, 0]
    assert next_sizes([Fitness(90, 1, 2), Fitness(90, 1, 2), Fitness(0, 1, 2)], 100, 2, False) == [0, 0, 0]


def test_sizes_survive_costs_of_zero_and_infeasible_members():
    free, dear, hopeless = (
        standing(np.array(costs)) for costs in ([0, 0], [4, INFEASIBLE], [INFEASIBLE] * 2)
    )
    assert dear == (2, 4, 4)
    assert next_sizes([free, free], 4, 2, False) == next_sizes([hopeless, hopeless], 4, 2, False) == [2, 2]
    assert next_sizes([free, dear], 4, 2, False) == next_sizes([dear, hopeless], 4, 2, False) == [6, 0]


@pytest.mark.parametrize("sizes", [(50, 50), (10, 30), (6, 9, 12, 5)])
@pytest.mark.parametrize("resize", ["in-turn", "together"])
def test_no_population_stays_collapsed(sizes, resize):
    settings = PaperSettings(populations=len(sizes), population_size=sizes, resize=resize)
    run = list(evolve(Coevolution(JOBS, displacement, settings, 0), Budget(iterations=150)))
    assert run[0].sizes == sizes
    assert all(min(each.sizes) > 0 for each in run)
    assert len({each.sizes for each in run}) > 10
    merged = [each.sizes for each in run if each.merges]
    assert merged
    assert all(sum(now == start for now, start in zip(each, sizes, strict=True)) >= 2 for each in merged)


def test_a_merge_keeps_the_survivors():
    # Against a population that costs nothing, the other dies out at once.
    cce = Coevolution(JOBS, displacement, PaperSettings(), 0)
    cce.populations[0].costs[:] = 0
    assert cce.compete() == 1
    assert [each.size for each in cce.populations] == [50, 50]
    survivors = [int((each.costs == 0).sum()) for each in cce.populations]
    assert sum(survivors) == 50
    assert min(survivors) > 10


def test_without_merge_and_split_a_population_dies_and_the_run_goes_on():
    run = list(
        evolve(Coevolution(JOBS, displacement, PaperSettings(merge_split=False), 0), Budget(iterations=80))
    )
    assert not any(each.merges for each in run)
    assert min(run[-1].sizes) == 0
    assert all(sum(each.sizes) >= 2 for each in run)


@pytest.mark.parametrize("populations", [1, 2, 5])
def test_one_batch_a_generation_changes_nothing_else(populations):
    batches = []

    def counted(orders):
        batches.append(len(orders))
        return displacement(orders)

    def story(score, one_batch):
        cce = Coevolution(JOBS, score, PaperSettings(populations=populations), 3, one_batch)
        return [(each.cost, each.sizes) for each in evolve(cce, Budget(iterations=60))]

    assert story(counted, True) == story(displacement, False)
    assert len(batches) == 61


@pytest.mark.parametrize("algorithm", [Coevolution, Genetic, Swarm, Colony])
def test_each_algorithm_beats_blind_sampling_and_obeys_the_stall_rule(algorithm):
    run = list(evolve(algorithm(20, displacement, PaperSettings(), 1), Budget(stall=50)))
    blind = np.random.default_rng(1).permuted(np.tile(np.arange(20), (100 * len(run), 1)), axis=1)
    assert run[-1].cost < displacement(blind).min()
    assert run[-1].cost == displacement(run[-1].order[np.newaxis])[0]
    assert [each.improved for each in run[-51:]] == [True] + [False] * 50
    assert [each.cost for each in run] == sorted((each.cost for each in run), reverse=True)

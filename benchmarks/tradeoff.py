"""`tradeoff` against pymoo's NSGA-II, by the hypervolume of their points.

    python -m benchmarks.tradeoff [--jobs 200] [--seconds 10] [--rival-seconds 60]

It needs the `race` dependency group. Each side gets one core. NSGA-II's genome is both firms' orders, and its
first population holds the usual sorting rules and blends of them. Its operators and its evaluation are
compiled, only its CPU time counts, and it is credited with every plan that it meets.
"""

import argparse
import time
from dataclasses import replace

import numba
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.indicators.hv import HV

import negsched
from benchmarks.common import table, verdict
from negsched.model.curve import staircase
from negsched.model.numbers import NEVER
from negsched.model.stage import machines_ready
from negsched.model.timing import list_schedule, making_cost, tardiness_cost

FAMILIES = ("tight", "cumulative", "money", "shifts", "arrivals", "contracts", "fleet", "everything")
POPULATION = 100


@numba.njit
def evaluate(jobs, shop, ready, genomes):
    size = len(jobs.due)
    costs, times = np.zeros((len(genomes), 2)), np.zeros((6, size), np.int64)
    for row in range(len(genomes)):
        list_schedule(jobs, shop, genomes[row, :size], genomes[row, size:], ready.copy(), times)
        for job in range(size):
            costs[row, 0] += making_cost(jobs, shop, job, times[1, job])
            costs[row, 1] += tardiness_cost(jobs, shop, job, times[4, job])
    return costs


@numba.njit
def crossed(heads, tails, cuts):
    """One-point order crossover. Both orders are cut at the same place, so that they stay in step."""
    children, size = heads.copy(), heads.shape[1] // 2
    for row in range(len(heads)):
        for first in (0, size):
            used, place = np.zeros(size, np.bool_), first + cuts[row]
            used[heads[row, first:place]] = True
            for job in tails[row, first : first + size]:
                if not used[job]:
                    children[row, place], place = job, place + 1
    return children


@numba.njit
def mutated(genomes, draws):
    """Move one job, near or far, in the manufacturer's order, the distributor's, or both."""
    size = genomes.shape[1] // 2
    for row in range(len(genomes)):
        job, kind = int(draws[row, 0] * size), int(draws[row, 1] * 4)
        shift = int(size ** draws[row, 2]) * (1 if draws[row, 3] < 0.5 else -1)
        for side in range(2):
            if kind == side or kind > 1:
                order = genomes[row, side * size : (side + 1) * size]
                place = np.argmax(order == job)
                target = min(max(place + shift, 0), size - 1)
                step = 1 if target > place else -1
                for each in range(place, target, step):
                    order[each], order[each + step] = order[each + step], order[each]
    return genomes


class Book(Problem):
    def __init__(self, problem):
        super().__init__(n_var=2 * problem.size, n_obj=2, vtype=int)
        shop = replace(problem, manufacturer_limit=NEVER - 1).shop  # A limit gives any book a shop's arrays.
        self.arrays = problem.jobs, shop, machines_ready(problem.stages)

    def _evaluate(self, genomes, out, **_):
        out["F"] = evaluate(*self.arrays, np.ascontiguousarray(genomes, np.int64))


class OrderCrossover(Crossover):
    def __init__(self, random):
        super().__init__(2, 2, prob=0.9)
        self.random = random

    def _do(self, problem, parents, **_):
        cuts = self.random.integers(problem.n_var // 2, size=parents.shape[1])
        return np.array([crossed(*parents, cuts), crossed(*parents[::-1], cuts)])


class Insertion(Mutation):
    def __init__(self, random):
        super().__init__()
        self.random = random

    def _do(self, problem, genomes, **_):
        return mutated(genomes.copy(), self.random.random((len(genomes), 4)))


def first_population(problem, random):
    work = problem.manufacturer_time + problem.distributor_time
    rules = [problem.shortest_first(), np.argsort(problem.due), np.argsort(work / (problem.weight + 1e-9))]
    rules.append(np.argsort(problem.release_time, kind="stable"))
    blends = np.vstack([np.eye(4), random.dirichlet(np.full(4, 0.5), POPULATION - 4)]) @ np.argsort(rules)
    return np.tile(np.argsort(blends, kind="stable"), 2)


def nsga2(book, seconds, seed):
    """Return the costs of every point that it met and nothing beats, and the number of evaluations."""
    random = np.random.default_rng(seed)
    operators = {"crossover": OrderCrossover(random), "mutation": Insertion(random)}
    sampling = first_population(book.problem, random)
    algorithm = NSGA2(POPULATION, sampling=sampling, eliminate_duplicates=False, **operators)
    algorithm.setup(Book(book.problem), termination=("n_gen", 10**9), seed=seed)
    algorithm.next()
    algorithm.next()  # Everything is compiled now.
    met, deadline = [algorithm.pop.get("F")], time.process_time() + seconds
    while time.process_time() < deadline:
        algorithm.next()
        met.append(algorithm.off.get("F"))
    costs = np.vstack(met)
    return costs[staircase(costs)] * float(book.cost_unit), algorithm.evaluator.n_eval


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--jobs", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--rival-seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--families", nargs="+", default=FAMILIES)
    arguments, rows = parser.parse_args(), []
    for family in arguments.families:
        book = negsched.generate(family, arguments.jobs, arguments.seed)
        points = negsched.tradeoff(book, time_limit=arguments.seconds, seed=arguments.seed, workers=1).points
        ours = np.array([(each.manufacturer_cost, each.distributor_cost) for each in points], float)
        theirs, evaluations = nsga2(book, arguments.rival_seconds, arguments.seed)
        both = np.vstack([ours, theirs])
        ideal, span = both.min(axis=0), np.ptp(both, axis=0).clip(min=1)
        volumes = [HV(ref_point=np.full(2, 1.1))((each - ideal) / span) / 1.21 for each in (ours, theirs)]
        figures = [
            f"{volume:.3f} ({len(each)})" for volume, each in zip(volumes, (ours, theirs), strict=True)
        ]
        rows.append([family, *figures, f"{evaluations:,}", verdict(volumes[0] > volumes[1])])
    ours, theirs = f"tradeoff, {arguments.seconds:g} s", f"NSGA-II, {arguments.rival_seconds:g} s"
    print("Hypervolume (and points), with costs scaled to 0 to 1 over both sets and the reference at 1.1.\n")
    print(table(["Family", ours, theirs, "Its evaluations", "Larger"], rows))


if __name__ == "__main__":
    main()

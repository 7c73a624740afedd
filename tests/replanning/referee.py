"""Re-planning by brute force, from a plan's rows. It knows nothing of how the product keeps work."""

import math
from fractions import Fraction
from itertools import permutations, product

from negsched.checking.checker.book import ExactBook
from negsched.model.numbers import exact

FIRMS = ("manufacturer", "distributor")


def slot(row, firm):
    return exact(row[f"{firm}_start"]), exact(row[f"{firm}_end"]), row.get(f"{firm}_machine", 1) - 1


class Referee:
    def __init__(self, book, rows, now, freeze):
        self.book, self.terms = book, ExactBook(book)
        number = {name: job for job, name in enumerate(book.job)}
        self.old = [
            {number[row["job"]]: slot(row, firm) for row in rows if row["job"] in number} for firm in FIRMS
        ]
        self.kept = [{job: each for job, each in old.items() if each[0] < now + freeze} for old in self.old]
        self.ready = [[now] * firm.machines for firm in book.firms]
        for row, (side, firm) in product(rows, enumerate(FIRMS)):
            (start, end, machine), name = slot(row, firm), row.get("distributor_name")
            if start < now + freeze * (row["job"] in number) and (
                not side or name in (*book.distributors, None)
            ):
                free = self.ready[side and 1 + (book.distributors.index(name) if name else 0)]
                free[machine] = max(free[machine], end)
        self.to_make = [job for job in range(len(book)) if job not in self.kept[0]]
        self.carry_on = sorted(
            self.to_make,
            key=lambda job: (
                (0, *self.old[0][job][:2]) if job in self.old[0] else (1, book.manufacturer_time[job])
            ),
        )

    def optimum(self, budget=math.inf):
        most = self.costs(self.carry_on)[0] + budget
        return min(sum(costs) for costs in map(self.costs, permutations(self.to_make)) if costs[0] <= most)

    def costs(self, order):
        """Return each firm's least cost with this order at the manufacturer."""
        made = self._ends(0, order, self.book.release_time)
        return [self.terms.manufacturer_cost([made[job] for job in range(len(made))])] + [
            min(self._penalty(stage, self._ends(stage, each, arrival)) for each in permutations(jobs))
            for stage, jobs, arrival in self._dispatching(made)
        ]

    def worth(self, members):
        """Return what these distributors can save with the manufacturer, delaying no outsider's job."""
        book, before, best = self.book, self.costs(self.carry_on), 0
        promised = self._ends(0, self.carry_on, book.release_time)
        for order in permutations(self.to_make):
            made = self._ends(0, order, book.release_time)
            if all(made[job] <= promised[job] or book.distributor_name[job] in members for job in made):
                gains = zip(("manufacturer", *book.distributors), before, self.costs(order), strict=True)
                best = max(
                    best, sum(was - now for name, was, now in gains if name in ("manufacturer", *members))
                )
        return best

    def fewest_moves(self):
        """Return how few jobs an optimal plan can move, with idle time and any machine allowed."""
        found = []
        for made, moved in self._ways(0, self.to_make, self.book.release_time):
            cost, count = self.terms.manufacturer_cost([made[job] for job in range(len(made))]), len(moved)
            for stage, jobs, arrival in self._dispatching(made):
                ways = self._ways(stage, jobs, arrival)
                least = min((self._penalty(stage, ends), len(others - moved)) for ends, others in ways)
                cost, count = cost + least[0], count + least[1]
            found.append((cost, count))
        return min(found)[1]

    def _dispatching(self, made):
        arrival = [made[job] + lag for job, lag in enumerate(self.book.transport_lag)]
        for stage in range(1, len(self.ready)):
            yield (
                stage,
                [job for job in made if self.book.stage[job] == stage and job not in self.kept[1]],
                arrival,
            )

    def _kept_ends(self, stage):
        kept = self.kept[stage > 0].items()
        return {job: end for job, (_, end, _) in kept if stage in (0, self.book.stage[job])}

    def _slot(self, stage, job, ready):
        times = self.book.distributor_time if stage else self.book.manufacturer_time
        return self.terms.open_times[stage].earliest(ready, times[job])

    def _ends(self, stage, order, arrival):
        free, ends = list(self.ready[stage]), self._kept_ends(stage)
        for job in order:
            free.sort()
            free[0] = ends[job] = self._slot(stage, job, max(free[0], arrival[job]))[1]
        return ends

    def _ways(self, stage, jobs, arrival):
        """Each job in turn takes any machine, as early as it can or at its old start."""
        ways = {(tuple(self.ready[stage]), frozenset(self._kept_ends(stage).items()), frozenset())}
        for _ in jobs:
            grown = set()
            for (free, ends, moved), job in product(ways, jobs):
                old = self.old[stage > 0].get(job)
                for machine in range(len(free)) if job not in dict(ends) else ():
                    ready = max(free[machine], arrival[job])
                    for begin in {ready, max(ready, old[0]) if old else ready}:
                        start, end = self._slot(stage, job, begin)
                        moves = {job} if old and (start, machine) != old[::2] else set()
                        grown.add(
                            ((*free[:machine], end, *free[machine + 1 :]), ends | {(job, end)}, moved | moves)
                        )
            ways = grown
        return [(dict(ends), moved) for ends, moved in {way[1:] for way in ways}]

    def _penalty(self, stage, ends):
        return self.terms.distributor_cost(
            stage, sum((self.terms.penalty(*each) for each in ends.items()), Fraction())
        )

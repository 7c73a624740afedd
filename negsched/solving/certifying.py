"""Multipliers that are worth saving: as good as the time allows, and no finer than their bound needs."""

from dataclasses import replace
from itertools import takewhile
from os import PathLike
from typing import Any

import numpy as np

from negsched.errors import InputError, option
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.certificate import (
    Multipliers,
    lagrangian_bound,
    round_multipliers,
    zero_multipliers,
)
from negsched.files.atomic import check_writable
from negsched.files.certificate import certificate_document, firm_row
from negsched.files.certificate import save_certificate as save_certificate
from negsched.model.instance import Instance
from negsched.model.numbers import NEVER
from negsched.model.problem import Problem
from negsched.runtime.budget import Budget
from negsched.solving.run import Run

_SHARE, _SECONDS, _SECONDS_PER_JOB = 0.15, 1.0, 1.5e-3
_CLOSING_SECONDS = 1e-4
"""About what `make_certificate` takes, a job."""
_WORTHWHILE_GAIN = 2e-4
_UNHURRIED_SECONDS = 0.5
_BEARABLE_LOSS = 2e-3
_MORE_STRETCHES = 3
_FEW_JOBS = 300
"""Among more jobs than this, the last stretches of the hours weigh little."""
_CELL_COUNTS = [250 << doublings for doublings in range(12)]
_LOSS_PER_PURCHASE = 5e-10
"""The share of the bound to give up for each job and cell, which take the checker some microseconds."""


def check_request(book: Instance, certificate: object) -> None:
    if book.standing is not None:
        raise InputError(f"{option('certificate')} cannot honour the kept work of a re-plan")
    if isinstance(certificate, str | PathLike):
        check_writable(certificate, [book.source])
    elif certificate is not True:
        raise InputError(f"certificate must be True or a path, not {certificate!r}")


def before_certifying(budget: Budget, jobs: int) -> Budget:
    """Return the method's part of the budget."""
    kept = min(_SHARE * budget.seconds_left, _SECONDS + _SECONDS_PER_JOB * jobs)
    return replace(budget, deadline=budget.deadline - kept)


def improve_multipliers(run: Run, budget: Budget) -> None:
    """Go on from the method's multipliers. Find new ones if it has none, or none that suit the real hours."""
    problem = _stated_problem(run.instance)
    closing = _CLOSING_SECONDS * problem.size * (1 if problem.classic else 5)
    left = budget.seconds_left - (closing if run.lagrangian and run.lagrangian.bound else 0)
    budget = budget.portion(0.7, at_most=max(left, 0))
    lagrangian, carried = run.lagrangian, -1
    if lagrangian is None:
        lagrangian = LagrangianBound(problem)
    elif problem.size <= _FEW_JOBS and not all(stage.always_open for stage in problem.stages):
        carried = _coarsest(problem, lagrangian, budget)[1]
        if carried < lagrangian.bound * (1 - _BEARABLE_LOSS):
            lagrangian = LagrangianBound(problem)
    unhurried = lagrangian.work + _UNHURRIED_SECONDS
    while not (budget.expired or lagrangian.exhausted or lagrangian.bound >= run.negotiated.cost):
        before = lagrangian.bound
        lagrangian.sharpen(budget)
        if lagrangian.bound > carried:
            run.lagrangian = lagrangian
        if lagrangian.work > unhurried and lagrangian.bound <= before * (1 + _WORTHWHILE_GAIN):
            return


def make_certificate(run: Run) -> dict[str, Any]:
    """Return the certificate of the best multipliers so far. The run's own bound is then no lower."""
    book, problem = run.instance, _stated_problem(run.instance)
    best, bound = _coarsest(problem, run.lagrangian, Budget(workers=run.budget.workers))
    run.negotiated.raise_bound(bound)
    firms = [firm_row(book, at, book.tick, each.stretches.size - 1) for at, each in enumerate(problem.stages)]
    prices = [
        [[cell * best.cell, int(row[cell])] for cell in np.flatnonzero(np.diff(row, prepend=-1)).tolist()]
        for row in best.price
    ]
    return certificate_document(book, firms, best.scale, prices, bound)


def _stated_problem(book: Instance) -> Problem:
    """The solvers' last stretch is a stand-in that a stranger could not check, so list real ones instead."""
    stages = []
    for at, stage in enumerate(book.problem.stages):
        real = firm_row(book, at, book.tick, stage.stretches.size + 2 * _MORE_STRETCHES)["hours"]
        edges = list(takewhile(lambda edge: isinstance(edge, int) and edge < NEVER, real))
        edges = edges if len(edges) % 2 else edges[:-1]
        stages.append(stage._replace(stretches=np.array([*edges, NEVER], np.int64).reshape(-1, 2)))
    return replace(book.problem, stages=tuple(stages))


def _coarsest(
    problem: Problem, lagrangian: LagrangianBound | None, budget: Budget
) -> tuple[Multipliers, int]:
    """Return multipliers and their bound. Cells are halved while the gain is worth the checker's time."""
    best = zero_multipliers(len(problem.stages))
    bound = lagrangian_bound(problem, best, budget)
    for cells in _CELL_COUNTS:
        if lagrangian is None or budget.expired:
            break
        found = lagrangian.multipliers(cells)
        cell_prices = found.price / found.scale * found.cell
        multipliers = round_multipliers(problem, cell_prices, found.cell, cell_prices.shape[1])
        if (proved := lagrangian_bound(problem, multipliers, budget)) > bound:
            best, bound = multipliers, proved
        loss = _LOSS_PER_PURCHASE * problem.size * cells
        if found.price.shape[1] <= cells // 2 or bound >= lagrangian.bound * (1 - loss):
            break
    return best, bound

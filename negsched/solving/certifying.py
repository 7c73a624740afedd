"""Multipliers that are worth saving: as good as the time allows, and no finer than their bound needs."""

from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from negsched.errors import InputError, option
from negsched.exact.lagrangian.bound import LagrangianBound
from negsched.exact.lagrangian.certificate import Multipliers, lagrangian_bound, zero_multipliers
from negsched.files.atomic import check_writable
from negsched.files.certificate import certificate_document, firm_row
from negsched.files.certificate import save_certificate as save_certificate
from negsched.model.instance import Instance
from negsched.model.numbers import NEVER
from negsched.model.problem import Problem
from negsched.runtime.budget import Budget
from negsched.solving.run import Run

_SHARE, _SECONDS, _SECONDS_PER_JOB = 0.15, 1.0, 1.5e-3
_WORTHWHILE_GAIN = 2e-4
_UNHURRIED_SECONDS = 0.5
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
    """Go on from the method's multipliers, or find some if it needed none."""
    lagrangian = run.lagrangian = run.lagrangian or LagrangianBound(run.instance.problem)
    budget, unhurried = budget.portion(0.7), lagrangian.work + _UNHURRIED_SECONDS
    while not (budget.expired or lagrangian.exhausted or lagrangian.bound >= run.negotiated.cost):
        before = lagrangian.bound
        lagrangian.sharpen(budget)
        if lagrangian.work > unhurried and lagrangian.bound <= before * (1 + _WORTHWHILE_GAIN):
            return


def make_certificate(run: Run) -> dict[str, Any]:
    """Return the certificate of the best multipliers so far. The run's own bound is then no lower."""
    book, lagrangian = run.instance, run.lagrangian
    firms = [_firm(book, stage) for stage in range(len(book.firms))]
    stages = tuple(
        stage._replace(stretches=np.array([*firm["hours"], NEVER], np.int64).reshape(-1, 2))
        for stage, firm in zip(book.problem.stages, firms, strict=True)
    )
    problem, budget = replace(book.problem, stages=stages), Budget(workers=run.budget.workers)
    best = zero_multipliers(len(stages))
    bound = lagrangian_bound(problem, best, budget)
    for cells in _CELL_COUNTS:
        if lagrangian is None:
            break
        multipliers = _under_hours(problem, lagrangian.multipliers(cells))
        if (proved := lagrangian_bound(problem, multipliers, budget)) > bound:
            best, bound = multipliers, proved
        finest = multipliers.price.shape[1] <= cells // 2
        if finest or bound >= lagrangian.bound * (1 - _LOSS_PER_PURCHASE * problem.size * cells):
            break
    run.negotiated.raise_bound(bound)
    changes = (np.flatnonzero(np.diff(row, prepend=-1)).tolist() for row in best.price)
    prices = [
        [[cell * best.cell, int(row[cell])] for cell in cells]
        for row, cells in zip(best.price, changes, strict=True)
    ]
    return certificate_document(book, firms, best.scale, prices, bound)


def _firm(book: Instance, stage: int) -> dict[str, Any]:
    """The solvers' last stretch, which never closes, is a stand-in unless the firm does stay open."""
    edges = book.problem.stages[stage].stretches.ravel()[:-1].tolist()
    firm = firm_row(book, stage, book.tick, len(edges))
    return firm if firm["hours"] == edges else firm | {"hours": edges[:-2]}


def _under_hours(problem: Problem, multipliers: Multipliers) -> Multipliers:
    edges = np.arange(multipliers.price.shape[1] + 1) * multipliers.cell
    worth = multipliers.price * [np.diff(stage.open_before(edges)) for stage in problem.stages]
    return multipliers._replace(paid=np.cumsum(worth, axis=1) - worth)

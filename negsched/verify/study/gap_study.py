"""`gap_study`: every method on every book."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from negsched.errors import InputError, option
from negsched.model.options import DEFAULT_TIME_LIMIT
from negsched.verify.study.books import Books, gather
from negsched.verify.study.conduct import StudyProgress, conduct
from negsched.verify.study.design import Design
from negsched.verify.study.methods import PUBLISHED, MethodLike, parse_method, parse_methods, repair_ladder
from negsched.verify.study.results import Study
from negsched.verify.study.task import Key, StopRule, StudyMethod

MAX_RUNS = 1_000_000
_LEAST_REFERENCE_SECONDS = 5.0
_LEAST_REFERENCE_ITERATIONS = 20


def gap_study(
    books: Books,
    methods: MethodLike | Iterable[MethodLike] | Mapping[str, MethodLike],
    *,
    runs: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    iterations: int | None = None,
    stall: int | None = None,
    timeout: float | None = None,
    reference_time: float | None = None,
    reference_iterations: int | None = None,
    causes: bool = False,
    threads: int = 1,
    workers: int | None = None,
    memory: str | float | None = None,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    restart: bool = False,
    progress: Callable[[StudyProgress], None] | None = None,
) -> Study:
    """Run every method on every book, and measure each run against the optimum or the best bound.

    Parameters
    ----------
    books
        Instances, files or folders, or a mapping from names to instances or files.
    methods
        Names such as "search", "cce-published" or "module:function+parameter=3", functions, or a mapping
        from labels to either.
    runs, seed
        Runs of each method on each book, with the seeds `seed`, `seed` + 1, ...
    time_limit, iterations, stall
        Each run's stop rules, as for `solve`. Without the first two the limit is 10 s. With `iterations`
        and no time limit, the results do not depend on the machine.
    timeout
        Seconds after which a run is killed and recorded as failed.
    reference_time, reference_iterations
        The budget of the solve that finds each book's optimum or bound.
    causes
        Also run each published method with one repair after another, to split its gap.
    threads, workers
        Threads for each run, and cores to use in all; every core if left out.
    memory
        What the study's processes share, such as "2G"; on a cluster, those of each worker.
    scheduler
        The address of a Dask scheduler to run on instead.
    journal, restart
        A file that saves each run as it ends and lets the study resume or grow, and whether to discard
        its runs.
    progress
        Called as each run ends, on the calling thread, with a record that has `done` and `total`.
    """
    check_counts(1, runs=runs, stall=stall, threads=threads, workers=workers)
    check_counts(0, seed=seed, iterations=iterations, reference_iterations=reference_iterations)
    _check_seconds(time_limit=time_limit, timeout=timeout, reference_time=reference_time)
    if time_limit is None and iterations is None:
        time_limit = DEFAULT_TIME_LIMIT
    stop = StopRule(
        _or_none(float, time_limit), _or_none(int, iterations), _or_none(int, stall), _or_none(float, timeout)
    )
    by_label = {method.label: method for method in parse_methods(methods, stop)}
    ladders = _add_ladders(by_label, stop) if causes else []
    instances = gather(books)
    if not instances:
        raise InputError("name at least one order book")
    if len(instances) * len(by_label) * runs > MAX_RUNS:
        raise InputError(f"a study may have at most {MAX_RUNS:,} runs")
    keys = [Key(book, label, run) for run in range(1, runs + 1) for book in instances for label in by_label]
    reference = _reference_rule(stop, _or_none(float, reference_time), _or_none(int, reference_iterations))
    design = Design(
        instances, by_label, keys, dict.fromkeys(instances, reference), int(seed), int(threads), ladders
    )
    path = None if journal is None else Path(journal)
    return conduct(
        design, path, restart=restart, workers=workers, memory=memory, scheduler=scheduler, progress=progress
    )


def _reference_rule(stop: StopRule, seconds: float | None, iterations: int | None) -> StopRule:
    """A study under an iteration budget gets references under one too, so that they repeat as well."""
    if seconds is None and iterations is None:
        if stop.iterations is not None:
            iterations = _LEAST_REFERENCE_ITERATIONS
        if stop.time_limit is not None:
            seconds = max(2 * stop.time_limit, _LEAST_REFERENCE_SECONDS)
    return StopRule(seconds, iterations, timeout=None if seconds is None else 2 * seconds + 60)


def _add_ladders(methods: dict[str, StudyMethod], stop: StopRule) -> list[list[str]]:
    published = [each for each in methods.values() if each.as_published and "repairs" not in each.settings]
    if not published:
        raise InputError(f"to split a gap into its causes, name a published method, such as cce{PUBLISHED}")
    ladders = []
    for method in published:
        ladder = [method.label]
        for name in repair_ladder(method)[1:]:
            step = parse_method(name, stop)
            variant = (step.name, step.as_published, step.settings)
            same = (
                each for each in methods.values() if (each.name, each.as_published, each.settings) == variant
            )
            step = next(same, step)
            if methods.setdefault(step.label, step) is not step:
                raise InputError(f"the label {name} is needed for a repair of {method.label}")
            ladder.append(step.label)
        ladders.append(ladder)
    return ladders


def _or_none(kind: Callable[[float], Any], value: float | None) -> Any:
    return None if value is None else kind(value)


def check_counts(least: int, **counts: int | None) -> None:
    for name, count in counts.items():
        if count is not None and not (isinstance(count, Integral) and least <= count < 2**62):
            raise InputError(f"{option(name)} must be a whole number, {least} or more, not {count}")


def _check_seconds(**limits: float | None) -> None:
    for name, seconds in limits.items():
        if seconds is not None and not (isinstance(seconds, Real) and 0 < float(seconds) < math.inf):
            raise InputError(f"{option(name)} must be more than 0 seconds, not {seconds}")

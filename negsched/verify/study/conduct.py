"""Carries out a design: resumes from its journal, runs what is missing, and measures the runs."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from negsched.errors import InputError
from negsched.runtime.machine import available_cores
from negsched.runtime.memory import memory_allowed, memory_size
from negsched.verify.study import cluster
from negsched.verify.study.design import Design
from negsched.verify.study.journal import Journal
from negsched.verify.study.local import run_locally
from negsched.verify.study.measure import measure
from negsched.verify.study.refusals import check_design, check_heuristics
from negsched.verify.study.results import Study
from negsched.verify.study.task import Key, Record, RunTask


class StudyProgress(NamedTuple):
    """How far a study has come, references included. `key` is None before this call's first run has ended,
    and `notes` then say what has changed since the journal's runs were saved.
    """

    done: int
    total: int
    key: Key | None
    error: str | None
    so_far: Callable[[], Study]
    notes: Sequence[str] = ()


def conduct(
    design: Design,
    journal: Path | None = None,
    *,
    restart: bool = False,
    workers: int | None = None,
    memory: str | float | None = None,
    scheduler: str | None = None,
    progress: Callable[[StudyProgress], None] | None = None,
) -> Study:
    tasks = design.tasks()
    cores, allowed = workers or available_cores(), memory_allowed(memory)
    if scheduler is None and design.threads > cores:
        raise InputError(f"{design.threads} threads for each run do not fit in {cores} workers")
    check_design(design, here=scheduler is None)
    if fresh := restart or journal is None or not journal.exists():
        check_heuristics(tasks)  # before a journal is made or emptied
    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(cluster.connected(scheduler))
        saved = stack.enter_context(Journal(journal, design.settings, restart, design.same_code))
        _set_aside_others(saved, tasks)
        so_far = partial(measure, design, saved.records)

        def report(key: Key | None, error: str | None) -> None:
            if progress is not None:
                progress(
                    StudyProgress(
                        len(saved.records), len(tasks), key, error, so_far, () if key else saved.notes
                    )
                )

        def finished(key: Key, record: Record) -> None:
            saved.add(key, record)
            report(key, record.error)

        missing = [task for task in tasks if task.key not in saved.records]
        if not fresh:
            check_heuristics(missing)
        report(None, None)
        if client is None:
            run_locally(missing, finished, cores // design.threads, allowed)
        else:
            each_worker = None if memory is None else memory_size(memory)
            cluster.run_on_cluster([replace(task, memory=each_worker) for task in missing], finished, client)
        return so_far()


def _set_aside_others(saved: Journal, tasks: list[RunTask]) -> None:
    if others := saved.records.keys() - {task.key for task in tasks}:
        saved.notes.append(f"{len(others):,} saved runs are not asked for now, and stay in the journal only")
        for key in others:
            del saved.records[key]

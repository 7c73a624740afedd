"""What the study tests share."""

import csv
import os
import subprocess
import sys
import time
from pathlib import Path

from negsched.verify.study.design import Design
from negsched.verify.study.measure import measure
from negsched.verify.study.task import REFERENCE, Key, Record, StopRule, StudyMethod
from tests.books import small_book

ROOT = Path(__file__).parents[3]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}
HEURISTICS = "tests.verify.study.heuristics"


def start_gap(folder, *arguments):
    command = [sys.executable, "-m", "negsched", "gap", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, cwd=folder, env=ENVIRONMENT, **pipes)


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def words_of(path):
    return path.read_text().split() if path.exists() else []


def rows_of(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def made_up_study(costs, references, ladders=()):
    """Build a study from {(book, method): [each run's cost]} and {book: (cost, bound)}."""
    records = {
        Key(book, method, run): Record("infeasible", 1.0)
        if cost is None
        else Record("ok", 1.0, "0", str(cost), history=[(0.5, float(cost))])
        for (book, method), runs in costs.items()
        for run, cost in enumerate(runs, 1)
    }
    keys = list(records)
    for book, (cost, bound) in references.items():
        records[Key(book, REFERENCE, 1)] = Record("ok", 1.0, "0", str(cost), str(bound))
    methods = {key.method: StudyMethod(key.method, "search", StopRule()) for key in keys}
    books = {book: small_book(0) for book in references}
    return measure(Design(books, methods, keys, dict.fromkeys(books, StopRule()), ladders=ladders), records)

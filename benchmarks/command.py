"""The whole command, from process start to exit: start-up, compilation, and large books.

Run `python -m benchmarks.command` with nothing else running. It needs Linux, and takes about three minutes.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import negsched
from benchmarks.common import FOLDER, table, verdict
from negsched.heuristic.polish import polish
from negsched.runtime.budget import Budget


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def command(*arguments: object, **environment: str) -> Usage:
    started = time.perf_counter()
    line = [sys.executable, "-m", "negsched", *map(str, arguments)]
    with subprocess.Popen(line, stdout=subprocess.PIPE, env=os.environ | environment, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{line} failed")
    return Usage(time.perf_counter() - started, usage.ru_maxrss / 1024, output)


def nanoseconds_per_move(jobs: int, moves: int = 2_000_000) -> float:
    """Time one worker's annealing of a whole plan that is already good."""
    instance = negsched.generate("tight", jobs, 1)
    plan = negsched.solve(instance, time_limit=3).timetable.plan
    started = time.perf_counter()
    polish(instance.problem, plan, moves, 0, Budget())
    return (time.perf_counter() - started) / moves * 1e9


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        asked = min(command("--help").seconds for _ in range(5))
        timed = ("solve", FOLDER / "books" / "tight_100.csv", "--time-limit", 2)
        first, second = (command(*timed, NUMBA_CACHE_DIR=folder).seconds for _ in range(2))
        large = {}
        for jobs, seconds in ((1_000, 10), (10_000, 60), (100_000, 10)):
            path = Path(folder, f"{jobs}.csv")
            command("generate", "--family", "tight", "--jobs", jobs, "--seed", 1, "-o", path)
            large[jobs] = command("solve", path, "--time-limit", seconds, "--json", NUMBA_CACHE_DIR=folder)
    usage, plan = large[10_000], json.loads(large[10_000].output)
    late = max(second - 2, large[1_000].seconds - 10, usage.seconds - 60)
    moves = " and ".join(f"{nanoseconds_per_move(jobs):.0f} ns" for jobs in (1_000, 10_000))
    largest = f"gap {json.loads(large[100_000].output)['gap']:.1%}, {large[100_000].megabytes:.0f} MB"
    rows = [
        ["`--help`", "0.3 s", f"{asked:.2f} s", verdict(asked <= 0.3)],
        ["One-time compilation", "30 s", f"{first - second:.0f} s", verdict(first - second <= 30)],
        ["Exit after the time limit, 100 to 10,000 jobs", "2 s", f"{late:.1f} s", verdict(late <= 2)],
        ["`tight`, 10,000 jobs, 60 s", "gap at most 2%", f"{plan['gap']:.2%}", verdict(plan["gap"] <= 0.02)],
        ["The same run", "under 500 MB", f"{usage.megabytes:.0f} MB", verdict(usage.megabytes < 500)],
        ["Its saving", "none", f"{plan['saving'] / plan['baseline']['cost']:.1%} of the baseline", ""],
        ["Memory at 1,000 jobs", "none", f"{large[1_000].megabytes:.0f} MB", ""],
        ["A move at 1,000 and 10,000 jobs", "none", moves, ""],
        ["`tight`, 100,000 jobs, 10 s", "none", f"{largest}, exit after {large[100_000].seconds:.0f} s", ""],
    ]
    print(table(["Work", "Target", "Measured", ""], rows))


if __name__ == "__main__":
    main()

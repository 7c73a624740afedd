"""How far past its time limit a whole `negsched solve` runs, for each form of output.

python -m benchmarks.writing [--jobs 1000 10000] [--time-limit 5]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from negsched.report.save import FORMS

MOST_OVERRUN = 2.0


def seconds_to_run(*words: object) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "negsched", *map(str, words)], check=True, capture_output=True)
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[1_000, 10_000])
    parser.add_argument("--time-limit", type=float, default=5.0)
    arguments = parser.parse_args()
    print(f"| Jobs | Output | Seconds past the limit | At most {MOST_OVERRUN:g} s | Seconds to check |")
    print("|---:|---|---:|---|---:|")
    with tempfile.TemporaryDirectory() as folder:
        book = Path(folder) / "orders.csv"
        for jobs in arguments.jobs:
            seconds_to_run("generate", "--family", "tight", "--jobs", jobs, "--seed", 1, "-o", book)
            seconds_to_run("solve", book, "--time-limit", 1)  # Compiles the kernels if need be.
            for form in FORMS:
                plan = book.with_name(f"plan{form}")
                limit = arguments.time_limit
                overrun = seconds_to_run("solve", book, "--time-limit", limit, "-o", plan) - limit
                checked = (
                    f"{seconds_to_run('check', book, plan):.1f}" if form in (".xlsx", ".csv", ".json") else ""
                )
                verdict = "met" if overrun <= MOST_OVERRUN else "missed"
                print(f"| {jobs:,} | {form} | {overrun:.1f} | {verdict} | {checked} |", flush=True)


if __name__ == "__main__":
    main()

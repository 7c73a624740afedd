"""Measures the negotiation's targets over loopback: python -m benchmarks.negotiation."""

import argparse
import csv
import json
import os
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from negsched.negotiation.client import Client
from negsched.negotiation.secret import VARIABLE, Token

BOOKS = Path(__file__).parent / "books"
FAMILIES = ("printed", "cumulative", "tight", "loose")
NEGSCHED = (sys.executable, "-m", "negsched")
MOST_EXCESS = 0.001
MOST_REQUESTS = 10
LEAST_QUOTES_A_SECOND = 2_000
BATCH = 100


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=200, help="which benchmark books (default: 200)")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES)
    arguments = parser.parse_args()
    os.environ[VARIABLE] = secrets.token_urlsafe()
    books = [BOOKS / f"{family}_{arguments.jobs}.csv" for family in arguments.families]

    print("| Book | `solve` | Default | Excess | Requests | Baseline | Published | Requests | Quotes |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    excesses, requests = zip(*(compare(book, str(arguments.time_limit)) for book in books), strict=True)
    print(
        "\nPublished is the cost of that protocol's best plan; it is signed only if it beats the baseline.\n"
    )
    excess, most, speed = max(excesses), max(requests), quotes_a_second(books[0])
    print("| Target | Measured | |\n|---|--:|---|")
    for target, measured, met in (
        (f"within {MOST_EXCESS:.1%} of `solve`", f"{excess:+.3%} at worst", excess <= MOST_EXCESS),
        (f"at most {MOST_REQUESTS} requests", f"{most} at most", most <= MOST_REQUESTS),
        (
            f"{LEAST_QUOTES_A_SECOND:,} quotes a second, in batches of {BATCH}",
            f"{speed:,.0f}",
            speed >= LEAST_QUOTES_A_SECOND,
        ),
    ):
        print(f"| {target} | {measured} | {'met' if met else 'missed'} |")


def compare(book: Path, time_limit: str) -> tuple[float, int]:
    """Print the book's row, and return the default protocol's excess and number of requests."""
    informed = run("solve", book, "--time-limit", time_limit)
    with manufacturer(book, "smith") as (url, half):
        default = run("negotiate", half, "--url", url, "--time-limit", time_limit)
    with manufacturer(book, "dds") as (url, half):
        paper = run("negotiate", half, "--url", url, "--time-limit", time_limit, "--as-published")
    excess = default["cost"] / informed["cost"] - 1
    published = "infeasible" if paper["proposal_cost"] is None else f"{paper['proposal_cost']:,}"
    print(
        f"| {book.stem} | {informed['cost']:,} | {default['cost']:,} | {excess:+.3%} | {default['requests']} "
        f"| {default['baseline_cost']:,} | {published} | {paper['requests']:,} | {paper['quotes']:,} |",
        flush=True,
    )
    return excess, default["requests"]


def quotes_a_second(book: Path, batches: int = 50) -> float:
    """Time distinct, feasible requests from end to end, so the client's work counts too."""
    with manufacturer(book, "smith") as (url, _), closing(Client(url, Token())) as client:
        opening, random = client.opening(), np.random.default_rng(0)
        times = np.diff(opening.baseline.deliveries, prepend=0)
        rows = np.empty((batches * BATCH, len(times)), np.int64)
        for row in rows:
            order = random.permutation(len(times))
            row[order] = 2 * np.cumsum(times[order])
        requests, quotes = rows.reshape(batches, BATCH, -1).tolist(), list[Fraction | None]()
        started = time.perf_counter()
        for batch in requests:
            quotes += client.quote(opening, opening.baseline.unit, batch)
        seconds = time.perf_counter() - started
    if None in quotes:
        raise SystemExit("a feasible request was called infeasible")
    return len(quotes) / seconds


@contextmanager
def manufacturer(book: Path, rule: str) -> Iterator[tuple[str, Path]]:
    """Serve one half of `book` afresh, and yield the address and the distributor's half."""
    with book.open(newline="") as file:
        rows = list(csv.reader(file))
    with tempfile.TemporaryDirectory() as folder:
        made, sent = Path(folder, "manufacturer.csv"), Path(folder, "distributor.csv")
        made.write_text("".join(f"{job},{time}\n" for job, time, *_ in rows))
        sent.write_text("".join(",".join([job, *own]) + "\n" for job, _, *own in rows))
        command = [*NEGSCHED, "serve", made, "--port", "0", "--rule", rule]
        with subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        ) as server:
            try:
                ready = next(line for line in server.stderr or () if "listening on" in line)
                yield ready.split()[3].rstrip(";"), sent
            finally:
                server.terminate()


def run(*arguments: str | Path) -> Any:
    done = subprocess.run([*NEGSCHED, *arguments, "--json"], capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(done.stderr)
    return json.loads(done.stdout)


if __name__ == "__main__":
    main()

"""Negotiated deals in real shops, against `solve` with both files: python -m benchmarks.negotiation_shops.

With several distributors each signs in turn, and none may delay another's deliveries, as `solve` may. So such
a book has a second row, against the same turns taken with all files in view.
"""

import argparse
import secrets
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import uvicorn

import negsched
from benchmarks.common import listed_shops, table, verdict
from negsched.files.firm_book import firm_book
from negsched.model.incumbent import Incumbent
from negsched.model.numbers import NEVER
from negsched.negotiation import limits, listening
from negsched.negotiation.manufacturer import Manufacturer
from negsched.negotiation.outcome import Commitment
from negsched.negotiation.routes import build_app
from negsched.negotiation.secret import Token, Tokens
from negsched.negotiation.transcript import Transcript
from negsched.runtime.budget import Budget
from negsched.solving.tuned import optimise

MOST_EXCESS = 0.01


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="books FAMILY_JOBS.csv, and values.csv with book and flags")
    parser.add_argument("--jobs", nargs="+", default=["20", "50"])
    parser.add_argument("--families", nargs="+", help="default: all")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--iterations", type=int)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    effort = {name: getattr(arguments, name) for name in ("time_limit", "iterations", "workers")}
    print(table(["Book", "Baseline", "`solve`", "Negotiated", "Excess", "Of the saving", "Within 1%"], []))
    for name, (book, _) in listed_shops(arguments.folder):
        family, _, jobs = name.rpartition("_")
        if jobs in arguments.jobs and family in (arguments.families or [family]):
            informed, cost = negsched.solve(book, **effort), negotiated(book, effort)
            before = informed.baseline.exact_costs.total
            show(name, before, informed.exact_costs.total, cost)
            if len(book.distributors) > 1:
                show(f"{name}, in turns", before, in_turns(informed, effort), cost)


def show(name: str, before: Fraction, least: Fraction, cost: Fraction) -> None:
    excess, kept = float(cost / least - 1), float((before - cost) / (before - least or 1))
    sums = [f"{float(each):,.0f}" for each in (before, least, cost)]
    cells = [name, *sums, f"{excess:+.2%}", f"{kept:.1%}", verdict(excess <= MOST_EXCESS)]
    print(f"| {' | '.join(cells)} |", flush=True)


def in_turns(informed: negsched.Result, effort: dict[str, Any]) -> Fraction:
    problem, plan, shipping = informed.instance.problem, informed.baseline.timetable.plan, 0
    for stage in range(1, len(problem.stages)):
        own, ends = problem.stage == stage, problem.deliveries(plan.manufacturer_order)
        costs = {name: getattr(problem, name) * own for name in ("weight", "fixed_penalty")}
        turn = Incumbent(replace(problem, deadline=np.where(own, NEVER, ends), **costs), plan)
        optimise(turn, Budget(iterations=effort["iterations"]).portion(1, effort["time_limit"]))
        plan = turn.plan
        making, own_cost = turn.problem.firm_costs(turn.problem.timetable(plan))
        shipping += own_cost
    return (making + shipping) * informed.instance.cost_unit


def negotiated(book: negsched.Instance, effort: dict[str, Any]) -> Fraction:
    """Return all firms' cost once every distributor has had its talk, each with only its own columns."""
    names = book.distributors if len(book.distributors) > 1 else (None,)
    secret = {name: secrets.token_urlsafe() for name in names}
    made = firm_book(book, "manufacturer", distributor_name=book.distributor_name)
    made = made._replaced(shop=replace(made.shop, baseline=book.shop.baseline))
    deals: list[Commitment] = []
    with tempfile.TemporaryDirectory() as folder:
        manufacturer = Manufacturer(made, agreement=Path(folder, "made.json"), on_deal=deals.append)
        with served(manufacturer, {name: Token(text) for name, text in secret.items()}) as url:
            outcomes = []
            for stage, name in enumerate(names, 1):
                own = firm_book(
                    book, "distributor", [row for row, each in enumerate(book.stage) if each == stage]
                )
                place = Path(folder, f"{stage}.json")
                outcomes.append(negsched.negotiate(own, url, token=secret[name], agreement=place, **effort))
    making = deals[-1].schedule.cost if deals else sum(each.before.manufacturer for each in outcomes)
    return making + sum((each.after.distributor for each in outcomes), Fraction(0))


@contextmanager
def served(manufacturer: Manufacturer, tokens: Tokens) -> Iterator[str]:
    app = build_app(manufacturer, tokens, limits.DEFAULT_RATE, Transcript(None))
    server = uvicorn.Server(uvicorn.Config(app, lifespan="off", log_config=None))
    with listening.bind(limits.DEFAULT_HOST, 0) as listener:
        listener.listen()
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield f"http://{limits.DEFAULT_HOST}:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


if __name__ == "__main__":
    main()

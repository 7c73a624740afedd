"""`negsched negotiate`."""

import argparse
import math
import os
import sys
from functools import partial
from typing import TYPE_CHECKING

from negsched.cli.firm_options import add_firm_options, read_book, save_each, tell
from negsched.cli.reading import add_reading_options
from negsched.model.options import DEFAULT_TIME_LIMIT
from negsched.negotiation import limits
from negsched.runtime import clock

if TYPE_CHECKING:
    from negsched.negotiation.outcome import Negotiation


def add_parser(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "negotiate",
        help="be the distributor: agree a deal with the manufacturer",
        usage="%(prog)s DISTRIBUTOR_FILE --url URL [options]",
        description="Ask a manufacturer's `negsched serve` for quotes, and sign the best deal if it beats "
        "the baseline. Both firms set NEGSCHED_TOKEN to the same secret. A rerun finishes the same deal.",
    )
    add_firm_options(parser, "distributor", "job, distributor_time, due and weight", "weighted tardiness")
    parser.add_argument("--json", action="store_true", help="print the result as JSON instead of a summary")
    add = parser.add_argument_group("the deal").add_argument
    add(
        "--share",
        default="0",
        metavar="X",
        help="offer the manufacturer this share of the saving, from 0 to 1",
    )
    add("--budget", metavar="X", help="pay at most this much")
    add("--renegotiate", action="store_true", help="seek a deal that replaces the one that stands")
    add(
        "--wait",
        type=float,
        default=limits.DEFAULT_WAIT,
        metavar="SECONDS",
        help="how long to wait for the manufacturer's approval (default: %(default)g)",
    )
    add = parser.add_argument_group("the network").add_argument
    add("--url", required=True, help="the manufacturer's address, such as https://host:8750")
    add("--ca-file", metavar="FILE", help="trust this PEM certificate instead of the system's list")
    add(
        "--timeout",
        type=float,
        default=limits.DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="how long to wait for each answer (default: %(default)g)",
    )
    add = parser.add_argument_group("the search").add_argument
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="for the whole search, baseline included (default: %(default)g)",
    )
    add("--iterations", type=int, metavar="N", help="stop after N rounds or generations")
    add("--seed", type=int, default=0, metavar="N", help="the random seed (default: 0)")
    add("--workers", type=int, metavar="N", help="threads to use (default: all cores)")
    add("--as-published", action="store_true", help="run the paper's protocol, which gives away your times")
    add(
        "--xi",
        metavar="X",
        help="its estimate of the manufacturer's times, as a factor of yours (default: 1)",
    )
    add_reading_options(parser, one_firm=True)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    book = read_book(arguments, "distributor")
    from negsched.negotiation.api import negotiate
    from negsched.report.negotiation import save_negotiation
    from negsched.report.progress import progress_bar
    from negsched.solving.supervisor import method_is_running

    limit, started = arguments.time_limit, clock.now()
    with progress_bar("Negotiating", limit if 0 < limit < math.inf else None) as show:
        outcome = negotiate(
            book,
            arguments.url,
            share=arguments.share,
            budget=arguments.budget,
            renegotiate=arguments.renegotiate,
            wait=arguments.wait,
            as_published=arguments.as_published,
            xi=arguments.xi,
            time_limit=limit,
            iterations=arguments.iterations,
            seed=arguments.seed,
            workers=arguments.workers,
            agreement=arguments.agreement,
            transcript=arguments.transcript,
            ca_file=arguments.ca_file,
            timeout=arguments.timeout,
            tell=tell,
            show=lambda note: show(clock.now() - started, note),
        )
    status = save_each(arguments.output, partial(save_negotiation, outcome))
    _show(outcome, arguments.json)
    if method_is_running():  # An abandoned search would delay or crash an orderly shutdown.
        sys.stdout.flush()
        os._exit(status)
    return status


def _show(outcome: "Negotiation", as_json: bool) -> None:
    from negsched.files.plan_json import schedules_json
    from negsched.report.negotiation import distributors_headline, print_negotiation

    if not as_json:
        print_negotiation(outcome)
        return
    if outcome.path:
        tell(f"the agreement is in {outcome.path}")
    else:
        tell(distributors_headline(outcome))
    figures = {"firm": "distributor", **outcome.figures()}
    sys.stdout.write(schedules_json([outcome.schedule], [outcome.baseline], figures))

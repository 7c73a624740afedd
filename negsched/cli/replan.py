"""`negsched replan`."""

import argparse
import time
from typing import TYPE_CHECKING, Any

from negsched.cli.check import book_for_plan
from negsched.cli.reading import add_reading_options
from negsched.cli.solve import add_solve_options, solve_and_show
from negsched.errors import InputError

if TYPE_CHECKING:
    from negsched.model.result import Result


def add_parser(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "replan",
        help="plan again from now, keeping the work that has started",
        usage="%(prog)s ORDERS PLAN --now TIME [options]",
        description="Plan today's order book again. Work that starts in PLAN before now + freeze keeps its "
        "times and machines, and the deal is measured against carrying on. The rates, share, start, time "
        "unit and shop saved in the plan apply unless flags replace them.",
    )
    parser.add_argument(
        "orders", metavar="ORDERS", help="today's order book; jobs may be new, gone or changed"
    )
    parser.add_argument(
        "plan",
        metavar="PLAN",
        help="the plan that stands, as .xlsx, .csv or .json; type into it the times that work really had",
    )
    parser.add_argument(
        "--now",
        required=True,
        metavar="TIME",
        help="a time in the plan's unit, or a date such as 2027-01-13T08:00",
    )
    parser.add_argument(
        "--freeze",
        default="0",
        metavar="DURATION",
        help="also keep what starts this soon, such as 4 or 2h; closed time counts (default: 0)",
    )
    add_solve_options(parser, saved=True)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    started = time.perf_counter()
    from negsched.files.saved_plan.book import under_saved_settings
    from negsched.model.instance import RATES

    if arguments.baseline is not None:
        raise InputError("a re-plan's baseline is to carry on with PLAN, so it takes no --baseline")
    book, plan, stated = book_for_plan(arguments, "replan")
    rates = [getattr(book, name) if name in stated else None for name in RATES]
    book = under_saved_settings(book, plan, stated).with_rates(*rates)

    def solve(**options: Any) -> "Result":
        from negsched.replanning.replan import replan_saved

        return replan_saved(book, plan, arguments.now, arguments.freeze, options)

    return solve_and_show(arguments, book, started, solve)

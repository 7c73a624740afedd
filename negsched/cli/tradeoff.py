"""`negsched tradeoff`."""

import argparse
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING

from negsched.cli.interrupts import deferred_interrupt
from negsched.cli.reading import add_reading_options, reading_options
from negsched.cli.solve import add_output_option, add_rate_options, hasten_exit, save_all, time_for_solving
from negsched.errors import InputError
from negsched.model.options import DEFAULT_POINTS, DEFAULT_TIME_LIMIT

if TYPE_CHECKING:
    from negsched.solving.tradeoff.result import Tradeoff

_SECONDS_PER_ROW = 15e-6
"""To write one job of one point as JSON."""


def add_parser(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "tradeoff",
        help="show what each payment buys",
        usage="%(prog)s ORDERS [options]",
        description="Find the plans that no other beats for every firm at once. It needs no manufacturer's "
        "rate. Ctrl-C stops early and keeps the points so far.",
    )
    add = parser.add_argument
    add("orders", metavar="ORDERS", help="the order book: CSV, TSV, Excel or JSON, or - for standard input")
    add_output_option(parser, "save the curve")
    add("--json", action="store_true", help="print the points as JSON instead of a table")
    add(
        "--points",
        type=int,
        default=DEFAULT_POINTS,
        metavar="N",
        help="keep at most N (default: %(default)s)",
    )
    add("--plans", metavar="FILE", help="save each point as a plan: plan.xlsx gives plan-1.xlsx and so on")
    add(
        "--only",
        type=int,
        action="append",
        metavar="N",
        help="with --plans: just point N; repeat for several",
    )
    add_rate_options(parser.add_argument_group("money"), default="1")
    add = parser.add_argument_group("the search").add_argument
    limit = "for everything; inf for none (default: %(default)g)"
    add("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="SECONDS", help=limit)
    add("--iterations", type=int, metavar="N", help="stop after N attempts at new points")
    add("--seed", type=int, default=0, metavar="N", help="the random seed (default: 0)")
    add("--memory", metavar="SIZE", help="the most to use, such as 512M (default: what is free)")
    add("--workers", type=int, metavar="N", help="threads to use (default: all cores)")
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    started = time.perf_counter()
    from negsched.files.orders import read
    from negsched.report.progress import solve_progress
    from negsched.report.save import check_dates, check_output, form_of, seconds_to_save

    if arguments.only and not arguments.plans:
        raise InputError("--only chooses the points that --plans saves; give --plans FILE too")
    if any(not 1 <= number <= arguments.points for number in arguments.only or ()):
        raise InputError(f"--only takes a point's number, from 1 to {arguments.points:,}")
    for path in (*arguments.output, *([_numbered(arguments.plans, 1)] if arguments.plans else ())):
        check_output(path, [arguments.orders])
    instance = read(arguments.orders, **reading_options(arguments))
    check_dates(instance)

    with deferred_interrupt() as raise_if_interrupted:
        from negsched.solving.tradeoff.tradeoff import tradeoff

        names = ("points", "iterations", "seed", "workers", "memory")
        options = {
            name: getattr(arguments, name) for name in (*names, "manufacturer_rate", "distributor_rate")
        }
        with_schedules = arguments.json or ".json" in map(form_of, arguments.output)
        overhead = time.perf_counter() - started + seconds_to_save(0, arguments.output)
        overhead += _SECONDS_PER_ROW * len(instance) * min(arguments.points, DEFAULT_POINTS) * with_schedules
        time_limit = time_for_solving(arguments.time_limit, overhead)
        with solve_progress(time_limit, raise_if_interrupted) as progress:
            result = tradeoff(instance, time_limit=time_limit, progress=progress, **options)
        try:
            _show(result, arguments.json)
        finally:  # A closed pipe must not cost the files.
            status = max(save_all(result, dict.fromkeys(arguments.output)), _save_plans(result, arguments))
    if sys.argv[1:2] == ["tradeoff"]:
        hasten_exit(status)
    return status


def _show(result: "Tradeoff", as_json: bool) -> None:
    from negsched.report.tradeoff.save import tradeoff_json
    from negsched.report.tradeoff.summary import print_tradeoff

    if as_json:
        sys.stdout.write(tradeoff_json(result))
        if result.interrupted:
            print("negsched: interrupted; these are the points found so far", file=sys.stderr)
    else:
        print_tradeoff(result)
    sys.stdout.flush()


def _numbered(path: str, number: int) -> str:
    suffix = Path(path).suffix
    return f"{path.removesuffix(suffix)}-{number}{suffix}"


def _save_plans(result: "Tradeoff", arguments: argparse.Namespace) -> int:
    status, count = 0, len(result.points)
    for number in (arguments.only or range(1, count + 1)) if arguments.plans else ():
        if number > count:
            print(f"negsched: there is no point {number}; the last is {count}", file=sys.stderr)
            status = 1
        else:
            status |= save_all(result.plan(number - 1), {_numbered(arguments.plans, number): None})
    return status

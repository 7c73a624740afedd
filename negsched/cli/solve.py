"""`negsched solve`."""

import argparse
import gc
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from negsched.cli.interrupts import deferred_interrupt
from negsched.cli.model_options import add_model_options, export_if_asked
from negsched.cli.paper_options import add_paper_options, paper_options
from negsched.cli.reading import (
    add_reading_options,
    add_save_shop_option,
    reading_options,
    save_shop_if_asked,
)
from negsched.errors import InputError, NegschedError
from negsched.model.options import DEFAULT_TIME_LIMIT, METHODS, SPLITS

if TYPE_CHECKING:
    from negsched.model.instance import Instance
    from negsched.model.result import Result
    from negsched.solving.tradeoff.result import Tradeoff

_PASSED_ON = (
    *("method", "iterations", "stall", "seed", "workers", "initial", "memory"),
    *("manufacturer_rate", "distributor_rate", "share", "budget", "split"),
)
_SPARE_SECONDS = 1.2
"""Reading, loading and writing may add this much to the time limit; any more comes out of it."""
_LOADING_FACTOR = 2.5
"""Importing the solver and loading its cached kernels takes about this many times the import alone."""
_FIRST_SCREEN = """\
Plan an order book and say who pays what. ORDERS is a spreadsheet with a row
per job: production time, distribution time, due date and penalty for lateness.

  negsched solve week.csv --start 2027-03-08T06:00 -o plan.xlsx -o plan.html

most used:
  -o FILE                    save the plan as .xlsx, .html, .csv, .json, .png
  --start DATETIME           when work starts; dates and hours need it
  --manufacturer-hours TEXT  its shifts, such as 'Mo-Fr 06:00-22:00'
  --distributor-hours TEXT   the same for the distributor
  --manufacturer-machines N  how many lines (default: 1)
  --distributor-machines N   how many vans (default: 1)
  --manufacturer-rate X      what an unfinished job costs per unit of time
  --baseline listed          measure the saving against the rows' order
  --column FIELD=HEADER      name a column, such as due='Ship by'
  --save-shop FILE.toml      keep these settings for the next order book
  --shop FILE.toml           use kept settings; flags override them
  --time-limit SECONDS       default: 10; Ctrl-C keeps the best plan so far

`negsched app` does the same in the browser. Every option follows."""


def add_parser(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "solve",
        help="find the deal for an order book",
        usage="%(prog)s ORDERS [options]",
        description=_FIRST_SCREEN,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "orders", metavar="ORDERS", help="the order book: CSV, TSV, Excel or JSON, or - for standard input"
    )
    add_solve_options(parser)
    parser.add_argument(
        "--certificate", metavar="FILE", help="save, as JSON, a lower bound that anyone can recheck"
    )
    add_save_shop_option(parser)
    add_model_options(parser)
    add_reading_options(parser)
    add_paper_options(parser)
    parser.set_defaults(run=run)


def add_solve_options(parser: argparse.ArgumentParser, *, saved: bool = False) -> None:
    """With `saved`, the defaults for money are a saved plan's."""
    add_output_option(parser, "save the plan")
    parser.add_argument(
        "--copy-for",
        nargs=2,
        action="append",
        default=[],
        metavar=("FIRM", "FILE"),
        help="save a copy with only this firm's times and payment: manufacturer, distributor, or one's name",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON instead of a summary")
    money = parser.add_argument_group("money")
    add_rate_options(money, default="the plan's" if saved else "1")
    money.add_argument(
        "--share",
        metavar="X",
        help="the manufacturer's share of the saving, 0 to 1 (default: %s)" % ("the plan's" if saved else 0),
    )
    money.add_argument("--budget", metavar="X", help="find the cheapest plan whose compensation is at most X")
    money.add_argument(
        "--split",
        choices=SPLITS,
        default=None if saved else "shapley",
        help="how several distributors divide their saving (default: %s)"
        % ("the plan's" if saved else "shapley"),
    )
    _add_search_options(parser.add_argument_group("the search (it stops at the first rule that is met)"))


def add_output_option(parser: argparse.ArgumentParser, purpose: str) -> None:
    meaning = f"{purpose} as .xlsx, .html, .csv, .json, .png or .svg; repeat for several"
    parser.add_argument("-o", "--output", action="append", default=[], metavar="FILE", help=meaning)


def add_rate_options(group: argparse._ArgumentGroup, default: str) -> None:
    for firm, measure in (
        ("manufacturer", "what an unfinished job costs per unit of time"),
        ("distributor", "money per unit of penalty"),
    ):
        group.add_argument(f"--{firm}-rate", metavar="X", help=f"{measure} (default: {default})")


def _add_search_options(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--method", choices=METHODS, default="auto", help="how to solve (default: auto)")
    group.add_argument(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="for the whole solve, baseline included; inf for none (default: %(default)g)",
    )
    group.add_argument("--iterations", type=int, metavar="N", help="stop after N rounds or generations")
    group.add_argument("--stall", type=int, metavar="N", help="stop after N of them without improvement")
    group.add_argument("--seed", type=int, default=0, metavar="N", help="the random seed (default: 0)")
    group.add_argument("--initial", metavar="PLAN", help="start from this saved plan")
    group.add_argument(
        "--memory", metavar="SIZE", help="the most to use, such as 512M (default: what is free)"
    )
    group.add_argument("--workers", type=int, metavar="N", help="threads to use (default: all cores)")


def run(arguments: argparse.Namespace) -> int:
    started = time.perf_counter()
    from negsched.files.orders import read
    from negsched.report.save import check_output

    for path in arguments.output:
        check_output(path, [arguments.orders])
    if certified := arguments.certificate is not None:
        _check_certificate_path(arguments)
    instance = read(arguments.orders, **reading_options(arguments))
    save_shop_if_asked(arguments)
    export_if_asked(instance, arguments)

    def solve(**options: Any) -> "Result":
        from negsched.solving.solve import solve

        options |= paper_options(arguments)
        return solve(instance, solver=arguments.solver, certificate=certified, **options)

    return solve_and_show(arguments, instance, started, solve)


def _check_certificate_path(arguments: argparse.Namespace) -> None:
    from negsched.files.atomic import check_writable

    path = arguments.certificate
    check_writable(path, [arguments.orders, arguments.shop, arguments.initial, arguments.baseline])
    if os.path.realpath(path) in map(os.path.realpath, arguments.output):
        raise InputError(f"cannot write {path}: it cannot hold both the plan and the certificate")


def _copies(arguments: argparse.Namespace, instance: "Instance") -> dict[str, str | None]:
    """Return the firm of each copy, by path. A whole plan must never land under a copy's name."""
    from negsched.report.firm_copy import addressee
    from negsched.report.save import check_output

    given = vars(arguments).get
    taken = [*arguments.output, *filter(None, [given("certificate")])]
    for firm, path in arguments.copy_for:
        addressee(instance, firm)
        check_output(path, map(given, ("orders", "plan", "shop", "initial", "baseline")))
        if os.path.realpath(path) in map(os.path.realpath, taken):
            raise InputError(f"{path} is named for two different files")
        taken.append(path)
    return {path: firm for firm, path in arguments.copy_for}


def solve_and_show(
    arguments: argparse.Namespace, instance: "Instance", started: float, solve: Callable[..., "Result"]
) -> int:
    """Call `solve` with the options of `add_solve_options`, then print and save the result."""
    from negsched.report.progress import solve_progress
    from negsched.report.save import check_dates, seconds_to_save

    check_dates(instance)
    files = dict.fromkeys(arguments.output) | _copies(arguments, instance)
    overhead = time.perf_counter() - started
    overhead += seconds_to_save(len(instance), files, bool(instance.features))
    options = {name: value for name in _PASSED_ON if (value := getattr(arguments, name)) is not None}

    with deferred_interrupt() as raise_if_interrupted:
        import_module("negsched.solving.solve")
        time_limit = time_for_solving(arguments.time_limit, overhead + _seconds_to_load())
        with solve_progress(time_limit, raise_if_interrupted) as progress:
            result = solve(time_limit=time_limit, progress=progress, **options)
        try:
            _show(result, arguments.json)
        finally:  # A closed pipe must not cost the files.
            status = save_all(result, files, getattr(arguments, "certificate", None))
    # A program that calls `main` with its own arguments must live on.
    if sys.argv[1:2] in (["solve"], ["replan"]):
        hasten_exit(status)
    return status


def hasten_exit(status: int) -> None:
    from negsched.solving.supervisor import method_is_running

    if method_is_running():
        # An abandoned method, perhaps inside the compiler, would delay or crash an orderly shutdown.
        sys.stderr.flush()
        os._exit(status)
    gc.freeze()  # Spares the shutdown its slow last collections of Numba's objects.


def _seconds_to_load() -> float:
    started = time.perf_counter()
    import_module("negsched.solving.tuned")
    return _LOADING_FACTOR * (time.perf_counter() - started)


def time_for_solving(time_limit: float, overhead: float) -> float:
    if not time_limit > 0:
        return time_limit
    return max(time_limit - max(overhead - _SPARE_SECONDS, 0), time_limit / 2)


def _show(result: "Result", as_json: bool) -> None:
    from negsched.files.plan_json import plan_json
    from negsched.report.summary import print_summary

    if as_json:
        sys.stdout.write(plan_json(result))
        if result.interrupted:
            print("negsched: interrupted; this is the best plan found so far", file=sys.stderr)
    else:
        print_summary(result)
    sys.stdout.flush()


def save_all(
    result: "Result | Tradeoff", paths: dict[str, str | None], certificate: str | None = None
) -> int:
    """Write every file that can be written, each for its firm if it has one, and return the exit status."""
    from negsched.files.certificate import save_certificate
    from negsched.report.save import save

    status, writers = 0, {path: partial(save, result, firm=firm) for path, firm in paths.items()}
    proof = getattr(result, "certificate", None)
    if certificate and proof:
        writers[certificate] = partial(save_certificate, proof)
    for path, write in writers.items():
        try:
            write(path)
        except NegschedError as error:
            print(f"negsched: {error}", file=sys.stderr)
            status = 1
        else:
            print(f"Saved {path}", file=sys.stderr)
            if path == certificate and proof:
                bound, covers = proof["lower_bound"], proof["covers"]
                print(f"It proves a lower bound of {bound:,}, and covers {covers}.", file=sys.stderr)
    return status

"""`negsched check`."""

import argparse
import os
import re
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from negsched.cli.reading import add_reading_options, reading_options
from negsched.cli.solve import add_output_option, add_rate_options
from negsched.errors import InputError

if TYPE_CHECKING:
    from negsched.checking.saved.finding import PlanCheck
    from negsched.checking.saved.firm import FirmCheck
    from negsched.files.saved_plan.saved import SavedPlan
    from negsched.model.instance import Instance

Found = TypeVar("Found", "PlanCheck", "FirmCheck")

_UNSAVED_FLAGS = r"--(column|unit|sheet|date-order|decimal|encoding|orlib)"
"""The flags that a plan of format 1 does not record, so a book that `solve` read can be refused here."""


def add_parser(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "check",
        help="check and price an edited plan, a certificate or a deal",
        usage="%(prog)s ORDERS PLAN [options]",
        description="Name every rule that a plan breaks, and price it against the plan that was saved. "
        "Or confirm that a certificate is for this book and that its bound holds. "
        "With one firm's file, check an agreement or that firm's own schedule. "
        "The rates, start, time unit and shop saved in the plan apply unless flags replace them. "
        "Exit status: 0 valid, 1 not valid, 2 a file cannot be read.",
    )
    parser.add_argument("orders", metavar="ORDERS", help="the order book, or one firm's file")
    parser.add_argument(
        "plan", metavar="PLAN", help="a plan saved as .xlsx, .csv or .json, a certificate or an agreement"
    )
    parser.add_argument(
        "--retime",
        action="store_true",
        help="keep only each firm's order (a workbook's rows, else the start times) and work the times out",
    )
    add_output_option(parser, "save a valid plan, with its times and costs up to date,")
    parser.add_argument("--json", action="store_true", help="print the finding as JSON")
    add_rate_options(parser.add_argument_group("money"), default="the plan's")
    add_reading_options(parser)
    parser.set_defaults(run=run)


def _check_files(arguments: argparse.Namespace) -> None:
    from negsched.report.save import check_output

    if arguments.orders == arguments.plan == "-":
        raise InputError("standard input can hold the order book or the plan, not both")
    for path in arguments.output:
        check_output(path, [arguments.orders, arguments.plan, arguments.shop])


def book_for_plan(
    arguments: argparse.Namespace, command: str, plan: "SavedPlan | None" = None
) -> tuple["Instance", "SavedPlan", dict[str, Any]]:
    """Read the plan, and the order book under its settings. Also return the settings that were stated."""
    from negsched.files.saved_plan import read_plan
    from negsched.files.saved_plan.book import read_book

    if plan is None:
        _check_files(arguments)
        plan = read_plan(arguments.plan, arguments.date_order)
    if plan.certificate is not None and arguments.output:
        raise plan.error("--output needs a plan, and this is a certificate")
    try:
        book, stated = read_book(arguments.orders, plan, reading_options(arguments))
    except InputError as error:
        if re.search(_UNSAVED_FLAGS, str(error)) and "reading" not in plan.settings:
            advice = f"Give {command} the same reading flags that solve had: this plan records none."
            raise InputError(f"{error}\n{advice}") from error
        raise
    return book, plan, stated


def run(arguments: argparse.Namespace) -> int:
    from negsched.checking.saved.check import judge_plan
    from negsched.files.saved_plan import read_plan
    from negsched.model.instance import RATES
    from negsched.negotiation.check import is_agreement
    from negsched.report.finding import print_finding, save_finding

    _check_files(arguments)
    plan = None
    if not is_agreement(arguments.plan):
        plan = read_plan(arguments.plan, arguments.date_order, or_certificate=True, one_firm=True)
    if plan is None or len(plan.firms) == 1:
        from negsched.cli import check_firm
        from negsched.report.firm_check import print_firm_check

        return _report(arguments, check_firm.judge(arguments, plan), check_firm.save, print_firm_check)
    book, plan, stated = book_for_plan(arguments, "check", plan)
    rates = [getattr(arguments, name) or (getattr(book, name) if name in stated else None) for name in RATES]
    finding = judge_plan(book, plan, arguments.retime, rates, stated)
    return _report(arguments, finding, save_finding, print_finding)


def _report(
    arguments: argparse.Namespace,
    finding: Found,
    save: Callable[[Found, str], None],
    show: Callable[[Found], None],
) -> int:
    from negsched.files.plan_json import exact_json

    for path in arguments.output:
        if finding.valid:
            save(finding, path)
        print(f"Saved {path}" if finding.valid else f"negsched: {path} is not written", file=sys.stderr)
    try:
        if arguments.json:
            sys.stdout.write(exact_json(finding.to_dict() | finding.exact_figures()))
        else:
            show(finding)
        sys.stdout.flush()
    except BrokenPipeError:
        # A reader that has seen enough must not turn a failed check into status 0.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0 if finding.valid else 1

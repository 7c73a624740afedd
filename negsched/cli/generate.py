"""`negsched generate`."""

import argparse
import sys
from typing import Any


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "generate",
        help="make a random order book",
        description="Make a random order book. One family, size and seed always give the same book.",
    )
    parser.add_argument(
        "--family",
        choices=("printed", "cumulative", "tight", "loose"),
        default="tight",
        help="printed: the paper's rule, nearly every job late; cumulative: due dates grow with the work "
        "before them; tight: the hardest (default); loose: lateness mostly avoidable",
    )
    parser.add_argument("--jobs", type=int, default=20, metavar="N", help="how many jobs (default 20)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the random seed (default 0)")
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="a .csv, .tsv, .json or .xlsx file, or several; without it, CSV goes to standard output",
    )
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    from negsched.files.atomic import check_writable, write_whole
    from negsched.files.generate import generate
    from negsched.files.orders.writing import csv_book, writer_for

    writers = {path: writer_for(path) for path in arguments.output if path != "-"}
    for path in writers:
        check_writable(path)
    book = generate(arguments.family, arguments.jobs, arguments.seed)
    for path, writer in writers.items():
        write_whole(path, writer(book))
    if not writers or "-" in arguments.output:
        sys.stdout.write(csv_book(book))
    return 0

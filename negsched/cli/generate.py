"""`negsched generate`."""

import argparse
import shlex
import sys
from typing import Any

from negsched.errors import option


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "generate",
        help="make a random order book",
        description="Make a random order book. One family, size and seed always give the same book.",
    )
    parser.add_argument(
        "--family",
        choices=(
            *("printed", "cumulative", "tight", "loose"),
            *("money", "shifts", "arrivals", "contracts", "fleet", "everything", "network"),
        ),
        default="tight",
        help="printed: the paper's rule, nearly every job late; cumulative: due dates grow with the work "
        "before them; tight: the hardest (default); loose: lateness mostly avoidable. Real shops: money (a "
        "shop's proportions), shifts (hours and transport), arrivals (releases and holding costs), contracts "
        "(fixed penalties and caps), fleet (several machines), everything, network (four distributors)",
    )
    parser.add_argument("--jobs", type=int, default=20, metavar="N", help="how many jobs (default 20)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the random seed (default 0)")
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="a .csv, .tsv, .json or .xlsx file, or a .toml shop file for its settings; repeat for several. "
        "Without it, CSV goes to standard output",
    )
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    from negsched.files.atomic import check_writable, write_whole
    from negsched.files.generate import generate
    from negsched.files.orders.writing import csv_book, writer_for
    from negsched.files.shop_file import settings_of, shop_file_text

    shop_files = [path for path in arguments.output if path.lower().endswith(".toml")]
    writers = {path: writer_for(path) for path in arguments.output if path not in ("-", *shop_files)}
    for path in (*writers, *shop_files):
        check_writable(path)
    book = generate(arguments.family, arguments.jobs, arguments.seed)
    for path, writer in writers.items():
        write_whole(path, writer(book))
    for path in shop_files:
        write_whole(path, shop_file_text(settings_of(book)))
    if not writers or "-" in arguments.output:
        sys.stdout.write(csv_book(book))
    if book.calendar is not None:
        flags = ["--shop", shop_files[0]] if shop_files else _flags(settings_of(book))
        print(f"negsched: read this book with {shlex.join(flags)}", file=sys.stderr)
    return 0


def _flags(settings: dict[str, Any]) -> list[str]:
    settings["start"] = settings["start"].isoformat(timespec="minutes")
    return [
        word
        for key, value in settings.items()
        for each in (value if isinstance(value, list) else [value])
        if each is not None
        for word in (option(key), str(each))
    ]

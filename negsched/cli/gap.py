"""``negsched gap``: how far each method ends from optimal."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from negsched.cli.reading import add_reading_options, reading_options
from negsched.errors import InputError, NegschedError
from negsched.model.options import DEFAULT_TIME_LIMIT, METHODS

if TYPE_CHECKING:
    from negsched.verify.study.results import Study

_PASSED_ON = (
    *("runs", "seed", "time_limit", "iterations", "stall", "timeout", "causes", "threads"),
    *("reference_time", "reference_iterations", "workers", "memory", "scheduler", "restart"),
)
_MOST_BOOKS = 10_000
_ROWS_ON_A_SCREEN = 60


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "gap",
        help="measure how far methods end from optimal",
        usage="%(prog)s [ORDERS ...] --methods A,B [options]",
        description="Run methods on order books, and measure each run against the proved optimum, or else "
        "against the best known cost and the lower bound. If it is stopped, the same command resumes it, "
        "and with more methods, books or runs it does only what is new.",
    )
    add = parser.add_argument
    add("orders", nargs="*", type=Path, metavar="ORDERS", help="order books, or folders of them")
    add(
        "--methods",
        required=True,
        metavar="A,B",
        help=f"any of {', '.join(METHODS)}; the paper's as published, such as cce-published or "
        "cce-published+smith+xi=1.3; or your own as module:function, with any parameters as "
        "module:function+steps=500",
    )
    add("--runs", type=int, default=1, metavar="N", help="runs of each method on each book (default 1)")
    add(
        "--seed",
        type=int,
        default=0,
        metavar="N",
        help="the first run's seed; the others count on (default 0)",
    )
    add("--causes", action="store_true", help="split each published method's gap into DDS, timing and search")
    add(
        "-o",
        "--output",
        action="append",
        type=Path,
        default=[],
        metavar="FILE",
        help=".csv or .json for a row per run, .md or .tex for tables, .png, .svg or .pdf for charts (one "
        "alone if the name ends in profile, convergence or size), .html for the report; repeat as needed. "
        "Runs are saved as they end, in the first FILE's name plus .journal",
    )
    add = parser.add_argument_group("generated books").add_argument
    add("--family", metavar="A,B", help="any of the families of generate, such as tight,shifts")
    add("--jobs", type=_sizes, metavar="N,M", help="their sizes")
    add("--instances", type=int, metavar="N", help="books of each family and size (default 1)")

    add = parser.add_argument_group("budgets").add_argument
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help=f"for each run (default {DEFAULT_TIME_LIMIT:g}, or none with --iterations)",
    )
    add("--iterations", type=int, metavar="N", help="steps for each run; gives the same results anywhere")
    add("--stall", type=int, metavar="N", help="end a run after this many steps without improvement")
    add("--timeout", type=float, metavar="SECONDS", help="kill a run after this long, and record a failure")
    add("--reference-time", type=float, metavar="SECONDS", help="for each book's optimum or bound")
    add("--reference-iterations", type=int, metavar="N", help="the same, in steps")
    add("--threads", type=int, default=1, metavar="N", help="threads for each run (default 1)")
    add_running_options(parser)

    add = parser.add_argument_group("rates").add_argument
    add("--manufacturer-rate", metavar="X", help="money per unit of total end time (default 1)")
    add("--distributor-rate", metavar="X", help="money per unit of weighted lateness (default 1)")
    add_reading_options(parser)
    parser.set_defaults(run=_run)


def add_running_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("running").add_argument
    add("--workers", type=int, metavar="N", help="cores of this machine to use in all (default: every one)")
    add(
        "--memory", metavar="SIZE", help="for all runs together, such as 2G (default: sized from the machine)"
    )
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead, such as tcp://HOST:8786")
    add("--restart", action="store_true", help="discard the saved runs instead of resuming")


def _sizes(text: str) -> list[int]:
    try:
        return [int(size) for size in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"give whole numbers such as 20,40, not {text!r}") from None


def _run(arguments: argparse.Namespace) -> int:
    from negsched.report.study import tables
    from negsched.report.study.document import Paragraph
    from negsched.report.study.save import check_output, headline, save_study
    from negsched.report.study.screen import show, study_progress
    from negsched.verify.study.gap_study import gap_study

    outputs = arguments.output
    for path in outputs:
        check_output(path, arguments.orders)
    journal = outputs[0].with_name(outputs[0].name + ".journal") if outputs else None
    books = _books(arguments, journal)
    with study_progress(outputs) as progress:
        options = {name: getattr(arguments, name) for name in _PASSED_ON}
        study = gap_study(books, arguments.methods, journal=journal, progress=progress, **options)
    for path in outputs:
        save_study(study, path)
    by_book = tables.by_book(study, brief=True)
    show([by_book] * (len(by_book.rows) <= _ROWS_ON_A_SCREEN) + headline(study, brief=True))
    if outputs:
        show([Paragraph(f"Wrote {', '.join(map(str, outputs))}")])
    raise_if_any_failed(study)
    return 0


def raise_if_any_failed(study: "Study") -> None:
    from negsched.report.figures import printable

    failed = [f"{row.method} on {row.instance}: {row.error}" for row in study.failures]
    failed += [f"the reference of {each.instance}: {each.error}" for each in study.references if each.error]
    if failed:
        raise NegschedError(printable(f"{len(failed):,} of the runs failed; the first is {failed[0]}"))


def _books(arguments: argparse.Namespace, journal: Path | None) -> dict[str, Any]:
    from negsched.files.atomic import check_writable
    from negsched.verify.study.books import gather, generated, in_shop

    # Once a study has begun, its outputs may lie in a folder of books without being mistaken for some.
    own_files = arguments.output if journal is not None and journal.exists() else ()
    reading = reading_options(arguments)
    books = gather(arguments.orders, [*own_files, Path(reading.get("baseline", ""))], **reading)
    for path in arguments.output:
        check_writable(path, [reading.get("baseline"), *(book.source for book in books.values())])
    if (arguments.family is None) != (arguments.jobs is None) or (
        arguments.instances and not arguments.family
    ):
        raise InputError("generated books need both --family and --jobs")
    if arguments.family is not None:
        count = 1 if arguments.instances is None else arguments.instances
        if not 1 <= count <= _MOST_BOOKS:
            raise InputError(f"--instances must be from 1 to {_MOST_BOOKS:,}, not {count}")
        for name, book in generated(arguments.family.split(","), arguments.jobs, count).items():
            books[f"{name} (generated)" if name in books else name] = in_shop(book, **reading)
    if not books:
        raise InputError("name order books or folders, or generate books with --family and --jobs")
    rates = (arguments.manufacturer_rate, arguments.distributor_rate)
    return {name: book.with_rates(*rates) for name, book in books.items()}

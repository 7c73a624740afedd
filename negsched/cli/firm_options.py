"""What `serve` and `negotiate` share: one firm's book, and the files that it keeps."""

import argparse
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from negsched.cli.reading import reading_options
from negsched.errors import InputError, NegschedError, option

if TYPE_CHECKING:
    from negsched.model.instance import Instance


def add_firm_options(parser: argparse.ArgumentParser, firm: str, columns: str, measure: str) -> None:
    add = parser.add_argument
    add("orders", metavar=f"{firm.upper()}_FILE", help=f"the {firm}'s order book: {columns}")
    add(f"--{firm}-rate", metavar="X", help=f"money per unit of {measure} (default: 1)")
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help=f"save the {firm}'s schedule as .xlsx, .html, .csv, .json, .png or .svg; repeat for several",
    )
    add(
        "--agreement",
        metavar="FILE",
        help="where the agreement is kept, with later ones beside it (default: beside the order book)",
    )
    add("--transcript", metavar="FILE", help="add every message to this file, as JSON lines")


def read_book(arguments: argparse.Namespace, firm: str) -> "Instance":
    """Refuse what cannot work before anything is read or sent, and return the firm's book."""
    from negsched.negotiation.api import require_extra

    require_extra(firm)
    from negsched.files.orders import read_firm
    from negsched.negotiation.places import check_places
    from negsched.negotiation.secret import Token
    from negsched.report.save import check_dates, check_output

    if getattr(arguments, "tokens", None) is None:
        Token()
    _refuse_others_flags(arguments, firm)
    for path in arguments.output:
        check_output(path, [arguments.orders, arguments.shop, getattr(arguments, "tokens", None)])
    check_places(arguments.orders, arguments.agreement, arguments.transcript, arguments.output)
    book = read_firm(arguments.orders, firm, **reading_options(arguments))
    check_dates(book)
    return book.with_rates(**{f"{firm}_rate": getattr(arguments, f"{firm}_rate")})


def _refuse_others_flags(arguments: argparse.Namespace, firm: str) -> None:
    """A shop file may be shared by both firms, but a flag that does nothing is a mistake."""
    other = "distributor" if firm == "manufacturer" else "manufacturer"
    theirs = [f"{other}_hours", f"{other}_machines", *["baseline"] * (firm == "distributor")]
    given = [option(name) for name in theirs if getattr(arguments, name) is not None]
    if given := given + [f"--no-pause {other}"] * (other in (arguments.no_pause or ())):
        raise InputError(f"{given[0]} is for the {other} to give, in its own command")


def tell(note: str) -> None:
    """A closed stream must not get in the way of a deal."""
    with suppress(OSError):
        print(f"negsched: {note}", file=sys.stderr, flush=True)


def save_each(paths: list[str], save: Callable[[str], None]) -> int:
    """Write every file that can be written, and return the exit status."""
    status = 0
    for path in dict.fromkeys(paths):
        try:
            save(path)
            tell(f"saved {path}")
        except NegschedError as error:
            tell(f"{error}; the same command writes it again")
            status = 1
    return status

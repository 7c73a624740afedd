"""`negsched serve`."""

import argparse
import sys
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from negsched.cli.firm_options import add_firm_options, read_book, save_each, tell
from negsched.cli.reading import add_reading_options
from negsched.negotiation import limits

if TYPE_CHECKING:
    from negsched.negotiation.outcome import Commitment


def add_parser(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "serve",
        help="be the manufacturer: quote for deliveries and sign deals",
        usage="%(prog)s MANUFACTURER_FILE [options]",
        description="Answer a distributor's `negsched negotiate` until Ctrl-C. Both firms set NEGSCHED_TOKEN "
        "to the same secret. The distributor learns the times and costs of its jobs; see docs/privacy.md.",
    )
    add_firm_options(parser, "manufacturer", "job and manufacturer_time", "total end time")
    parser.add_argument(
        "--margin",
        default="0",
        metavar="X",
        help="ask this sum on top of a deal's extra cost, or a percentage of that cost such as 20%%",
    )
    parser.add_argument("--approve", action="store_true", help="ask at this terminal before signing a deal")
    parser.add_argument(
        "--rule",
        choices=limits.RULES,
        default="smith",
        help="quote by Smith's rule, which is exact, or by the paper's DDS (default: smith)",
    )
    add = parser.add_argument_group("the network").add_argument
    add(
        "--tokens", metavar="FILE", help='for several distributors: a line for each, such as North = "secret"'
    )
    add("--host", default=limits.DEFAULT_HOST, help="the address to listen on (default: %(default)s)")
    add("--port", type=int, default=limits.DEFAULT_PORT, metavar="N", help="0 for any (default: %(default)s)")
    add("--tls-cert", metavar="FILE", help="serve HTTPS with this PEM certificate")
    add("--tls-key", metavar="FILE", help="its private key, unless the same file holds it")
    add(
        "--max-rate",
        type=int,
        default=limits.DEFAULT_RATE,
        metavar="N",
        help="requests a second (default: %(default)s)",
    )
    add_reading_options(parser, one_firm=True)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from negsched.negotiation.api import serve

    book = read_book(arguments, "manufacturer")
    for note in book.notes:
        tell(note)
    with suppress(KeyboardInterrupt):
        serve(
            book,
            host=arguments.host,
            port=arguments.port,
            rule=arguments.rule,
            margin=arguments.margin,
            approve=_approve if arguments.approve else None,
            tokens=arguments.tokens,
            agreement=arguments.agreement,
            transcript=arguments.transcript,
            tls_cert=arguments.tls_cert,
            tls_key=arguments.tls_key,
            max_rate=arguments.max_rate,
            on_deal=partial(_report, arguments.output),
            tell=tell,
        )
    return 0


def _approve(deal: "Commitment") -> bool:
    from negsched.report.negotiation import print_proposal

    print_proposal(deal)
    if sys.stdin.isatty() and sys.platform != "win32":
        import termios

        termios.tcflush(sys.stdin, termios.TCIFLUSH)  # What was typed before the question is no answer to it.
    tell("sign this deal? Type yes or no")
    # Reading the buffered stream on this thread would abort the interpreter at Ctrl-C.
    with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as keyboard:
        while (answer := keyboard.readline()) and answer.strip().lower() not in (b"y", b"yes", b"n", b"no"):
            tell("type yes or no")
    if agreed := answer.lower().strip().startswith(b"y"):
        tell("approved; it is signed when the distributor next asks")
    else:
        tell("declined" if answer else "declined, since there is no input to read an answer from")
    return agreed


def _report(paths: list[str], deal: "Commitment") -> None:
    from negsched.report.negotiation import print_commitment, save_commitment

    save_each(paths, partial(save_commitment, deal))
    with suppress(OSError, SystemExit):  # Rich exits on a closed pipe, and the server has to carry on.
        print_commitment(deal)

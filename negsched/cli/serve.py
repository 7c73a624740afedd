"""`negsched serve`."""

import argparse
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
        help="be the manufacturer: quote for delivery times and accept one deal",
        description="Answer a distributor's `negsched negotiate` until Ctrl-C. Both firms set NEGSCHED_TOKEN "
        "to the same secret. The distributor can work out your times and rate; see docs/privacy.md.",
    )
    add_firm_options(parser, "manufacturer", "job and manufacturer_time", "total end time")
    parser.add_argument(
        "--rule",
        choices=limits.RULES,
        default="smith",
        help="quote by Smith's rule, which is exact, or by the paper's DDS (default: smith)",
    )
    add = parser.add_argument_group("the network").add_argument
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
            agreement=arguments.agreement,
            transcript=arguments.transcript,
            tls_cert=arguments.tls_cert,
            tls_key=arguments.tls_key,
            max_rate=arguments.max_rate,
            on_deal=partial(_report, arguments.output),
            tell=tell,
        )
    return 0


def _report(paths: list[str], deal: "Commitment") -> None:
    from negsched.report.negotiation import print_commitment, save_commitment

    save_each(paths, partial(save_commitment, deal))
    with suppress(OSError, SystemExit):  # Rich exits on a closed pipe, and the server has to carry on.
        print_commitment(deal)

"""The command line. Each command's module adds its arguments and imports the rest only when it runs."""

import argparse
import os
import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module

from negsched import __version__
from negsched.errors import InputError, NegschedError, under_command
from negsched.runtime import clock

_COMMANDS = (
    "app",
    "solve",
    "replan",
    "tradeoff",
    "check",
    "serve",
    "negotiate",
    "generate",
    "gap",
    "verify",
    "reproduce",
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Exit status: 0 done, 1 a plan failed its check or a run failed, 2 bad input."""
    arguments = _parser().parse_args(argv)
    clock.on_compile[:] = [_announce_compilation]
    under_command.set()
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except NegschedError as error:
        print(f"negsched: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("negsched: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader has seen enough. Python's last flush must not complain about it.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    finally:
        under_command.clear()
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="negsched",
        description="Find the schedule, and the payment, that leaves a manufacturer and its distributor "
        "better off, with a proof of how far from optimal it can be.",
        epilog="Start with `negsched app`. `negsched COMMAND --help` lists the options.",
    )
    parser.add_argument("-V", "--version", action="version", version=f"negsched {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in _COMMANDS:
        import_module(f"negsched.cli.{name}").add_parser(commands)
    return parser


@cache
def _announce_compilation() -> None:
    print(
        "negsched: compiling for this machine. Each part is compiled once; it takes up to about half a "
        "minute and does not count against the time limit.",
        file=sys.stderr,
    )

"""The public names and flags are those in promises.txt. Run this module to print the current list."""

import argparse
import inspect
from pathlib import Path

import pytest

import negsched
from negsched.cli import _parser
from tests.output.results import deal

PROMISES = Path(__file__).with_name("promises.txt")
CONSTRUCTED = (negsched.Instance, negsched.PaperSettings, negsched.Shop)
INTERNAL = {"negsched.negotiate(show=)"}
OUTCOME = "status cost manufacturer_cost distributor_cost lower_bound gap schedule"
ATTRIBUTES = {
    "": f"""{OUTCOME} baseline deal compensation saving proposal history instance method share seed seconds
        interrupted details format to_dict""",
    "baseline": OUTCOME,
    "instance": """job manufacturer_time distributor_time due weight manufacturer_rate distributor_rate
        time_unit with_rates extra source notes""",
}


def library():
    """Yield each name and each argument, with its position if it may be given by position."""
    for module in (negsched, negsched.verify):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path
            if inspect.isfunction(value) or value in CONSTRUCTED:
                for place, each in enumerate(inspect.signature(value).parameters.values(), 1):
                    by_position = each.kind is each.POSITIONAL_OR_KEYWORD
                    optional = "" if each.default is each.empty else "="
                    yield f"{path}({each.name}{optional})" + f" at {place}" * by_position


def command_line(parser):
    """Yield each command, flag and choice."""
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from command_line(command)
        elif not isinstance(action, argparse._HelpAction):
            for flag in action.option_strings or [action.metavar or action.dest.upper()]:
                yield f"{parser.prog} {flag}"
                yield from (f"{parser.prog} {flag} {choice}" for choice in action.choices or ())


def surface():
    return {*library(), *command_line(_parser())} - INTERNAL


def test_no_promise_is_broken():
    assert set(PROMISES.read_text().splitlines()) - surface() == set()


def test_nothing_becomes_public_by_accident():
    assert surface() - set(PROMISES.read_text().splitlines()) == set()


@pytest.mark.parametrize("part", ATTRIBUTES)
def test_a_result_has_its_documented_attributes(part):
    value = getattr(deal(), part) if part else deal()
    assert set(ATTRIBUTES[part].split()) <= set(dir(value))


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")

"""The options of the paper's methods, for every command that runs them."""

import argparse
from dataclasses import fields
from typing import Any

from negsched.model.paper_settings import ESTIMATES, REPAIRS, RESIZINGS, STOP_RULES, PaperSettings


def add_paper_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "the paper's methods (cce, gga, pso, aco)", "The defaults are the paper's; see docs/paper.md."
    )
    add = group.add_argument
    add("--as-published", action="store_true", help="run the paper's pipeline with no repair")
    add(
        "--repair",
        dest="repairs",
        action="extend",
        type=lambda text: text.split(","),
        metavar="NAME",
        help=f"make only this repair: {', '.join(REPAIRS)}; may be repeated (default: all three)",
    )
    add("--stop", choices=STOP_RULES, help="after 50 generations without gain, or only at the time limit")
    add("--xi", metavar="X", help="the factor of the distributor's estimate (default: 1)")
    add("--estimate", choices=ESTIMATES, help="whose time --xi multiplies (default: distributor)")
    add("--populations", type=int, metavar="M", help="how many populations compete (default: 2)")
    add("--population-size", type=_sizes, metavar="N[,N...]", help="their starting size (default: 50)")
    add("--capacity", type=int, metavar="K", help="each one's room (default: the total starting size)")
    add("--growth", type=float, metavar="X", help="the growth rate is K/N + X (default: 2)")
    add("--resize", choices=RESIZINGS, help="how the populations take their new sizes (default: in-turn)")
    add("--crossover-rate", type=float, metavar="P", help="per pair of parents (default: 0.7)")
    add("--mutation-rate", type=float, metavar="P", help="per child (default: 0.3)")
    add("--selection-pressure", type=float, metavar="X", help="from 1 to 2 (default: 2)")
    add("--elite", type=int, metavar="N", help="best members that survive a generation (default: 1)")
    add(
        "--no-merge-split",
        dest="merge_split",
        action="store_const",
        const=False,
        help="let populations die out",
    )


def paper_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return `solve`'s keywords `as_published` and `settings`; the latter is None if no option was given."""
    values = {field.name: getattr(arguments, field.name) for field in fields(PaperSettings)}
    given = {name: value for name, value in values.items() if value is not None}
    if isinstance(given.get("population_size"), tuple):
        given.setdefault("populations", len(given["population_size"]))
    return {"as_published": arguments.as_published, "settings": PaperSettings(**given) if given else None}


def _sizes(text: str) -> int | tuple[int, ...]:
    try:
        sizes = tuple(int(part) for part in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, or several with commas") from None
    return sizes[0] if len(sizes) == 1 else sizes

"""The options of `--method mip`."""

import argparse
import sys
from typing import TYPE_CHECKING

from negsched.errors import InputError

if TYPE_CHECKING:
    from negsched.model.instance import Instance


def add_model_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the mixed-integer model", "See docs/solver-models.md.")
    group.add_argument(
        "--solver",
        metavar="NAME",
        help="for --method mip: a solver that Pyomo knows, such as glpk, cbc or gurobi (default: highs)",
    )
    group.add_argument("--export-model", metavar="FILE", help="save the model as .lp or .mps before solving")


def export_if_asked(instance: "Instance", arguments: argparse.Namespace) -> None:
    if arguments.export_model is None:
        return
    from negsched.files.atomic import check_writable
    from negsched.solving.export import export_model

    if arguments.budget is not None:
        raise InputError("--export-model cannot honour --budget")
    check_writable(arguments.export_model, [arguments.orders])
    priced = instance.with_rates(arguments.manufacturer_rate, arguments.distributor_rate)
    export_model(priced, arguments.export_model)
    print(f"Saved {arguments.export_model}", file=sys.stderr)

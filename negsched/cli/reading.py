"""The options of every command that reads an order book."""

import argparse
import sys
from typing import Any

from negsched.errors import InputError

_FIRMS = ("manufacturer", "distributor")
_PASSED_ON = (
    *("sheet", "start", "time_unit", "date_order", "decimal", "encoding", "orlib", "orlib_jobs"),
    *("shop", "country", "time_zone", "no_pause", "baseline"),
    *(f"{firm}_{setting}" for firm in _FIRMS for setting in ("hours", "machines")),
)


def add_reading_options(parser: argparse.ArgumentParser, *, one_firm: bool = False) -> None:
    _add_shop_options(parser.add_argument_group("the shop"))
    group = parser.add_argument_group("reading the order book")
    group.add_argument(
        "--start",
        metavar="DATETIME",
        help="when work starts, such as 2027-01-13T08:00; needed when due dates are dates",
    )
    group.add_argument(
        "--time-unit",
        choices=("seconds", "minutes", "hours", "days"),
        help="the unit of plain numbers, of costs per unit of time, and of the results",
    )
    group.add_argument("--sheet", metavar="NAME", help="the workbook's sheet, by name or number")
    group.add_argument(
        "--column",
        action="append",
        metavar="FIELD=HEADER",
        help="take job, manufacturer_time, distributor_time, due, weight, release_time, holding_cost, "
        "transport_lag, fixed_penalty, penalty_cap or distributor_name from the column with this "
        "header or number, such as due='Ship by', or from a sum such as 2+3; repeat as needed",
    )
    group.add_argument(
        "--unit",
        action="append",
        metavar="FIELD=UNIT",
        help="what a column's numbers count, whatever the file says: minutes, 8h, min/piece, h.mm, EUR/day, "
        "rank (1 is the most urgent) or plain (as they stand); repeat as needed",
    )
    group.add_argument(
        "--date-order",
        choices=("dmy", "mdy", "ymd"),
        help="whether 03/04/2027 is 3 April (dmy) or 4 March (mdy)",
    )
    group.add_argument(
        "--decimal",
        choices=("point", "comma"),
        help="the decimal mark: 1,250 is 1250 (point) or 1.25 (comma)",
    )
    group.add_argument("--encoding", metavar="NAME", help="a text file's encoding, such as cp1252 or gb18030")
    if one_firm:
        return
    group.add_argument(
        "--orlib",
        type=int,
        metavar="N",
        help="read instance N, from 1, of an OR-Library weighted tardiness file",
    )
    group.add_argument(
        "--orlib-jobs",
        type=int,
        metavar="N",
        help="jobs per instance in that file, if it does not hold 125 instances",
    )


def _add_shop_options(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add(
        "--shop", metavar="FILE", help="a TOML file of settings, rates and reading options; flags override it"
    )
    for firm, example in zip(_FIRMS, ("Mo-Fr 06:00-22:00", "Mo-Sa 08:00-18:00; PH off"), strict=True):
        add(f"--{firm}-hours", metavar="TEXT", help=f"when it works, such as '{example}'; needs --start")
    add("--country", metavar="CODE", help="whose public holidays PH stands for, such as DE")
    add("--time-zone", metavar="NAME", help="of the hours and of dates without one, such as Europe/Berlin")
    add(
        "--no-pause",
        action="append",
        choices=_FIRMS,
        help="that firm's jobs must fit inside one stretch of open time; repeat for both",
    )
    for firm, machines in zip(_FIRMS, ("lines", "vans at each distributor"), strict=True):
        add(f"--{firm}-machines", type=int, metavar="N", help=f"identical {machines} (default: 1)")
    add(
        "--baseline",
        metavar="own|listed|due|PLAN",
        help="the manufacturer's order without a deal: the best for itself (default), the rows' order, "
        "earliest due date first, or a saved plan's",
    )


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords for `read` or `read_firm`."""
    options = {name: getattr(arguments, name, None) for name in _PASSED_ON}
    for flag, example in (
        ("column", "FIELD=HEADER, such as due='Ship by'"),
        ("unit", "FIELD=UNIT, such as due=days"),
    ):
        options[f"{flag}s"] = _by_field(flag, getattr(arguments, flag, None) or [], example) or None
    return {name: value for name, value in options.items() if value is not None}


def add_save_shop_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--save-shop", metavar="FILE", help="save the shop, the rates and the reading options, for --shop"
    )


def save_shop_if_asked(arguments: argparse.Namespace) -> None:
    if (path := arguments.save_shop) is None:
        return
    from negsched.files.atomic import check_writable
    from negsched.files.orders.writing import save_shop

    if not path.lower().endswith(".toml"):
        raise InputError(f"cannot write {path}: a shop file's name must end in .toml")
    check_writable(path, [arguments.orders])
    settings = {
        key: value for key, value in reading_options(arguments).items() if not key.startswith("orlib")
    }
    save_shop(path, **settings, **{f"{firm}_rate": getattr(arguments, f"{firm}_rate") for firm in _FIRMS})
    print(f"Saved {path}", file=sys.stderr)


def _by_field(flag: str, pairs: list[str], example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for pair in pairs:
        field, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"--{flag} takes {example}, not {pair!r}")
        if found.setdefault(field.strip(), value) != value:
            raise InputError(f"--{flag} names two {flag}s for {field}")
    return found

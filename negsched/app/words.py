"""The page's names for fields and settings, and the command's messages told in them."""

import re
import shlex

from negsched.app.orders import SETTINGS_NAME
from negsched.report.figures import printable

FIELD_NAMES = {
    "job": "Job name",
    "manufacturer_time": "Time to make",
    "distributor_time": "Time to dispatch",
    "due": "Due",
    "weight": "Penalty for lateness",
    "release_time": "Earliest start",
    "holding_cost": "Holding cost",
    "transport_lag": "Transport time",
    "fixed_penalty": "One-off penalty",
    "penalty_cap": "Largest penalty",
    "distributor_name": "Distributor",
}
CHOICE_NAMES = {
    "dmy": "day first",
    "mdy": "month first",
    "ymd": "year first",
    "point": "decimal point",
    "comma": "decimal comma",
    "plain": "plain numbers",
    "rank": "a rank, 1 is most urgent",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1252": "Western",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "h.mm": "hours.minutes",
    "min/piece": "minutes per piece",
    "h/piece": "hours per piece",
    "s/piece": "seconds per piece",
}
_SETTING_NAMES = {
    "manufacturer_hours": "the manufacturer's hours",
    "distributor_hours": "the distributor's hours",
    "manufacturer_rate": "the manufacturer's rate",
    "distributor_rate": "the distributor's rate",
    "manufacturer_machines": "the number of lines",
    "distributor_machines": "the number of vans",
    "no_pause": "the rule that jobs cannot pause",
    "date_order": "the order of day and month",
    "time_unit": "the unit of time",
    "time_zone": "the time zone",
    "decimal": "the decimal mark",
    "now": "“Now”",
}
_TERM = re.compile(
    r"""--(?P<kind>unit|column)\ (?P<field>\w+)=(?P<choice>(?:'[^']*'|"'")+|(?:[^\s,;)]*[^\s,;).])?)
    | --(?:date-order|decimal|time-unit)\ (?P<value>dmy|mdy|ymd|point|comma|seconds|minutes|hours|days)\b
    | --(?P<flag>[a-z][-a-z]+)
    | (?<!\w)'[^'\n]*'
    | \b(?P<key>[a-z]+_[a-z]+)\b(?![-.]\w)""",
    re.VERBOSE,
)
_FOR_THE_COMMAND = re.compile(
    r",? (?:as in|or) --start \d\S*\d|\. For an OR-Library file.*| \(--[-a-z]+\)|Say which to take with.*"
    r"|; --\w+-rate scales them"
    r"|[;:] (?:say what the numbers count|add them up|give --time-unit|say with --time-unit|if that is the)"
    r".*?(?= \(and \d|\.?$)",
    re.MULTILINE,
)
"""Advice that the control beside the message replaces."""
_IN_THE_SHOP = re.compile(r"with --\w+-(?:rate|hours)(?: and --\w+-hours)?")


def choice_name(choice: object) -> str:
    return CHOICE_NAMES.get(str(choice), printable(str(choice)))


def in_words(message: object) -> str:
    """Name the page's controls where a message names flags. The user's own text, in quotes, stays."""
    text = _FOR_THE_COMMAND.sub("", str(message).removeprefix(f"{SETTINGS_NAME}: "))
    text = _TERM.sub(_term, _IN_THE_SHOP.sub("under Shop", text)).rstrip()
    names_a_file = "." in text.partition(" ")[0]
    return "\n".join(map(printable, (text if names_a_file else text[:1].upper() + text[1:]).split("\n")))


def _term(found: re.Match[str]) -> str:
    if found["kind"]:
        choice = "".join(shlex.split(found["choice"]))
        if found["kind"] == "unit":
            return f"“{choice_name(choice)}”"
        field = FIELD_NAMES.get(found["field"], found["field"])
        return f"column “{choice}” as “{field}”" if choice else f"no column for “{field}”"
    if found["value"]:
        return f"“{choice_name(found['value'])}”"
    if flag := found["flag"]:
        return _SETTING_NAMES.get(flag.replace("-", "_"), f"the {flag.replace('-', ' ')}")
    key = found["key"]
    return f"“{FIELD_NAMES[key]}”" if key in FIELD_NAMES else _SETTING_NAMES.get(key, found[0])

"""From the names that users give methods, such as ``cce-published+xi=1.3``, to what is run."""

import ast
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

from negsched.errors import InputError
from negsched.model.options import METHODS
from negsched.model.paper_settings import PAPER_METHODS, REPAIRS, PaperSettings
from negsched.verify.study.heuristic_code import code_by_name, code_of
from negsched.verify.study.task import REFERENCE, StopRule, StudyMethod

MethodLike = str | Callable[..., Any]
PUBLISHED = "-published"
_SETTINGS = tuple(each.name for each in fields(PaperSettings) if each.name != "repairs")
_SWITCHES = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}
_HANG_WITHOUT_LIMIT = 600.0


def parse_methods(
    methods: MethodLike | Iterable[MethodLike] | Mapping[str, MethodLike], stop: StopRule
) -> list[StudyMethod]:
    """Take names (in a list, or with commas between), functions, or a mapping from labels to either."""
    if isinstance(methods, Mapping):
        parsed = [replace(parse_method(each, stop), label=str(label)) for label, each in methods.items()]
    else:
        listed = _between_commas(methods) if isinstance(methods, str) else methods
        several = listed if isinstance(listed, Iterable) else [listed]
        parsed = [parse_method(each, stop) for each in several if each != ""]
    labels = [method.label for method in parsed]
    if not labels:
        raise InputError("name at least one method")
    for label in labels:
        if labels.count(label) > 1 or label == REFERENCE:
            raise InputError(f"two methods are called {label}")
    return parsed


def parse_method(method: MethodLike, stop: StopRule) -> StudyMethod:
    if callable(method):
        label = getattr(getattr(method, "func", method), "__name__", type(method).__name__)
        return StudyMethod(label, "heuristic", _with_timeout(stop, users=True), code=code_of(method))
    if not isinstance(method, str):
        raise InputError(f"a method is a name or a function, not {method!r}")
    label = method.strip()
    if ":" in label:
        function, *pairs = re.split(r"\+(?=[^\W\d][\w-]*=)", label)
        if "+" in function.rpartition(":")[2]:
            raise InputError(f"method {label}: after + comes a parameter as NAME=VALUE")
        timed, code = _with_timeout(stop, users=True), code_by_name(function)
        return StudyMethod(label, "heuristic", timed, settings=_parameters(label, pairs), code=code)
    head, *options = label.split("+")
    name = head.removesuffix(PUBLISHED)
    if name not in METHODS or (head != name and name not in PAPER_METHODS):
        known = ", ".join([*METHODS, *(each + PUBLISHED for each in PAPER_METHODS)])
        raise InputError(f"unknown method {head!r}; use one of {known}, or your own as module:function")
    if options and name not in PAPER_METHODS:
        raise InputError(f"method {label}: only {', '.join(PAPER_METHODS)} take settings")
    try:
        settings = _settings(options, head != name)
    except InputError as error:
        raise InputError(f"method {label}: {error}") from None
    return StudyMethod(label, name, _with_timeout(stop, users=False), head != name, settings)


def repair_ladder(method: StudyMethod) -> list[str]:
    """Name a published method, and what it becomes with each further repair."""
    settings = [f"{name}={value}" for name, value in method.settings.items()]
    steps = ["+".join([method.name + PUBLISHED, *settings, *REPAIRS[:count]]) for count in (1, 2)]
    return [method.label, *steps, "+".join([method.name, *settings])]


def _between_commas(text: str) -> list[str]:
    """A comma inside brackets belongs to a parameter's value."""
    names: list[str] = []
    for piece in text.split(","):
        if names and sum(map(names[-1].count, "([{")) > sum(map(names[-1].count, ")]}")):
            names[-1] += f",{piece}"
        else:
            names.append(piece)
    return names


def _parameters(label: str, pairs: list[str]) -> dict[str, Any]:
    """Read each value as Python would, or else as text."""
    parameters: dict[str, Any] = {}
    for written, _, text in (pair.partition("=") for pair in pairs):
        if (name := written.replace("-", "_")) in (*parameters, "seed", "rng"):
            raise InputError(f"method {label}: {name} is given twice, or is the study's to give")
        parameters[name] = {"true": True, "false": False}.get(text, text)
        with suppress(ValueError, SyntaxError, TypeError, RecursionError):
            parameters[name] = ast.literal_eval(text)
    return parameters


def _settings(options: list[str], published: bool) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for option in options:
        name, equals, value = option.partition("=")
        if option in REPAIRS and published:
            settings["repairs"] = [*settings.get("repairs", ()), option]
        elif option in REPAIRS:
            raise InputError(f"it has every repair already; add {option} to the {PUBLISHED} variant")
        elif equals and name.replace("-", "_") in _SETTINGS:
            settings[name.replace("-", "_")] = _value(name.replace("-", "_"), value)
        else:
            raise InputError(
                f"after + comes a repair ({', '.join(REPAIRS)}) or SETTING=VALUE for one of "
                f"{', '.join(_SETTINGS)}, not {option!r}"
            )
    PaperSettings(**settings)
    return settings


def _value(name: str, text: str) -> Any:
    if isinstance(getattr(PaperSettings, name), bool):
        if text.lower() not in _SWITCHES:
            raise InputError(f"{name} is on or off, not {text!r}")
        return _SWITCHES[text.lower()]
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


def _with_timeout(stop: StopRule, users: bool) -> StopRule:
    """Our own methods keep to their limits, so they are given longer before they count as hung."""
    if stop.timeout is not None:
        return stop
    if stop.time_limit is None:
        return replace(stop, timeout=_HANG_WITHOUT_LIMIT if users else None)
    return replace(stop, timeout=2 * stop.time_limit + (5 if users else 60))

"""Today's order book under the settings of a saved plan, which apply wherever nothing else is said."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

from negsched.errors import InputError
from negsched.files.orders import read
from negsched.files.orders.options import Settings
from negsched.files.saved_plan.saved import SavedPlan
from negsched.files.shop_file import FILE_KEYS, SHOP_KEYS, read_shop_file
from negsched.files.tables import load
from negsched.files.tables.table import field_setting, setting
from negsched.model.instance import RATES, Instance

_BY_FIELD = ("columns", "units")


def read_book(
    source: str, plan: SavedPlan, options: Mapping[str, Any], reader: Callable[..., Instance] = read
) -> tuple[Instance, dict[str, Any]]:
    """Read a book with the keywords `options`. Also return what they, a shop file and the book state.

    Of the rates only the shop file's count as stated: a plan may have been solved at others than its book's.
    """
    stated: dict[str, Any] = {}
    if source.lower().endswith(".json") and "orlib" not in options:
        own = load(source, encoding=options.get("encoding"))[0].settings
        inner = own.get("shop")
        stated = {**(inner if isinstance(inner, Mapping) else {}), **own} | dict.fromkeys(RATES)
    stated |= read_shop_file(options["shop"]) if "shop" in options else {}
    stated = {name: value for name, value in (stated | dict(options)).items() if value is not None}
    saved = {name: plan.settings.get(name) for name in ("start", "time_unit")} | plan.shop.to_dict()
    keywords = {name: value for name, value in saved.items() if name not in stated} | dict(options)
    if keywords.pop("distributors", None) and "shop" not in options:
        keywords["shop"] = replace(plan.shop, **{name: stated[name] for name in SHOP_KEYS if name in stated})
    said = _saved_reading(plan, stated)
    keywords |= said | {key: said[key] | keywords.get(key, {}) for key in _BY_FIELD if key in said}
    try:
        book = reader(source, **keywords)
    except InputError as error:
        if said:
            raise InputError(f"{error}\n{_told(said)}", *error.questions) from None
        raise
    book.notes += (_told(said),) * bool(said)
    return book, stated


def _saved_reading(plan: SavedPlan, stated: Mapping[str, Any]) -> dict[str, Any]:
    """Return the plan's reading options that nothing replaces."""
    saved = plan.settings.get("reading", {})
    if not isinstance(saved, dict) or saved.keys() - set(FILE_KEYS):
        raise plan.error(f"reading: it must be an object with any of {', '.join(FILE_KEYS)}")
    try:
        saved = Settings(None, saved).reading()
    except InputError as error:
        raise plan.error(f"reading: {error}") from None
    given = Settings(None, {key: stated.get(key) for key in _BY_FIELD})
    said = {key: value for key, value in saved.items() if key not in stated}
    for key in _BY_FIELD:
        # A field that is taken from another column leaves its old unit behind.
        moved = {
            name
            for name, at in given.by_field("columns").items()
            if saved.get("columns", {}).get(name, ()) != at
        }
        replaced = {*given.by_field(key), *moved}
        said[key] = {name: each for name, each in saved.get(key, {}).items() if name not in replaced}
    return {key: value for key, value in said.items() if value}


def _told(said: Mapping[str, Any]) -> str:
    flags = [field_setting(key, *pair) for key in _BY_FIELD for pair in said.get(key, {}).items()]
    flags += [setting(key, value) for key, value in said.items() if key not in _BY_FIELD]
    return f"The book is read as the plan's was, with {' '.join(flags)}; give others to replace them."


def under_saved_settings(instance: Instance, plan: SavedPlan, stated: Collection[str] = ()) -> Instance:
    """Give a book the plan's rates, and whatever else it leaves at a default that is not `stated`."""
    if instance.calendar is None and (calendar := plan.calendar):
        instance = instance._replaced(
            start=calendar.start, time_unit=instance.time_unit or calendar.time_unit
        )
    own = {*instance.shop.to_dict(), *stated}
    if saved := {name: getattr(plan.shop, name) for name in plan.shop.to_dict() if name not in own}:
        instance = instance._replaced(shop=replace(instance.shop, **saved))
    return instance.with_rates(*map(plan.settings.get, RATES))

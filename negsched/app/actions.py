"""What each control on the page does, by the name in its `data-do`."""

import json
from collections.abc import Callable
from fractions import Fraction
from typing import cast

from negsched.app import curve, questions, replanning, selection, shop_form
from negsched.app.fields import Fields
from negsched.app.orders import LAYOUT_KEYS, Orders, Upload, sample
from negsched.app.records import Notice
from negsched.app.workspace import Workspace
from negsched.errors import InputError
from negsched.files.tables import read_bytes
from negsched.files.tables.table import MAX_COLUMNS
from negsched.model.instance import COLUMNS
from negsched.model.options import SPLITS, Split

VIEWS = {"orders": "Orders", "shop": "Shop", "plan": "Plan", "replan": "Re-plan"}
SECONDS = {2: "2 s", 10: "10 s", 30: "30 s", 60: "1 min", 300: "5 min"}


def take_file(space: Workspace, role: str, name: str, data: bytes) -> None:
    file = Upload.named(name, data)
    read_bytes(file.stream())  # Refuses one that is too large before anything is replaced.
    if role == "ahead":
        orders = Orders()
        orders.open_shop(file)
        space.orders = orders
    elif role == "shop" or file.name.lower().endswith(".toml"):
        space.orders.open_shop(file)
        space.notice = Notice(f"The settings are now those of {file.name}.")
        if role == "orders":
            space.plan_if_clear()
    elif role == "standing":
        replanning.open_standing(space, file)
    elif role == "today":
        space.take(file)
    elif role == "baseline":
        space.orders.baseline_plan = file.as_plan()
        space.orders.change(baseline=file.name)
    else:
        space.open(file)


def _sample(space: Workspace, sent: Fields) -> None:
    space.orders, space.share = Orders(), 0
    space.orders.open_shop(sample("week.toml"))
    space.open(sample("week.csv"))
    space.orders.is_sample = space.orders.is_reviewed = True


def _view(space: Workspace, sent: Fields) -> None:
    space.look.view = sent.one_of("value", VIEWS)
    space.orders.is_reviewed |= space.look.view == "orders"


def _reviewed(space: Workspace, sent: Fields) -> None:
    space.orders.is_reviewed = True


def _start_later(space: Workspace, sent: Fields) -> None:
    if start := space.orders.later_start:
        space.orders.change(start=start)
        space.solve()


def _answer(space: Workspace, sent: Fields) -> None:
    """A listed choice comes as JSON, since it may be a number or none. What is typed comes as it is."""
    keyword, choice = sent["keyword"], sent["value"]
    if keyword == "start":
        space.orders.change(start=sent.moment())
        return
    try:
        choice = json.loads(sent["choice"]) if sent["choice"] else choice
    except (ValueError, RecursionError):
        raise InputError("that is not one of the choices") from None
    questions.answer(space.orders, keyword, sent["field"], choice)


def _assign(space: Workspace, sent: Fields) -> None:
    questions.assign(space.orders, sent.whole("column", 1, MAX_COLUMNS), sent.one_of("value", ("", *COLUMNS)))


def _share(space: Workspace, sent: Fields) -> None:
    space.share = Fraction(sent.number(most=100), 100) if sent["value"] else 0


def _split(space: Workspace, sent: Fields) -> None:
    space.split = cast(Split, sent.one_of("value", SPLITS))


def _rate_figure(space: Workspace, sent: Fields) -> None:
    key = sent.one_of("key", ("worth", "interest", "space"))
    space.look.rate_figures[key] = sent.number() if sent["value"] else 0


def _seconds(space: Workspace, sent: Fields) -> None:
    space.seconds = sent.whole("value", 1, max(SECONDS))


def _undo(space: Workspace, sent: Fields) -> None:
    space.settled()
    if space.steps[1:]:
        space.undone.append(space.steps.pop())


def _redo(space: Workspace, sent: Fields) -> None:
    space.settled()
    if space.undone:
        space.steps.append(space.undone.pop())


ACTIONS: dict[str, Callable[[Workspace, Fields], None]] = {
    "sample": _sample,
    "view": _view,
    "reviewed": _reviewed,
    "start_later": _start_later,
    "answer": _answer,
    "assign": _assign,
    "forget": lambda space, sent: space.orders.change(**dict.fromkeys(LAYOUT_KEYS)),
    "shop": lambda space, sent: shop_form.set_shop(space.orders, sent),
    "firm": lambda space, sent: shop_form.set_firm(space.orders, sent),
    "share": _share,
    "rate_figure": _rate_figure,
    "seconds": _seconds,
    "solve": lambda space, sent: space.solve(space.carry_on),
    "replanning": replanning.set_form,
    "replan": replanning.replan,
    "split": _split,
    "stop": lambda space, sent: space.stop(),
    "trace": curve.trace,
    "point": curve.choose,
    "undo": _undo,
    "redo": _redo,
    "look": selection.look,
    "select": selection.select,
    "move": selection.move,
    "nothing": lambda space, sent: None,
}

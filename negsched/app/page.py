"""The page as it now stands, drawn from the workspace."""

import shlex
from functools import cache
from importlib import import_module
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader

from negsched.app import questions, shop_form
from negsched.app.actions import SECONDS, VIEWS
from negsched.app.curve import curve_values
from negsched.app.downloads import FORMS, shop_file_name
from negsched.app.orders import Orders, sample
from negsched.app.plan_view import plan_values
from negsched.app.replanning import replan_values
from negsched.app.week import DAYS
from negsched.app.words import FIELD_NAMES, choice_name, in_words
from negsched.app.workspace import Workspace
from negsched.files.numerals import amount, numeral
from negsched.files.orders.vocabulary import REQUIRED
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.numbers import exact
from negsched.model.options import BASELINES
from negsched.report.figures import Money, counted, printable
from negsched.report.html import environment
from negsched.report.moments import day_text
from negsched.report.premises import read_back
from negsched.version import VERSION

_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "cp949", "gb18030", "big5")


@cache
def _environment() -> Environment:
    folders = ChoiceLoader([PackageLoader("negsched.app"), PackageLoader("negsched.report")])
    return environment().overlay(loader=folders)


def render(template: str, /, **values: object) -> str:
    return _environment().get_template(template).render(values)


def page_html(space: Workspace, chart_key: str | None, in_a_hurry: bool = False) -> str:
    """The chart is left out if the browser already shows the one with this key."""
    orders = space.orders
    view = space.look.view if orders.file or space.look.view == "replan" else "welcome"
    values: dict[str, Any] = {
        "orders": orders,
        "settings": orders.in_force,
        "problem": orders.error and in_words(orders.error),
        "controls": questions.controls(orders),
        "notes": questions.notes(orders),
        "read_back": orders.book and read_back(orders.book),
        "time_units": SECONDS_PER_UNIT,
        "zones": shop_form.time_zones,
    }
    if view == "plan":
        values |= plan_values(space, chart_key, in_a_hurry) | curve_values(space)
    elif view == "shop":
        values |= _shop_values(space)
    elif view != "welcome":
        values |= _orders_values(orders) | (replan_values(space) if view == "replan" else {})
    return render(
        "page.html",
        space=space,
        look=space.look,
        view=view,
        views=VIEWS,
        forms=FORMS,
        seconds=SECONDS,
        version=VERSION,
        counted=counted,
        printable=printable,
        day_text=day_text,
        typed=lambda number: "" if number is None else numeral(exact(number)),
        **values,
    )


def _orders_values(orders: Orders) -> dict[str, Any]:
    return {
        "reading": orders.reading,
        "fields": FIELD_NAMES,
        "encodings": _ENCODINGS,
        "required": REQUIRED,
        "unit_choices": lambda field: list(questions.unit_choices(field)),
        "choice_name": choice_name,
    }


def _shop_values(space: Workspace) -> dict[str, Any]:
    orders, book = space.orders, space.orders.last_book
    assert orders.file is not None
    unit, named = orders.in_force.get("time_unit"), book.distributors if book else ()
    command = ["negsched", "solve", orders.file.name, "--shop", shop_file_name(space)]
    command += ["--split", space.split] * (space.split != "shapley")
    return {
        "firms": [shop_form.FirmForm(orders, side) for side in ("manufacturer", "distributor")],
        "named": [shop_form.FirmForm(orders, "distributor", name) for name in named],
        "days": DAYS,
        "countries": shop_form.countries(),
        "unit": unit.removesuffix("s") if unit else "unit of time",
        "baselines": BASELINES,
        "money": Money.fitting([], book),
        "holds_costs": book is not None and "holding_cost" in book.features,
        "suggested": shop_form.suggested_rate(space.look.rate_figures, unit),
        "command": shlex.join(command + ["--share", amount(space.share)] * bool(space.share)),
    }


def warm_up() -> None:
    """Load what a first plan needs while the planner looks for a file."""
    orders = Orders()
    orders.open_shop(sample("week.toml"))
    orders.open(sample("week.csv"))
    for module in ("openpyxl", "negsched.solving.solve", "negsched.solving.tuned"):
        import_module(module)
    for template in ("gantt.html", "costs.html"):
        environment().get_template(template)
    for template in ("plan_view.html", "schedule.html"):
        _environment().get_template(template)
    if orders.book:
        orders.book.problem.deliveries(orders.book.problem.shortest_first())

"""The one Jinja2 environment: every page is a template in `templates/`, and every value in it is escaped."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined


@cache
def environment() -> Environment:
    return Environment(
        loader=PackageLoader("negsched.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )


def render(template: str, /, **values: object) -> str:
    """Fill a template. Markup that the package itself drew goes in through the `safe` filter."""
    return environment().get_template(template).render(values)

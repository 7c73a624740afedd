"""Users' text on its way into the page."""

import html

from negsched.report.figures import printable


def escaped(text: str) -> str:
    return html.escape(printable(text))

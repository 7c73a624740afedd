"""The page, and its curve as a fragment that other pages can show."""

import math

from negsched.report.html import render
from negsched.report.premises import cost_rules
from negsched.report.tradeoff import wording
from negsched.report.tradeoff.chart import panels
from negsched.report.wording import book_line
from negsched.solving.tradeoff.result import TRADEOFF_FORMAT, Tradeoff
from negsched.version import VERSION


def curve_html(tradeoff: Tradeoff, chosen: int | None = None) -> str:
    """Return the chart and the tables, with the point of this index marked, or else the best deal.

    The page needs `curve.css`, and `curve.js` to follow the pointer. Marks and rows have `data-point`.
    """
    baseline, *rows = wording.rows(tradeoff)
    return render(
        "curve.html",
        panels=panels(tradeoff),
        headings=wording.headings(tradeoff),
        baseline=baseline,
        rows=rows,
        spans=_spans(tradeoff),
        chosen=wording.best_deal(tradeoff) if chosen is None else chosen,
        currency=wording.money_for(tradeoff).currency,
        alone_headings=wording.ALONE_HEADINGS,
        alone=wording.alone_rows(tradeoff),
    )


def tradeoff_page(tradeoff: Tradeoff) -> str:
    book = book_line(tradeoff.instance)
    return render(
        "tradeoff.html",
        title=f"What each payment buys: {book}",
        book=book,
        version=VERSION,
        format=TRADEOFF_FORMAT,
        headline=wording.headline(tradeoff),
        certainty=wording.certainty(tradeoff),
        curve=curve_html(tradeoff),
        remarks=[*wording.remarks(tradeoff), cost_rules(tradeoff.instance), *tradeoff.instance.notes],
        run_line=wording.run_line(tradeoff),
    )


def _spans(tradeoff: Tradeoff) -> list[tuple[float, float] | None]:
    """Place each point's rates on one logarithmic scale from 0 to 1."""
    turns = [math.log(rate) for point in tradeoff.points for rate in point.rates or () if rate] or [0.0]
    low, high = min(turns) - 1, max(turns) + 1
    return [
        point.rates
        and (
            (math.log(point.rates.least) - low) / (high - low) if point.rates.least else 0.0,
            (math.log(point.rates.most) - low) / (high - low) if point.rates.most else 1.0,
        )
        for point in tradeoff.points
    ]

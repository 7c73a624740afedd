"""What all charts share: their look, and their way into a file."""

import io
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from negsched.report.figures import printable
from negsched.report.study.document import StudyChart

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^Dv<P>X"
_DASHES = ("-", "--", "-.")
_WIDER_FONTS = ("Noto Sans CJK SC", "Microsoft YaHei", "PingFang SC", "Arial Unicode MS")
_STAMPS = {"png": "Software", "svg": "Date", "pdf": "CreationDate"}
_LOOK: Any = {
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e3e7ec",
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "text.parse_math": False,
}


def svg(chart: StudyChart) -> str:
    """Return an element to put in a page."""
    text = picture([chart], "svg").decode()
    text = re.sub(r"<metadata>.*?</metadata>", "", text[text.index("<svg") :], flags=re.DOTALL)
    return re.sub(r' xmlns(:xlink)?="[^"]*"', "", text, count=2)


def picture(charts: Sequence[StudyChart], form: str, dpi: int = 200) -> bytes:
    """Return a "png", "svg" or "pdf" file. Several charts stand one under another, each with its title."""
    from matplotlib import font_manager, style
    from matplotlib.figure import Figure

    installed = {font.name for font in font_manager.fontManager.ttflist}
    fonts = ["DejaVu Sans", *(name for name in _WIDER_FONTS if name in installed), "sans-serif"]
    look = _LOOK | {"svg.hashsalt": charts[0].name} | ({} if form == "svg" else {"font.family": fonts})
    with style.context(["default", look]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        width, height = charts[0].size
        figure = Figure(figsize=(width, height * len(charts)), layout="constrained")
        if len(charts) == 1:
            charts[0].draw(figure)
        else:
            for chart, panel in zip(charts, figure.subfigures(len(charts), squeeze=False).flat, strict=True):
                chart.draw(panel)
                panel.axes[0].set_title(chart.title, loc="left", weight="bold")
        figure.savefig(file := io.BytesIO(), format=form, dpi=dpi, metadata={_STAMPS[form]: None})
    return file.getvalue()


def line_style(place: int, markers: bool = True) -> dict[str, Any]:
    """Give the series at `place` the same look in every chart."""
    look = {
        "color": COLOURS[place % len(COLOURS)],
        "linestyle": _DASHES[place // len(COLOURS) % len(_DASHES)],
    }
    return look | {"marker": _MARKERS[place % len(_MARKERS)]} if markers else look


def legend(figure: Any, lines: Mapping[str, Any], place: str = "outside right upper") -> None:
    if lines:
        labels = [printable(label if len(label) <= 44 else f"{label[:20]}…{label[-23:]}") for label in lines]
        columns = 1 if "right" in place else len(lines)
        figure.legend(list(lines.values()), labels, loc=place, ncols=columns)


def gap_axis(axes: Any, which: str, gaps: Sequence[float]) -> None:
    """Scale an axis of percentages so that 0, 0.1% and 100% can all be seen."""
    axis, top = getattr(axes, f"{which}axis"), max(gaps, default=0)
    if top > 2:
        getattr(axes, f"set_{which}scale")("symlog", linthresh=0.1, linscale=0.6)
        axes.set(**{f"{which}lim": (-0.02, top * 1.5)})
    else:
        axes.set(**{f"{which}lim": (-0.04 * (top or 1), 1.1 * (top or 1))})
    axis.set_major_formatter(lambda value, _: f"{value:,g}%")


def log_axis(axes: Any, ticks: Sequence[float] = ()) -> None:
    """Make the horizontal axis logarithmic, with plain numbers."""
    from matplotlib.ticker import LogLocator, NullFormatter

    axes.set_xscale("log")
    low, high = axes.get_xlim()
    if 0 < len(ticks) <= 12:
        axes.set_xticks(ticks)
        axes.minorticks_off()
    elif high < 100 * low:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:,g}")
    axes.xaxis.set_minor_formatter(NullFormatter())


def say_empty(axes: Any, text: str = "No run found a feasible plan") -> None:
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color="#525d6d")
    axes.set(xticks=[], yticks=[])

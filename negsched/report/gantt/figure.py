"""The Gantt chart as a Matplotlib figure, and as PNG or SVG."""

import io
import textwrap
import warnings
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from negsched.errors import InputError
from negsched.model.result import Result
from negsched.report.figures import Money, clipped, printable
from negsched.report.gantt.axis import axis_title, ticks
from negsched.report.gantt.canvas import MUTED, Canvas
from negsched.report.gantt.labels import label, shift_fits
from negsched.report.gantt.layout import CAP, LOOKS, MARKS, STRIP, Band, Chart, Look, lay_out
from negsched.report.story import Story, plan_story

# Lengths are in the page's pixels.
_INCH, _WIDTH, _LEFT, _RIGHT, _MARGIN, _BOTTOM, _TITLE = 96, 1280, 170, 72, 20, 100, 32
_LENGTH = _WIDTH - _LEFT - _RIGHT
_EDGE = (_MARGIN - _LEFT) / _LENGTH
_LETTER, _HAIR = 6.4, 0.7 / _LENGTH
_TALLEST = 2_400
"""A chart that would be taller leaves the baseline out."""
_MOST_KEYS = 9
_MOST_DOTS = 30_000
_PIN = MARKS["pin"].fill
_STROKES: dict[str, dict[str, Any]] = {
    "pin": {"marker": "o", "markersize": 3.5, "ls": ""},
    "pause": {"linewidth": 1.4, "dashes": (1.6, 1.1)},
    "release": {"marker": "|", "markersize": 6.5, "ls": "", "markeredgewidth": 1.1},
    "transport": {"linewidth": 2},
    "now": {"linewidth": 1.4},
    "frozen": {"linewidth": 1, "dashes": (3, 2)},
    "moved": {"linewidth": 3},
    "new": {"linewidth": 3},
}


class _NotebookFigure(Figure):
    """A figure that a notebook shows without pyplot, which would keep it alive and show it twice."""

    def _repr_png_(self) -> bytes:
        return picture(self, "png", dots_per_inch=100)


def gantt(result: Result) -> Figure:
    """Return both firms' schedules, before and after, as a Matplotlib figure that shows in a notebook."""
    if not isinstance(result, Result):
        raise InputError(f"gantt needs the result of negsched.solve, not {type(result).__name__}")
    return story_figure(plan_story(result))


def story_figure(story: Story) -> Figure:
    chart, small = lay_out(story), [story.certainty, *story.changes, *story.remarks, *story.cautions]
    if _depth(chart) > _TALLEST:
        chart = lay_out(story, with_baseline=False)
    headline = textwrap.wrap(printable(story.headline), 125)
    notes = textwrap.wrap(printable(" ".join(small)), 175)
    top, depth = _MARGIN + 22 * len(headline) + 16 * len(notes), _depth(chart)
    height = top + depth + _BOTTOM
    figure = _NotebookFigure(figsize=(_WIDTH / _INCH, height / _INCH), facecolor="white")
    figure.set_layout_engine("none")
    axes = figure.add_axes((_LEFT / _WIDTH, _BOTTOM / height, _LENGTH / _WIDTH, depth / height))
    axes.set(xlim=(0, chart.horizon), ylim=(depth, 0), yticks=[], facecolor="white")
    canvas = Canvas(axes, chart.horizon)
    canvas.write(_EDGE, 14 - top, "\n".join(headline), size=12, va="top")
    canvas.write(_EDGE, -16 * len(notes), "\n".join(notes), size=9, color=MUTED, va="top")
    down = 0
    for title, bands in chart.panels.items():
        canvas.write(_EDGE, down + _TITLE / 2, title, size=11, weight="bold")
        down += _TITLE
        for band in bands:
            _draw_strips(canvas, band, down)
            _draw_names(canvas, chart, band, down + STRIP * bool(band.releases), story.money)
            _draw_lanes(canvas, chart, band, down + STRIP * bool(band.releases))
            _draw_changes(canvas, chart, band, down + STRIP * bool(band.releases))
            down += _band_depth(band)
    _draw_axis(canvas, story)
    keys = [_key(name, look) for name, look in chart.legend.items()]
    columns = len(keys) if len(keys) <= _MOST_KEYS else (len(keys) + 1) // 2
    figure.legend(
        handles=keys, loc="lower center", ncols=columns, frameon=False, fontsize=8.5, columnspacing=1.2
    )
    return figure


def picture(figure: Figure, form: str, dots_per_inch: int = 150) -> bytes:
    """Render as "png" or "svg". In SVG, text stays text and is drawn with the viewer's fonts."""
    file, dots = io.BytesIO(), min(dots_per_inch, _MOST_DOTS / figure.get_figheight())
    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "negsched"}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(file, format=form, dpi=dots, metadata={"Date": None} if form == "svg" else {})
    return file.getvalue()


def _band_depth(band: Band) -> int:
    return band.height + 4 * bool(band.load.stage) + STRIP * (bool(band.releases) + bool(band.transport))


def _depth(chart: Chart) -> int:
    return _TITLE * len(chart.panels) + sum(map(_band_depth, chart.bands))


def _draw_names(canvas: Canvas, chart: Chart, band: Band, top: float, money: Money) -> None:
    load = band.load
    canvas.write(_EDGE, top + 8, clipped(load.name, 18), size=9.5)
    late = (", " if band.height < 50 else "\n") + f"{load.late_jobs:,} late" if load.stage else ""
    canvas.write(_EDGE, top + 17, f"cost {money(load.cost)}{late}", size=7.5, color=MUTED, va="top")
    for machine in range(band.machines) if load.firm.machines > 1 else ():
        down = top + machine * band.pitch + chart.bar_height / 2
        canvas.write(-5 / _LENGTH, down, str(machine + 1), size=7.5, color=MUTED, ha="right")


def _draw_strips(canvas: Canvas, band: Band, top: float) -> None:
    if band.releases:
        canvas.write(_EDGE, top + STRIP / 2, "Releases", size=7.5, color=MUTED)
        shares = [mark.left for mark in band.releases]
        canvas.line(shares, [top + 10] * len(shares), color=MARKS["release"].fill, **_STROKES["release"])
    if band.transport:
        top += _band_depth(band) - STRIP
        canvas.write(_EDGE, top + STRIP / 2 - 1, "Transport", size=7.5, color=MUTED)
        journeys = ((mark.left, mark.left + mark.width, top + 3.5 * mark.row) for mark in band.transport)
        canvas.boxes(journeys, 2.5, facecolor=MARKS["transport"].fill)


def _draw_lanes(canvas: Canvas, chart: Chart, band: Band, top: float) -> None:
    height, bars = chart.bar_height, [(bar, top + bar.machine * band.pitch) for bar in band.bars]
    few = sorted(bar.width for bar in band.bars)[len(bars) // 2] * _LENGTH >= 4
    for name, look in LOOKS.items():
        boxes = [(bar.left, bar.left + max(bar.width, _HAIR), down) for bar, down in bars if bar.look == name]
        canvas.boxes(boxes, height, facecolor=look.fill, edgecolor="white", linewidth=0.7 * few, snap=few)
        if name == "late":
            canvas.boxes(boxes, height, fill=False, hatch="////", edgecolor=_PIN, alpha=0.4)
    shades = ((left, right, top) for left, right in band.closed if (right - left) * _LENGTH >= 2)
    canvas.boxes(shades, band.height, facecolor=MARKS["closed"].fill)
    pauses = ((a, b, top + down, top + down) for a, b, down in chart.pauses(band) if (b - a) * _LENGTH >= 2)
    canvas.strokes(pauses, color=MARKS["pause"].fill, **_STROKES["pause"])
    pins = [(at, at, top + foot, top + tip) for at, foot, tip in chart.pins(band)]
    canvas.strokes(pins, color=_PIN, linewidth=1.1 if few else 0.4)
    if few and pins:
        canvas.line([pin[0] for pin in pins], [pin[3] for pin in pins], color=_PIN, **_STROKES["pin"])
    for bar, down in bars:
        (middle, width), look = bar.longest, LOOKS[bar.look]
        fitted = label(
            band.load.schedule.instance.job[bar.jobs[0]], width * _LENGTH / _LETTER, height / _LETTER
        )
        if fitted and len(bar.jobs) == 1:
            plate = {"facecolor": look.fill, "linewidth": 0, "pad": 0.8} if bar.look == "late" else None
            style = {"size": 7.5, "color": look.ink, "ha": "center", "rotation": 90 * fitted[1]}
            canvas.write(middle, down + height / 2, fitted[0], bbox=plate, **style)


def _draw_changes(canvas: Canvas, chart: Chart, band: Band, top: float) -> None:
    caps, names = (
        [(cap, top + cap.machine * band.pitch) for cap in band.caps],
        band.load.schedule.instance.job,
    )
    for name in dict.fromkeys(cap.look for cap in band.caps):
        boxes = ((cap.left, cap.left + max(cap.width, _HAIR), down) for cap, down in caps if cap.look == name)
        canvas.boxes(boxes, CAP, facecolor=(LOOKS | MARKS)[name].fill)
    plate = {"facecolor": "white", "linewidth": 0, "pad": 0.4, "alpha": 0.85}
    for cap, down in caps:
        if shift_fits(cap.shift, names[cap.job], cap.width * _LENGTH / _LETTER, chart.bar_height / _LETTER):
            style = {"size": 6.5, "color": MARKS["moved"].fill, "ha": "center", "bbox": plate}
            canvas.write(cap.left + cap.width / 2, down + CAP + 6, cap.shift, **style)
    for name, at in chart.moments.items():
        canvas.line([at, at], [top - 3, top + band.height], color=MARKS[name].fill, **_STROKES[name])


def _draw_axis(canvas: Canvas, story: Story) -> None:
    axes, marks = canvas.axes, ticks(story.instance, canvas.horizon, 10)
    side = "left" if story.instance.calendar else "center"
    axes.set_xticks([share * canvas.horizon for share, _ in marks], [text for _, text in marks], ha=side)
    axes.tick_params(colors=MUTED, labelsize=8.5)
    axes.set_xlabel(axis_title(story.instance), color=MUTED, size=9)
    axes.grid(axis="x", color="#e3e7ed")
    axes.set_axisbelow(True)
    axes.spines[["left", "right", "top"]].set_visible(False)
    axes.spines["bottom"].set_color(MUTED)


def _key(name: str, look: Look) -> Patch | Line2D:
    if name in _STROKES:
        return Line2D([], [], color=look.fill, label=look.meaning, **_STROKES[name])
    hatch = "////" * (name == "late")
    return Patch(facecolor=look.fill, edgecolor=_PIN, linewidth=0, hatch=hatch, label=look.meaning)

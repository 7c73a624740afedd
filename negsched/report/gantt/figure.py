"""The Gantt chart as a Matplotlib figure, and as PNG or SVG."""

import io
import textwrap
import warnings
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from negsched.errors import InputError
from negsched.model.result import Result
from negsched.report.figures import money, printable
from negsched.report.gantt.axis import axis_title, ticks
from negsched.report.gantt.layout import LATE_MARK, LOOKS, PENALTY_MEANING, Bar, Chart, Lane, label, lay_out
from negsched.report.story import Story, plan_story

# Lengths are in inches, and so is the vertical axis, which runs downwards.
_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 12.0, 1.5, 0.45, 1.0, 0.95
_TITLE, _BAR, _GAP, _STEM = 0.34, 0.62, 0.07, 0.42
_LETTER = 0.066
_INK, _MUTED = "#17212f", "#5b6676"
_FEW_BARS = 120
_CHINESE_FONTS = (
    "Noto Sans CJK SC",
    "Noto Sans CJK JP",
    "Noto Sans SC",
    "Source Han Sans SC",
    "Microsoft YaHei",
    "PingFang SC",
    "Hiragino Sans GB",
    "WenQuanYi Micro Hei",
    "WenQuanYi Zen Hei",
    "SimHei",
    "Droid Sans Fallback",
    "Arial Unicode MS",
)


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
    chart = lay_out(story)
    depth = sum(_TITLE + sum(map(_lane_depth, lanes)) for lanes in chart.panels.values())
    height = _TOP + depth + _BOTTOM
    figure = _NotebookFigure(figsize=(_WIDTH, height), facecolor="white")
    figure.set_layout_engine("none")
    axes = figure.add_axes((_LEFT / _WIDTH, _BOTTOM / height, 1 - (_LEFT + _RIGHT) / _WIDTH, depth / height))
    axes.set(xlim=(0, chart.horizon), ylim=(depth, 0), yticks=[], facecolor="white")
    headline = textwrap.fill(printable(story.headline), 115)
    _write(axes, -_LEFT + 0.2, -_TOP + 0.15, headline, size=12, va="top")
    below = -_TOP + 0.42 + 0.2 * headline.count("\n")
    _write(axes, -_LEFT + 0.2, below, story.certainty, size=9.5, color=_MUTED, va="top")
    top = 0.0
    for title, lanes in chart.panels.items():
        _write(axes, -_LEFT + 0.2, top + _TITLE / 2, title, size=11, weight="bold")
        top += _TITLE
        for lane in lanes:
            _draw_lane(axes, lane, top, chart.horizon)
            top += _lane_depth(lane)
    _draw_axis(axes, story, chart)
    _draw_legend(figure, chart)
    return figure


def picture(figure: Figure, form: str, dots_per_inch: int = 150) -> bytes:
    """Render as "png" or "svg". In SVG, text stays text and is drawn with the viewer's fonts."""
    file = io.BytesIO()
    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "negsched"}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(file, format=form, dpi=dots_per_inch, metadata={"Date": None} if form == "svg" else {})
    return file.getvalue()


def _lane_depth(lane: Lane) -> float:
    return _BAR + _GAP + _STEM * lane.schedule.has_due_dates


def _draw_lane(axes: Axes, lane: Lane, top: float, horizon: float) -> None:
    schedule, bottom, few = lane.schedule, top + _BAR, len(lane.bars) <= _FEW_BARS
    _write(axes, -_LEFT + 0.2, top + _BAR * 0.35, schedule.firm.capitalize(), size=9.5)
    _write(axes, -_LEFT + 0.2, top + _BAR * 0.68, f"cost {money(schedule.cost)}", size=8, color=_MUTED)
    for name, look in LOOKS.items():
        # One path for all the bars: hatching is slow to draw, and is drawn once per path.
        outline = _outline([bar for bar in lane.bars if bar.look == name], top, horizon)
        axes.add_artist(PathPatch(outline, facecolor=look.fill, linewidth=0, snap=few))
        if name == "late":
            hatching = PathPatch(
                outline, fill=False, hatch="////", edgecolor=LATE_MARK, linewidth=0, alpha=0.4
            )
            axes.add_artist(hatching)
    if few:
        axes.vlines([bar.left * horizon for bar in lane.bars], top, bottom, colors="white", linewidths=0.9)
    late = [bar for bar in lane.bars if bar.look == "late"]
    middles = [(bar.left + bar.width / 2) * horizon for bar in late]
    tips = [bottom + 0.06 + (_STEM - 0.1) * bar.penalty for bar in late]
    axes.vlines(middles, bottom, tips, colors=LATE_MARK, linewidths=1.2 if few else 0.5)
    axes.plot(middles, tips, "o", color=LATE_MARK, markersize=4 if few else 1, clip_on=False)
    length = _WIDTH - _LEFT - _RIGHT
    for bar in lane.bars:
        fitted = label(schedule.instance.job[bar.jobs[0]], bar.width * length / _LETTER, _BAR / _LETTER)
        if fitted and len(bar.jobs) == 1:
            look = LOOKS[bar.look]
            plate = {"facecolor": look.fill, "linewidth": 0, "pad": 0.8} if bar.look == "late" else None
            style = {
                "size": 7.5,
                "color": look.ink,
                "ha": "center",
                "rotation": 90 * fitted[1],
                "bbox": plate,
            }
            _write(axes, (bar.left + bar.width / 2) * length, top + _BAR / 2, fitted[0], **style)


def _outline(bars: list[Bar], top: float, horizon: float) -> Path:
    corners = ((0, top), (1, top), (1, top + _BAR), (0, top + _BAR))
    boxes = [[((bar.left + side * bar.width) * horizon, down) for side, down in corners] for bar in bars]
    return Path.make_compound_path_from_polys(np.array(boxes).reshape(-1, 4, 2))


def _draw_axis(axes: Axes, story: Story, chart: Chart) -> None:
    marks = ticks(story.instance, chart.horizon, 10)
    axes.set_xticks([share * chart.horizon for share, _ in marks], [text for _, text in marks])
    axes.tick_params(colors=_MUTED, labelsize=8.5)
    axes.set_xlabel(axis_title(story.instance), color=_MUTED, size=9)
    axes.grid(axis="x", color="#e3e7ed")
    axes.set_axisbelow(True)
    axes.spines[["left", "right", "top"]].set_visible(False)
    axes.spines["bottom"].set_color(_MUTED)


def _draw_legend(figure: Figure, chart: Chart) -> None:
    keys: list[Patch | Line2D] = [
        Patch(
            facecolor=LOOKS[name].fill,
            edgecolor=LATE_MARK,
            linewidth=0,
            hatch="////" * (name == "late"),
            label=LOOKS[name].meaning,
        )
        for name in chart.looks
    ]
    if "late" in chart.looks:
        keys.append(Line2D([], [], color=LATE_MARK, marker="o", markersize=4, ls="", label=PENALTY_MEANING))
    figure.legend(
        handles=keys, loc="lower center", ncols=len(keys), frameon=False, fontsize=9, labelcolor=_INK
    )


def _write(axes: Axes, across: float, down: float, text: str, **style: Any) -> None:
    """Place text in inches from the axes' top left corner. A dollar sign in it starts no formula."""
    style = {"color": _INK, "va": "center", "parse_math": False, "usetex": False, **style}
    share = across / (_WIDTH - _LEFT - _RIGHT)
    fonts = ["DejaVu Sans", *(() if text.isascii() else _chinese_font()), "sans-serif"]
    axes.text(share, down, text, transform=axes.get_yaxis_transform(), family=fonts, **style)


@cache
def _chinese_font() -> list[str]:
    installed = {font.name for font in fontManager.ttflist if font.weight in (400, "normal", "regular")}
    return [name for name in _CHINESE_FONTS if name in installed][:1]

"""Matplotlib's axes as a sheet to draw on: shares of the time axis across, and pixels downwards."""

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import fontManager
from matplotlib.patches import PathPatch
from matplotlib.path import Path

INK, MUTED = "#17212f", "#5b6676"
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


class Canvas(NamedTuple):
    axes: Axes
    horizon: float

    def write(self, share: float, down: float, text: str, **style: Any) -> None:
        """A dollar sign in the text starts no formula."""
        style = {"color": INK, "va": "center", "parse_math": False, "usetex": False, **style}
        fonts = ["DejaVu Sans", *(() if text.isascii() else _chinese_font()), "sans-serif"]
        self.axes.text(share, down, text, transform=self.axes.get_yaxis_transform(), family=fonts, **style)

    def boxes(self, boxes: Iterable[tuple[float, float, float]], height: float, **style: Any) -> None:
        """Draw boxes, each given by left, right and top, as one path: hatching is drawn once per path."""
        left, right, top = np.array(list(boxes), float).reshape(-1, 3).T
        if len(left):
            across = np.stack([left, right, right, left], 1) * self.horizon
            down = np.stack([top, top, top + height, top + height], 1)
            outline = Path.make_compound_path_from_polys(np.stack([across, down], 2))
            self.axes.add_artist(PathPatch(outline, **{"linewidth": 0, "snap": False, **style}))

    def line(self, shares: Iterable[float], downs: Iterable[float], **style: Any) -> None:
        self.axes.plot(np.array(list(shares), float) * self.horizon, list(downs), **style)

    def strokes(self, strokes: Iterable[tuple[float, float, float, float]], **style: Any) -> None:
        """Draw straight lines, each given by its two places across and its two places down."""
        ends = np.array(list(strokes), float).reshape(-1, 2, 2)
        if len(ends):
            broken = np.concatenate([ends, np.full((len(ends), 2, 1), np.nan)], 2)
            self.line(broken[:, 0].ravel(), broken[:, 1].ravel(), solid_capstyle="butt", **style)


@cache
def _chinese_font() -> list[str]:
    installed = {font.name for font in fontManager.ttflist if font.weight in (400, "normal", "regular")}
    return [name for name in _CHINESE_FONTS if name in installed][:1]

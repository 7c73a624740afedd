"""The Gantt chart for a page: `gantt.html`, with `gantt.css` and `gantt.js`, and nothing else of the report.

Places are percentages, so zooming only widens the drawing. Each bar has its job's number in `data-job`, its
firm's index in `data-firm` and its machine in `data-machine`, all from 0; the root has `data-horizon`, the
length of the axis in the book's unit. The script listens on the document, so a page may swap the chart.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from negsched.files.numerals import extra_text
from negsched.report.changes import change_in_words
from negsched.report.figures import clipped, printable
from negsched.report.firms import places
from negsched.report.gantt.axis import axis_title, ticks
from negsched.report.gantt.labels import label, shift_fits
from negsched.report.gantt.layout import CAP, LOOKS, MARKS, MOST_BARS, STRIP, Band, Bar, Cap, Chart, lay_out
from negsched.report.html import render
from negsched.report.moments import column_text
from negsched.report.story import Story

_WIDTH = 960
"""Pixels. gantt.css keeps the drawing at least this wide."""
_LETTER = 6.6
_ZOOMS = (1, 4, 16, 64)
_ROOMY_BAR, _NARROWEST_OUTLINED = 30, 3
_TALLEST_PANEL = 520
_MOST_EXTRA_COLUMNS = 4
_MOST_LIVE_DETAILS = 300
_Stretch = tuple[float, ...]


class Zoom(NamedTuple):
    """One of the zooms, and the shares of the axis between which jobs are drawn."""

    zoom: int = 1
    left: float = 0
    right: float = 1
    with_baseline: bool = False
    room: int = _WIDTH
    """The pixels that the axis is sure to have, before zooming."""


def chart_html(story: Story, live: Zoom | None = None) -> str:
    """With `live`, draw only that view, and name a large book's jobs without their details.

    That is several times quicker, for a page that asks again after each change.
    """
    chart = lay_out(story, live.with_baseline, MOST_BARS * live.zoom) if live else lay_out(story)
    room = live.room if live else _WIDTH
    widths = sorted(room * bar.longest[1] for band in chart.bands for bar in band.bars if bar.width)
    narrow, usual = (widths[len(widths) // part] if widths else _WIDTH for part in (10, 2))
    zooms = [zoom for zoom in _ZOOMS if zoom == 1 or narrow * zoom / 4 < _ROOMY_BAR]
    legend = chart.legend
    if live:
        panels = {
            name: [band.within(live.left, live.right) for band in bands]
            for name, bands in chart.panels.items()
        }
        chart, zooms = replace(chart, panels=panels), [live.zoom]
    marks = {zoom: ticks(story.instance, chart.horizon, 10 * zoom * room // _WIDTH) for zoom in zooms}
    hours = list(dict.fromkeys(band.load.firm.hours for band in chart.bands if band.closed))
    closed = {band.load.firm.hours: band.closed for band in chart.bands}
    return render(
        "gantt.html",
        chart=chart,
        legend=legend,
        money=story.money,
        looks=LOOKS | MARKS,
        strip=STRIP,
        zooms=zooms,
        outlined=[zoom for zoom in zooms if usual * zoom >= _NARROWEST_OUTLINED],
        instant=2 / _WIDTH / zooms[-1],
        tall=sum(band.height for band in chart.bands) > _TALLEST_PANEL * len(chart.panels),
        crowded=len(story.instance) > MOST_BARS * zooms[0],
        axis_title=axis_title(story.instance),
        ticks=marks,
        hours=hours,
        closures=sum(len(closed[each]) for each in hours),
        shades=[_visible(closed[each], zooms) for each in hours],
        visible=lambda spans: _visible(spans, zooms),
        details=lambda band: (
            _names(band) if live and len(story.instance) > _MOST_LIVE_DETAILS else _details(story, band)
        ),
        labels=lambda band: _labels(chart, band, zooms, room),
        cap_height=CAP,
        shifts=lambda band: _shifts(chart, band, zooms),
    )


def _visible(closed: Sequence[_Stretch], zooms: Iterable[int]) -> dict[int, list[_Stretch]]:
    """Sort closures by the zoom from which they show. Those under two pixels would only blur the bars."""
    shown: dict[int, list[_Stretch]] = {zoom: [] for zoom in zooms}
    for span in closed:
        if zoom := next((zoom for zoom in shown if (span[1] - span[0]) * _WIDTH * zoom >= 2), 0):
            shown[zoom].append(span)
    return shown


def _labels(chart: Chart, band: Band, zooms: list[int], room: int) -> Iterator[tuple[Bar, float, str, str]]:
    """Yield each bar's texts, with their place and the classes of the zooms at which they fit."""
    names = band.load.schedule.instance.job
    for bar in band.bars:
        if bar.width * room * zooms[-1] < _LETTER:
            continue
        (middle, width), classes = bar.longest, dict[tuple[str, bool], str]()
        for zoom in zooms if len(bar.jobs) == 1 else ():
            if fitted := label(names[bar.jobs[0]], width * room * zoom / _LETTER, chart.bar_height / _LETTER):
                classes[fitted] = f"{classes.get(fitted, 'upright' * fitted[1])} z{zoom}"
        for (text, _), shown in classes.items():
            yield bar, middle, text, shown


def _shifts(chart: Chart, band: Band, zooms: list[int]) -> Iterator[tuple[Cap, str]]:
    names, height = band.load.schedule.instance.job, chart.bar_height / _LETTER
    for cap in band.caps:
        room = cap.width * _WIDTH / _LETTER
        if shown := [
            f"z{zoom}" for zoom in zooms if shift_fits(cap.shift, names[cap.job], room * zoom, height)
        ]:
            yield cap, " ".join(shown)


def _names(band: Band) -> Iterator[tuple[Bar, str]]:
    names = band.load.schedule.instance.job
    return ((bar, printable(names[bar.jobs[0]])) for bar in band.bars)


def _details(story: Story, band: Band) -> Iterator[tuple[Bar, str]]:
    """Yield each bar with its lines for hovering."""
    load, schedule, book, money = band.load, band.load.schedule, story.instance, story.money
    firsts = [bar.jobs[0] for bar in band.bars]
    starts = column_text(schedule, "start", firsts)
    ends = column_text(schedule, "end", [bar.jobs[-1] for bar in band.bars])
    shown = {"due": load.stage, "tardiness": load.stage}
    shown |= {"release_time": bool(band.releases), "arrival": bool(band.transport)}
    texts = {column: column_text(schedule, column, firsts) for column, wanted in shown.items() if wanted}
    extra = list(book.extra.items())[: _MOST_EXTRA_COLUMNS if len(book) <= MOST_BARS else 1]
    place, unit = places(schedule), f" {book.time_unit}" if book.time_unit else ""
    machines = [load.machine_name(machine) for machine in range(band.machines)]
    cost_unit = schedule.cost_unit
    for number, (bar, job) in enumerate(zip(band.bars, firsts, strict=True)):
        lines = [book.job[job], f"{machines[bar.machine]}, no. {place[job]:,}"]
        lines.append(f"{starts[number]} to {ends[number]}" + ", paused while closed" * (len(bar.worked) > 1))
        late = bar.look == "late"
        penalty = money(sum(schedule.job_cost[each] for each in bar.jobs) * cost_unit) if late else ""
        if len(bar.jobs) > 1:
            lines[0] += f" and {len(bar.jobs) - 1:,} more"
            lines += [
                f"{sum(schedule.tardiness[each] > 0 for each in bar.jobs):,} late, penalty {penalty}"
            ] * late
        else:
            if schedule.changes:
                lines.append(change_in_words(schedule, job))
            if load.stage:
                verdict = (
                    f"late by {texts['tardiness'][number]}{unit}, penalty {penalty}" if late else "on time"
                )
                lines.append(f"Due {texts['due'][number]}: {verdict}")
            for column, word in (("release_time", "Released"), ("arrival", "Reaches the distributor")):
                if column in texts:
                    lines.append(f"{word} {texts[column][number]}")
            lines += [
                f"{name}: {clipped(text, 200)}" for name, cells in extra if (text := extra_text(cells[job]))
            ]
        yield bar, "\n".join(map(printable, lines))

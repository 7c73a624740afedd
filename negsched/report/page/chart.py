"""The Gantt chart as inline SVG. Places are percentages, so zooming only widens the drawing."""

from collections.abc import Iterator

from negsched.files.numerals import extra_text
from negsched.report.figures import amounts, column_text, money
from negsched.report.gantt.axis import axis_title, ticks
from negsched.report.gantt.layout import (
    LATE_MARK,
    LOOKS,
    MOST_BARS,
    PENALTY_MEANING,
    Bar,
    Chart,
    Lane,
    label,
    lay_out,
)
from negsched.report.page.markup import escaped
from negsched.report.story import Story

# Lengths are in pixels. report.css keeps the drawing at least _WIDTH wide.
_WIDTH, _TITLE, _BAR, _GAP, _STEM, _AXIS = 900, 30, 60, 6, 40, 26
_LETTER = 6.6
_ZOOMS = (1, 4, 16, 64)
_NARROWEST_OUTLINED = 6
_MOST_EXTRA_COLUMNS = 4
_HATCH = (
    '<defs><pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" '
    f'patternTransform="rotate(45)"><rect width="6" height="6" fill="{LOOKS["late"].fill}"/>'
    f'<rect width="1.6" height="6" fill="{LATE_MARK}" opacity=".55"/></pattern></defs>'
)


def chart_section(story: Story) -> str:
    chart, size = lay_out(story), len(story.instance)
    zooms = [zoom for zoom in _ZOOMS if zoom == 1 or zoom * 3 <= size]
    names, drawing, top = [], [], 0
    for title, lanes in chart.panels.items():
        names.append(f'<h3 style="height:{_TITLE}px">{title}</h3>')
        top += _TITLE
        for lane in lanes:
            depth = _BAR + _GAP + _STEM * lane.schedule.has_due_dates
            names.append(_lane_name(lane, depth))
            drawing.append(
                f'<g class="lane" transform="translate(0 {top})">{"".join(_lane(lane, zooms))}</g>'
            )
            top += depth
    buttons = "".join(
        f'<button type="button" value="{zoom}" aria-pressed="{str(zoom == 1).lower()}">{zoom}×</button>'
        for zoom in zooms
    )
    controls = f'<div class="controls zoom" hidden>Zoom {buttons}</div>' if len(zooms) > 1 else ""
    crowded = "<li>Jobs too short to tell apart share a bar</li>" if size > MOST_BARS else ""
    outlined = next(
        (zoom for zoom in zooms if _WIDTH * zoom >= _NARROWEST_OUTLINED * min(size, MOST_BARS)), 0
    )
    return f"""<section id="schedules">
<div class="heading"><h2>Schedules</h2>{controls}</div>
<div class="gantt outlined-from-{outlined}" data-zoom="1">
<div class="names">{"".join(names)}<p class="axis-title">{axis_title(story.instance)}</p></div>
<div class="scroller"><svg height="{top + _AXIS}" role="img" aria-label="Gantt chart">
{_HATCH}{"".join(_axis(story, chart, zooms, top))}
{"".join(drawing)}</svg></div></div>
<ul class="legend">{"".join(_legend(chart))}{crowded}</ul>
</section>"""


def chart_style() -> str:
    """Return the rules that follow from the chart's colours and zooms."""
    rules = [f".{name}{{--fill:{look.fill};--label:{look.ink}}}" for name, look in LOOKS.items()]
    rules.append(f":root{{--late:{LATE_MARK}}}")
    for zoom in _ZOOMS:
        outlined = ",".join(f".outlined-from-{each}" for each in _ZOOMS if each <= zoom)
        rules.append(f'[data-zoom="{zoom}"]{{--zoom:{zoom}}}[data-zoom="{zoom}"] .z{zoom}{{display:inline}}')
        rules.append(f':is({outlined})[data-zoom="{zoom}"]{{--outline:1px;--dot:3px}}')
    return "\n".join(rules)


def _lane_name(lane: Lane, depth: int) -> str:
    schedule = lane.schedule
    late = f"<small>{schedule.late_jobs:,} late</small>" if schedule.has_due_dates else ""
    cost = f"<small>cost {money(schedule.cost)}</small>"
    return f'<p style="height:{depth}px">{schedule.firm.capitalize()}{cost}{late}</p>'


def _lane(lane: Lane, zooms: list[int]) -> Iterator[str]:
    yield f'<rect class="track" width="100%" height="{_BAR}"/>'
    for bar, details in zip(lane.bars, _details(lane), strict=True):
        job = f' data-job="{bar.jobs[0]}"' if len(bar.jobs) == 1 else ""
        width = max(bar.width, 0.25 / _WIDTH / zooms[-1]) if bar.width else 2 / _WIDTH / zooms[-1]
        place = f'x="{bar.left:.4%}" width="{width:.4%}" height="{_BAR}"'
        yield f'<rect class="bar {bar.look}"{job} {place}><title>{details}</title></rect>\n'
    for bar in lane.bars:
        middle = f"{bar.left + bar.width / 2:.4%}"
        if bar.look == "late":
            tip = f"{_BAR + 5 + (_STEM - 8) * bar.penalty:.1f}"
            yield f'<line class="stem" x1="{middle}" x2="{middle}" y1="{_BAR}" y2="{tip}"/>'
            yield f'<circle class="dot" cx="{middle}" cy="{tip}" r="2"/>'
        if len(bar.jobs) == 1:
            yield from _labels(lane.schedule.instance.job[bar.jobs[0]], bar, middle, zooms)


def _labels(name: str, bar: Bar, middle: str, zooms: list[int]) -> Iterator[str]:
    shown_at: dict[tuple[str, bool], str] = {}
    for zoom in zooms:
        if fitted := label(name, bar.width * _WIDTH * zoom / _LETTER, _BAR / _LETTER):
            shown_at[fitted] = f"{shown_at.get(fitted, '')} z{zoom}"
    for (text, upright), classes in shown_at.items():
        classes = f"label {bar.look}{' upright' * upright}{classes}"
        yield f'<text class="{classes}" x="{middle}" y="{_BAR // 2}">{escaped(text)}</text>'


def _details(lane: Lane) -> Iterator[str]:
    """Yield each bar's lines for hovering."""
    schedule, instance = lane.schedule, lane.schedule.instance
    firsts = [bar.jobs[0] for bar in lane.bars]
    starts, ends = (
        column_text(schedule, "start", firsts),
        column_text(schedule, "end", [bar.jobs[-1] for bar in lane.bars]),
    )
    dues, lates = (column_text(schedule, column, firsts) for column in ("due", "tardiness"))
    costs = amounts(
        [sum(schedule.job_cost[job] for job in bar.jobs) for bar in lane.bars], schedule.cost_unit
    )
    extra = list(instance.extra.items())[:_MOST_EXTRA_COLUMNS]
    unit = f" {instance.time_unit}" if instance.time_unit else ""
    for bar, job, start, end, due, late, cost in zip(
        lane.bars, firsts, starts, ends, dues, lates, costs, strict=True
    ):
        lines = [
            instance.job[job],
            f"{schedule.firm.capitalize()}, no. {schedule.position[job]:,}: {start} to {end}",
        ]
        if len(bar.jobs) > 1:
            lines[0] += f" and {len(bar.jobs) - 1:,} more"
            if schedule.has_due_dates:
                lines.append(
                    f"{sum(schedule.tardiness[each] > 0 for each in bar.jobs):,} late, penalty {cost}"
                )
        else:
            if schedule.has_due_dates:
                lines.append(
                    f"Due {due}: " + ("on time" if late == "0" else f"late by {late}{unit}, penalty {cost}")
                )
            lines += [f"{name}: {text[:200]}" for name, values in extra if (text := extra_text(values[job]))]
        yield "\n".join(map(escaped, lines))


def _axis(story: Story, chart: Chart, zooms: list[int], depth: int) -> Iterator[str]:
    for zoom in zooms:
        yield f'<g class="ticks z{zoom}">'
        for share, text in ticks(story.instance, chart.horizon, 9 * zoom):
            anchor = "start" if share * zoom < 0.045 else "end" if (1 - share) * zoom < 0.045 else "middle"
            yield f'<line x1="{share:.4%}" x2="{share:.4%}" y1="{_TITLE - 8}" y2="{depth + 4}"/>'
            yield f'<text x="{share:.4%}" y="{depth + 18}" text-anchor="{anchor}">{text}</text>'
        yield "</g>"


def _legend(chart: Chart) -> Iterator[str]:
    for name in chart.looks:
        yield f'<li><i class="key {name}"></i>{LOOKS[name].meaning}</li>'
    if "late" in chart.looks:
        yield f'<li><i class="key pin"></i>{PENALTY_MEANING} (longer is dearer)</li>'

"""The page as a whole: the deal, the chart, the costs, the jobs."""

from fractions import Fraction
from importlib.resources import files

from negsched import __version__
from negsched.files.numerals import amount
from negsched.model.numbers import exact
from negsched.model.result import PLAN_FORMAT
from negsched.report.figures import money, signed
from negsched.report.page.chart import chart_section, chart_style
from negsched.report.page.jobs import jobs_section
from negsched.report.page.markup import escaped
from negsched.report.story import ACCOUNT_HEADINGS, Story
from negsched.report.wording import Account, book_line


def story_page(story: Story) -> str:
    style, script = (
        files("negsched.report.page").joinpath(name).read_text("utf-8")
        for name in ("report.css", "report.js")
    )
    book = escaped(book_line(story.instance))
    certainty = " ".join([story.certainty, *story.remarks]).strip()
    tiles = "".join(
        f"<div><dt>{name}</dt><dd>{figure}<small>{comment}</small></dd></div>"
        for name, (figure, comment) in story.highlights.items()
    )
    footnotes = " ".join([*story.footnotes, f"Made by negsched {__version__}."])
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="negsched {__version__}, format {PLAN_FORMAT}">
<title>{escaped(story.title)}: {book}</title>
<style>
{style}{chart_style()}
</style>
</head>
<body>
<header><div>
<h1>{escaped(story.headline)}</h1>
<p class="certainty">{escaped(certainty)}</p>
<p class="book">{escaped(story.title)} · {book}</p>
</div></header>
<main>
<dl class="tiles">{tiles}</dl>
{chart_section(story)}
{_costs_section(story) if story.accounts else _facts_section(story)}
{jobs_section(story)}
</main>
<footer>{escaped(footnotes)}</footer>
<div id="tip" role="tooltip" hidden></div>
<script>
{script}</script>
</body>
</html>
"""


def _costs_section(story: Story) -> str:
    largest = max(max(each.before, each.net) for each in story.accounts) or Fraction(1)
    headings = "".join(f'<th scope="col">{heading}</th>' for heading in ACCOUNT_HEADINGS[1:])
    rows = "\n".join(_account_row(each, largest) for each in story.accounts)
    return f"""<section id="costs">
<div class="heading"><h2>Costs</h2></div>
<div class="wide"><table>
<thead><tr><td></td>{headings}<th scope="col" class="words">Before, and after compensation</th></tr></thead>
<tbody>{rows}</tbody></table></div>
<p class="note">The manufacturer's cost is the sum of its jobs' end times, at a rate of
{amount(story.instance.manufacturer_rate)}. The distributor's is the sum of its jobs' weighted lateness,
at a rate of {amount(story.instance.distributor_rate)}. In the baseline the manufacturer makes
the shortest job first, and the distributor does its best with those deliveries.</p>
</section>"""


def _account_row(account: Account, largest: Fraction) -> str:
    figures = (money(account.before), money(account.after), signed(account.payment), money(account.saving))
    meters = "".join(
        f'<div class="{name}"><i style="width:{0.72 * float(value / largest):.2%}"></i>{money(value)}</div>'
        for name, value in (("was", account.before), ("now", account.net))
    )
    cells = "".join(f"<td>{figure}</td>" for figure in figures)
    return (
        f'<tr><th scope="row" class="words">{account.name}</th>{cells}<td class="meters">{meters}</td></tr>'
    )


def _facts_section(story: Story) -> str:
    facts = "".join(
        f"<div><dt>{escaped(name)}</dt><dd>{_fact(name, value)}</dd></div>"
        for name, value in story.facts.items()
        if name != "Format"
    )
    return f'<section><div class="heading"><h2>Figures</h2></div><dl class="facts">{facts}</dl></section>'


def _fact(name: str, value: object) -> str:
    if not isinstance(value, int | float | Fraction):
        return escaped(str(value))
    is_money = name.lower().endswith(("cost", "compensation", "saving"))
    return (money if is_money else amount)(exact(value))

"""The page as a whole: what `templates/plan.html` is filled with."""

from fractions import Fraction

from negsched import __version__
from negsched.files.numerals import amount
from negsched.model.numbers import exact
from negsched.model.result import PLAN_FORMAT
from negsched.report.figures import Money, counted, printable
from negsched.report.gantt.inline import chart_html
from negsched.report.html import render
from negsched.report.moments import day_text
from negsched.report.page.costs import costs_html
from negsched.report.page.jobs import job_table, machine_lists
from negsched.report.story import Story
from negsched.report.wording import book_line

_LISTS_OPEN_UP_TO = 60


def story_page(story: Story) -> str:
    book, machines = book_line(story.instance), machine_lists(story)
    return render(
        "plan.html",
        story=story,
        title=f"{story.title}: {book}",
        book=book,
        version=__version__,
        format=PLAN_FORMAT,
        headline=printable(story.headline),
        certainty=printable(" ".join([story.certainty, *story.remarks]).strip()),
        premises=list(map(printable, story.premises)),
        chart=chart_html(story),
        costs=story.accounts and costs_html(story),
        facts=_facts(story),
        jobs=job_table(story),
        machines=machines,
        lists_open=len(story.instance) <= _LISTS_OPEN_UP_TO,
        days=sorted({day for each in machines for day, _ in each.days if day}),
        day_text=day_text,
        counted=counted,
    )


def _facts(story: Story) -> dict[str, str]:
    facts = {printable(name): value for name, value in story.facts.items()}
    numbers = {name: exact(value) for name, value in facts.items() if type(value) in (int, float, Fraction)}
    sums = [name for name in numbers if name.lower().endswith(("cost", "compensation", "saving"))]
    money = Money.fitting([numbers[name] for name in sums], story.instance)
    return {
        name: (money if name in sums else amount)(numbers[name]) if name in numbers else printable(str(value))
        for name, value in facts.items()
    }

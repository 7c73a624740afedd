"""Each firm's cost before and after, and who pays whom: the section that the report and the app share."""

from negsched.report import division
from negsched.report.html import render
from negsched.report.premises import cost_rules
from negsched.report.story import ACCOUNT_HEADINGS, Story


def costs_html(story: Story) -> str:
    return render(
        "costs.html",
        story=story,
        money=story.money,
        account_headings=ACCOUNT_HEADINGS,
        largest=max(max(each.before, each.net) for each in story.accounts) or 1,
        listings=division.listings(story.after[-1], story.before[-1], story.division, story.money),
        sentences=story.division and division.sentences(story.division, story.money),
        groups=story.division and division.group_table(story.division, story.money),
        cost_rules=cost_rules(story.instance),
    )

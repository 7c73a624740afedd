"""The words and figures on a workbook's settlement sheet."""

from collections.abc import Sequence

from negsched.files.plan_workbook import SettlementSheet, workbook
from negsched.report import division
from negsched.report.dispatch import sheet_rows
from negsched.report.story import ACCOUNT_HEADINGS, Story
from negsched.report.wording import book_line

_EDITING = (
    "To try another plan, edit the firms' sheets, save, and run: negsched check ORDERS PLAN.xlsx",
    "Type new times under Start and End. Or move whole rows into the order you want and add --retime, "
    "which works the times out for you. Durations, due dates and weights always come from the order book.",
    "The figures on this sheet do not follow your edits. Leave them: check compares your plan with them.",
)


def story_workbook(story: Story) -> bytes:
    tables: list[Sequence[Sequence[object]]] = [[("Figure", "Value"), *story.facts.items()]]
    footnotes = list(story.footnotes)
    if story.accounts:
        tables.insert(0, [ACCOUNT_HEADINGS, *((*each, each.saving) for each in story.accounts)])
        footnotes += _EDITING
    sentences = [story.headline, story.certainty, *story.changes, *story.remarks]
    if story.division:
        sentences += division.sentences(story.division, story.money)
        if paid := division.transfers(story.division, story.money):
            rows = ((f"{each.payer} pays {each.payee}", each.amount) for each in paid)
            tables.insert(1, [("Who pays", "Amount"), *rows])
    sentences += [*story.cautions, book_line(story.instance)]
    front = SettlementSheet(story.title, [line for line in sentences if line], tables, footnotes)
    return workbook(front, story.after, story.before, sheet_rows(story.after), story.division)

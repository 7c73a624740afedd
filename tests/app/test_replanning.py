"""Re-planning on another day, from a saved plan."""

from negsched.app.orders import sample
from negsched.app.workspace import Workspace
from tests.app.conftest import Planner

RUSH = b"RUSH,Mill,1,1,0.5,2027-03-09 16:00,500\n"


def test_a_saved_plan_brings_its_shop(planner):
    planner.do("sample")
    monday, tuesday = planner.space.step.result, Planner(Workspace())
    tuesday.do("view", value="replan")
    assert "When does work start?" in tuesday.drop("today.csv", sample("week.csv").data + RUSH, role="today")
    assert "RUSH" in tuesday.drop("plan.xlsx", planner.get("download/xlsx").content, role="standing")
    assert "Say what time it is now" in tuesday.do("replan")
    tuesday.do("replanning", key="now", value="2027-03-09T08:00")
    tuesday.do("replanning", key="freeze", value="1.5")
    tuesday.do("replan")
    book = tuesday.space.step.result.instance
    assert (book.firms, book.manufacturer_rate) == (monday.instance.firms, monday.instance.manufacturer_rate)
    assert (book.standing.now, book.standing.freeze, book.standing.paid) == (26, 1.5, monday.compensation)
    first = int(monday.timetable.plan.manufacturer_order[0])
    assert "has started or is frozen" in tuesday.do("move", job=first, side=0, step="later")


def test_a_second_try_starts_from_the_same_plan_and_a_later_day_from_the_last(planner):
    planner.do("sample")
    planner.drop("today.csv", sample("week.csv").data + RUSH, role="today")
    kept = []
    for now in ("2027-03-09T08:00", "2027-03-09T07:00", "2027-03-10T08:00"):
        planner.do("replanning", key="now", value=now)
        planner.do("replan")
        kept.append(planner.space.step.result)
    assert [len(each.instance.standing.new) for each in kept] == [1, 1, 0]
    assert kept[2].instance.standing.paid == kept[1].paid_so_far


def test_a_refusal_is_shown_beside_the_form(planner):
    planner.do("sample")
    planner.do("view", value="replan")
    planner.do("replanning", key="now", value="2020-01-01T08:00")
    assert "is before the plan&#39;s start" in planner.do("replan")
    assert planner.space.look.view == "replan"

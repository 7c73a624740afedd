"""The report in headless Chromium."""

import pytest

from negsched.files.firm_schedule import both_firms
from negsched.report.gantt.inline import Zoom, chart_html
from negsched.report.page.document import story_page
from negsched.report.story import firm_story, plan_story
from tests.books import small_book
from tests.browsers import browser
from tests.output.results import ODD_NAMES, START, deal, drawn_result, named_result, three_jobs
from tests.report.weeks import long_weekend

__all__ = ["browser"]


@pytest.fixture
def opened(browser, saved):
    """Open a report offline. Afterwards, it must have asked for nothing and raised nothing."""
    troubles, pages = [], []

    def open_report(result=None, **options):
        address = saved("html", result).as_uri()
        page = browser.new_page(offline=True, **{"viewport": {"width": 1280, "height": 900}} | options)
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("request", lambda request: request.url == address or troubles.append(request.url))
        page.goto(address)
        pages.append(page)
        return page

    yield open_report
    for page in pages:
        page.close()
    assert troubles == []


def test_it_opens_with_the_deal_and_needs_no_script(opened):
    page = opened(java_script_enabled=False)
    assert page.inner_text("h1").startswith("The distributor pays the manufacturer 3 and still saves 27")
    assert page.locator("#jobs tbody td:first-child").all_inner_texts() == ["C", "A", "B"]
    assert page.locator(".bar").count() == 12
    assert page.locator(".bar.late").count() == page.locator(".stem").count() == 1


def test_all_lanes_share_one_axis(opened):
    page = opened()
    track = page.locator(".track").first.bounding_box()
    boxes = [bar.bounding_box() for bar in page.locator('.bar[data-job="2"]').all()]
    assert [8 * (box["x"] - track["x"]) / track["width"] for box in boxes] == pytest.approx(
        [3, 6, 0, 3], abs=0.02
    )


def test_hovering_shows_details_and_marks_the_job_in_every_lane(opened):
    page = opened()
    for _ in range(2):
        page.hover(".bar.late")
        assert "late by 3, penalty 30" in page.inner_text("#tip")
        assert page.locator(".chosen").count() == 4
        page.hover("h1")
        assert page.is_hidden("#tip")


def test_names_stay_text(opened):
    page = opened(named_result(ODD_NAMES, source="<b>.csv"))
    assert page.locator("b, img").count() == 0
    names = page.locator("#jobs tbody td:first-child").all_inner_texts()
    assert set(names) >= {name for name in ODD_NAMES if name.isprintable()}


def test_a_thousand_jobs_zoom_filter_and_sort(opened):
    result = drawn_result(small_book(0, jobs=1_000))
    page = opened(result)
    assert page.locator(".label:visible").count() == 0
    page.click('.zoom [value="64"]')
    assert page.locator(".label:visible").count() > 2_000
    page.click('.zoom [value="1"]')
    page.check("#late-only")
    assert page.inner_text("#shown") == f"{sum(row.tardiness > 0 for row in result.schedule)} of 1000"
    for _ in range(2):
        page.click('#jobs th:text-is("Late by")')
    assert page.inner_text("#jobs mark") == f"{max(row.tardiness for row in result.schedule):,}"
    page.uncheck("#late-only")
    assert page.locator("#jobs tbody tr:visible").count() == 200
    page.click("#more button")
    assert page.locator("#jobs tbody tr:visible").count() == 600
    page.fill("#find", "j1000")
    assert page.locator("#jobs tbody tr:visible").count() == 1
    assert page.inner_text("#shown") == "1 of 1000"


@pytest.mark.parametrize(("media", "width"), [("screen", 375), ("print", 695)])
def test_it_fits_a_phone_and_a_sheet_of_paper(opened, media, width):
    page = opened(named_result(start=START, time_unit="hours"), viewport={"width": width, "height": 800})
    page.emulate_media(media=media)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


SPILLS = """() => [...document.querySelectorAll("h1, p, dt, dd, .meters div")]
    .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.textContent)"""


@pytest.mark.parametrize(("media", "width"), [("screen", 375), ("screen", 1280), ("print", 695)])
@pytest.mark.parametrize("firms", [1, 2])
def test_long_values_stay_in_their_boxes(opened, firms, media, width):
    rate = "1234567890123456.78"
    result = deal(three_jobs(manufacturer_rate=rate, distributor_rate=rate, source="orders" * 30 + ".csv"))
    figures = {"cost": result.exact_costs.total, "digest": "0f" * 32, "agreement": "/folder" * 30}
    story = plan_story(result) if firms == 2 else firm_story(both_firms(result)[1], None, figures, "")
    page = opened(viewport={"width": width, "height": 800})
    page.goto("about:blank")
    page.set_content(story_page(story))
    page.emulate_media(media=media)
    assert page.evaluate(SPILLS) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_one_firms_figures_show_money_as_the_headline_does():
    figures = {"saving": 1198.5, "baseline_cost": 2.5, "share": 0.5}
    page = story_page(firm_story(both_firms(deal())[1], None, figures, ""))
    assert all(f"<dd>{figure}</dd>" in page for figure in ("1,198.50", "2.50", "0.5"))


def test_a_real_shop_has_lanes_shades_marks_and_lists(opened):
    page = opened(long_weekend())
    after = page.locator('[data-panel="After"]')
    counts = [after.locator(each).count() for each in (".track", ".pause", ".release", ".transport")]
    assert counts == [4, 1, 1, 1]
    track, shade = after.locator(".track").first.bounding_box(), after.locator(".closed").first.bounding_box()
    hours = float(page.get_attribute(".gantt", "data-horizon")) / track["width"]
    assert [(shade["x"] - track["x"]) * hours, shade["width"] * hours] == pytest.approx([2, 61], abs=0.1)
    after.locator('.bar[data-job="1"][data-firm="0"][data-machine="1"]').hover()
    assert "Manufacturer, machine 2" in page.inner_text("#tip")
    page.select_option("#day", "2027-03-29")
    rows = [" ".join(row.split()) for row in page.locator("#dispatch tr:visible").all_inner_texts()]
    assert rows == ["06:00–08:00 C continued for North", "08:00–09:00 C late due 2027-03-26"]


def test_a_live_chart_can_be_swapped_in(opened):
    page = opened()
    chart = chart_html(plan_story(long_weekend()), Zoom(4, right=0.25))
    width = page.locator(".track").first.bounding_box()["width"]
    page.eval_on_selector(".gantt", "(old, chart) => old.outerHTML = chart", chart)
    assert page.locator(".track").first.bounding_box()["width"] == pytest.approx(4 * width)
    assert page.locator('.bar[data-job="2"]').count() == 1
    page.hover('.bar[data-job="0"][data-firm="1"]')
    assert (page.inner_text("#tip")[:8], page.locator(".chosen").count()) == ("A\nNorth,", 3)


def test_extra_columns_push_none_of_the_plans_off_a_laptop(opened):
    extra = {name: ["a rather long description"] * 3 for name in "wxyz"}
    page = opened(long_weekend(extra=extra), viewport={"width": 1366, "height": 768})
    edge = page.locator(".rows").evaluate("box => box.getBoundingClientRect().right")
    for heading in ("Due", "Late by", "End"):
        box = page.locator(f'#jobs th:text-is("{heading}")').last.bounding_box()
        assert box["x"] + box["width"] <= edge


def test_distributors_and_currencies_stay_text(opened):
    page = opened(long_weekend(distributor_name=['<b>"x', "<img>", "\ud800"], currency="<b>"))
    assert page.locator("b, img").count() == 0
    assert page.inner_text("#dispatch").count('<b>"x') == 2

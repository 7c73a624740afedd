"""The whole journey, in headless Chromium."""

import json
from pathlib import Path

import pytest

import negsched
from negsched.app.orders import sample
from tests.app.conftest import served
from tests.browsers import browser

__all__ = ["browser"]

INSTANCES = Path(__file__).parents[2] / "instances"
PATIENCE = 300_000
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.querySelector("main").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
EXPORT = "Export of 8 March\n" + "".join(sample("week.csv").data.decode().splitlines(True)[:25])


@pytest.fixture
def page(browser, space):
    """Afterwards the page must have raised nothing, and asked for nothing but its own address."""
    troubles = []
    with served(space) as address, browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(PATIENCE)
        page = context.new_page()
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("console", lambda message: troubles.append(message.text))
        page.on("request", lambda request: request.url.startswith(address) or troubles.append(request.url))
        page.goto(address)
        page.wait_for_selector("main")
        yield page
    assert troubles == []


def settled(page):
    page.wait_for_selector('#page[aria-busy="false"]:not(:has(#stop, #stop-curve))')


def use(page, control, value=None):
    if value is None:
        page.click(control)
    else:
        page.fill(control, value)
        page.locator(control).blur()
    settled(page)


def tile(page, name):
    settled(page)
    return page.inner_text(f'[data-tile="{name}"] dd span')


def made(page):
    settled(page)
    return page.eval_on_selector_all('.bar[data-firm="0"]', "bars => bars.map(bar => +bar.dataset.job)")


def download(page, form, folder):
    page.click("#downloads summary")
    with page.expect_download() as event:
        page.click(f'#downloads [href="download/{form}"]')
    event.value.save_as(path := Path(folder, event.value.suggested_filename))
    return path


def test_from_a_spreadsheet_to_a_re_plan(page, space, search, tmp_path):
    page.evaluate(DROP, ["week.csv", EXPORT])
    assert "--" not in page.inner_text("#questions")
    page.fill("#questions input", "2027-03-08T06:00")
    use(page, "#questions button")
    assert page.input_value("#field-3") == "manufacturer_time"
    assert page.inner_text("#unit-7 :checked") == "€ per hour"
    assert "skipped: above the header" in page.inner_text(".skipped")

    use(page, "#to-shop")
    page.select_option("#country", label="Germany")
    for control in ("#made-shifts", "#sent-shifts", "#made-day0Sa", "#sent-no_pause", "#baseline-listed"):
        use(page, control)
    for control, value in (("#made-opens0", "06:00"), ("#sent-machines", "2"), ("#space", "12")):
        use(page, control, value)
    page.fill("#made-add_days_off [name=first]", "2027-03-10")
    for control in ("#made-add_days_off button", "#use-rate", "#solve"):
        use(page, control)
    (tmp_path / "week.csv").write_text(EXPORT, encoding="utf-8")
    book = negsched.read(tmp_path / "week.csv", shop=download(page, "toml", tmp_path))
    assert book.shop == negsched.Shop(
        manufacturer_hours="Mo-Sa 06:00-16:00; PH off; 2027 Mar 10 off",
        distributor_hours="Mo-Fr 08:00-16:00; PH off",
        country="DE",
        no_pause="distributor",
        distributor_machines=2,
        baseline="listed",
    )
    same, solved = negsched.solve(book, **search), tile(page, "Joint cost")
    assert (book.manufacturer_rate, float(solved[1:].replace(",", ""))) == (
        0.5,
        pytest.approx(same.cost, abs=0.006),
    )
    assert "of the joint cost" in page.inner_text("#headline")
    use(page, "#show-Both")
    assert page.locator(".panel h3").all_inner_texts() == ["BEFORE", "AFTER"]
    use(page, "#show-After")

    order, bars = made(page), page.locator('.bar[data-firm="0"]')
    bars.nth(5).drag_to(
        bars.first, source_position={"x": 2, "y": 9}, target_position={"x": 1, "y": 9}, force=True
    )
    assert made(page) == [order[5], *order[:5], *order[6:]]
    assert tile(page, "Joint cost") != solved
    assert "from no. 6 to 1 at the manufacturer" in page.inner_text("#told")
    for key in ("ArrowRight", "Shift+ArrowRight"):
        page.keyboard.press(key)
    edited = [order[5], order[1], order[0], *order[2:5], *order[6:]]
    assert made(page) == edited
    page.reload()
    assert made(page) == edited
    assert page.locator(".picked").count() == 2
    assert negsched.check(book, download(page, "xlsx", tmp_path)).cost == space.step.result.cost != same.cost
    page.keyboard.press("Control+z")
    use(page, "#undo")
    assert (made(page), tile(page, "Joint cost")) == (order, solved)

    use(page, "#trace")
    page.locator("#point").press("End")
    settled(page)
    page.locator("#point").press("Home")
    assert tile(page, "Late jobs") == str(space.curve.tradeoff.points[0].late_jobs)
    assert page.get_attribute("circle.chosen", "data-point") == "0"
    use(page, "#undo")
    assert tile(page, "Joint cost") == solved

    use(page, "#tab-replan")
    page.evaluate(DROP, ["today.csv", f"{EXPORT}RUSH,Mill,1,1,0.5,2027-03-09 16:00,500\n"])
    use(page, "#now", "2027-03-09T08:00")
    assert page.inner_text(".change") == "New RUSH"
    use(page, "#replan")
    assert page.locator(".bar.kept").count() > 0
    saved = json.loads(download(page, "json", tmp_path).read_text(encoding="utf-8"))
    assert (saved["new"], saved["now"]) == (["RUSH"], 26)


def test_a_search_shows_its_plan_and_stops_when_told(page, space, search):
    search |= {"iterations": None, "method": "search"}
    page.set_input_files("#file-orders", [INSTANCES / "week.csv", INSTANCES / "week.toml"])
    page.wait_for_selector("#headline:has-text('still saves')")
    page.reload()
    assert "Best so far" in page.inner_text(".book")
    use(page, "#stop")
    assert (space.step.result.interrupted, space.step.result.instance.shop.country) == (True, "DE")
    assert "still saves" in page.inner_text("#headline")

"""Remake report.png and app.png, with Playwright installed and Chromium on PATH.

python -m docs.images.remake [report] [app]
"""

import io
import sys
from pathlib import Path

from PIL import Image

from benchmarks.app import opened

WIDTH, HEIGHT = 1360, 960
COLOURS = 256


def keep(name: str, shot: bytes) -> None:
    if name in (sys.argv[1:] or [name]):
        picture = Image.open(io.BytesIO(shot)).quantize(COLOURS)
        picture.save(Path(__file__).with_name(f"{name}.png"), optimize=True)


def main() -> None:
    with opened(viewport={"width": WIDTH, "height": HEIGHT}, device_scale_factor=1.25) as page:

        def above(element: str) -> bytes:
            top = page.locator(element).bounding_box()["y"]
            return page.screenshot(full_page=True, clip={"x": 0, "y": 0, "width": WIDTH, "height": top - 2})

        page.click("#sample")
        page.wait_for_selector("#run #solve")
        late_before, punctual = (
            page.eval_on_selector_all(bars, "bars => bars.map(bar => bar.dataset.job)")
            for bars in ('[data-panel="Before"] .bar.late', '[data-panel="After"] .bar.punctual')
        )
        rescued = [job for job in late_before if job in punctual]
        page.click(f'[data-panel="After"] .bar[data-firm="0"][data-job="{rescued[len(rescued) // 2]}"]')
        page.wait_for_selector("#chosen")
        page.mouse.move(0, 0)
        keep("app", above("#details"))
        report = page.request.get(f"{page.url}download/html").text()
        page.goto("about:blank")
        page.set_content(report)
        keep("report", above("#jobs"))


if __name__ == "__main__":
    main()

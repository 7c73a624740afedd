"""Remake report.png. Run it from the repository root, with Playwright installed and Chromium on PATH."""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import negsched

WIDTH = 1280
COLOURS = 256
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = Path(folder) / "report.html"
        negsched.save(negsched.solve(negsched.read("instances/week.csv", shop="instances/week.toml")), report)
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-lcd-text", *QUIET]
        )
        page = browser.new_page(viewport={"width": WIDTH, "height": 800}, device_scale_factor=1.25)
        page.goto(report.as_uri())
        above_jobs = page.evaluate("document.getElementById('jobs').offsetTop") - 2
        shot = page.screenshot(full_page=True, clip={"x": 0, "y": 0, "width": WIDTH, "height": above_jobs})
    picture = Image.open(io.BytesIO(shot)).quantize(COLOURS)
    picture.save(Path(__file__).with_name("report.png"), optimize=True)


if __name__ == "__main__":
    main()

"""How long the planner's page takes to answer, from the event to the next painted frame, in Chromium.

Each book gets an app of its own, and a move's figures are medians.

python -m benchmarks.app [--jobs 1000 10000] [--family everything]
"""

import argparse
import base64
import io
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import openpyxl
from playwright.sync_api import Page, sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
FIRST_PLAN_JOBS, MOVES = 200, 15
CHOOSING_SECONDS = 5
"""A planner takes this long to find a file, in which the app loads what it needs."""
TIMED = """async ([action, name, encoded]) => {
  const dataTransfer = new DataTransfer(), bubbles = true, main = document.querySelector("main");
  for (const [at, each] of (name ?? []).entries()) {
    const bytes = Uint8Array.from(atob(encoded[at]), (letter) => letter.charCodeAt(0));
    dataTransfer.items.add(new File([bytes], each));
  }
  const began = performance.now(), byId = (id) => document.getElementById(id);
  const changed = (read, before = read()) => new Promise((done) => new MutationObserver((_, observer) => {
    if (read() === before) return;
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => done(performance.now() - began)));
  }).observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true }));
  const chart = changed(() => byId("chart")?.dataset.key);
  const figures = action === "drop" ? chart : changed(() => byId("told").textContent);
  if (action === "drop") main.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles }));
  else byId("chart").dispatchEvent(new KeyboardEvent("keydown", { key: action, shiftKey: true, bubbles }));
  return Promise.all([figures, chart]);
}"""


def negsched(*words: object) -> list[str]:
    return [sys.executable, "-m", "negsched", *map(str, words)]


@contextmanager
def opened(*words: object, **window: object) -> Iterator[Page]:
    """Start the command, and open its page."""
    with (
        subprocess.Popen(negsched("app", "--no-browser", *words), stdout=subprocess.PIPE, text=True) as app,
        sync_playwright() as playwright,
    ):
        try:
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=["--disable-lcd-text", *QUIET]
            )
            page = browser.new_page(**{"viewport": {"width": 1366, "height": 768}} | window)
            page.set_default_timeout(300_000)
            page.goto(app.stdout.readline().split()[-1])
            yield page
        finally:
            app.terminate()


def export(family: str, jobs: int) -> dict[str, bytes]:
    """Return a book as a workbook, and its shop file."""
    from negsched import generate
    from negsched.files.shop_file import settings_of, shop_file_text
    from negsched.model.instance import COLUMNS, SHOP_COLUMNS

    book, workbook, file = generate(family, jobs, 1), openpyxl.Workbook(), io.BytesIO()
    columns = [name for name in COLUMNS if name not in SHOP_COLUMNS or name in book.features]
    workbook.active.append(columns)
    for row in zip(*(getattr(book, name) for name in columns), strict=True):
        workbook.active.append([each if isinstance(each, str | None) else float(each) for each in row])
    workbook.save(file)
    return {"orders.xlsx": file.getvalue(), "shop.toml": shop_file_text(settings_of(book)).encode()}


def drop(page: Page, files: dict[str, bytes]) -> float:
    encoded = [base64.b64encode(each).decode() for each in files.values()]
    milliseconds, _ = page.evaluate(TIMED, ["drop", list(files), encoded])
    page.evaluate("document.getElementById('stop')?.click()")
    page.wait_for_selector("#run #solve")
    return milliseconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[1_000, 10_000])
    parser.add_argument("--family", default="everything")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:  # Compiles the kernels if need be.
        for name, content in export(arguments.family, FIRST_PLAN_JOBS).items():
            Path(folder, name).write_bytes(content)
        words = negsched("solve", "orders.xlsx", "--shop", "shop.toml", "--time-limit", 1)
        subprocess.run(words, cwd=folder, check=True, capture_output=True)
    print("| Jobs | Drop to first plan, ms | Move repriced, ms | Slowest | Chart redrawn, ms |")
    print("|---:|---:|---:|---:|---:|")
    for jobs in (FIRST_PLAN_JOBS, *arguments.jobs):
        with opened() as page:
            page.wait_for_timeout(1_000 * CHOOSING_SECONDS)
            first = drop(page, export(arguments.family, jobs))
            page.locator("#chart").press("ArrowUp")
            page.wait_for_selector("#chosen")
            priced, drawn = zip(*(page.evaluate(TIMED, ["ArrowRight"]) for _ in range(MOVES)), strict=True)
            figures = (jobs, first, statistics.median(priced), max(priced), statistics.median(drawn))
            print(f"| {' | '.join(f'{each:,.0f}' for each in figures)} |", flush=True)


if __name__ == "__main__":
    main()

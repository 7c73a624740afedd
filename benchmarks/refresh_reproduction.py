"""Put the findings and charts of a ``negsched reproduce`` folder into docs/reproduction.md.

Run it on the machine that made the folder: ``python -m benchmarks.refresh_reproduction FOLDER``.
"""

import argparse
import platform
import re
from pathlib import Path

from negsched.files.atomic import write_whole
from negsched.report.study.document import Heading, Paragraph
from negsched.report.study.markup import markdown
from negsched.report.study.reproduction import charts, findings, save_charts
from negsched.runtime.budget import available_cores
from negsched.verify.study.results import read_study

_BEGIN = "<!-- From here to the next comment, benchmarks/refresh_reproduction.py writes the page. -->"
_END = "<!-- End of the written part. -->"
_PREFIX = "reproduction-"


def refresh(folder: Path, page: Path) -> None:
    study = read_study(folder / "runs.json")
    if study.settings["preset"] is None or len(study.rows) < study.planned:
        raise SystemExit(f"{folder} does not hold a finished reproduction")
    before, _, rest = page.read_text("utf-8").partition(_BEGIN)
    _, found, after = rest.partition(_END)
    if not found:
        raise SystemExit(f"{page} has lost the comments that mark the written part")
    command = f"negsched reproduce --preset {study.settings['preset']} --seed {study.settings['seed']}"
    source = Paragraph(f"These figures come from {command}, on {available_cores()} cores of {_processor()}.")
    blocks = [Heading("Findings"), *findings(study), source, Heading("Charts"), *charts(study)]
    (page.parent / "images").mkdir(exist_ok=True)
    save_charts(blocks, page.parent / "images", _PREFIX)
    write_whole(page, f"{before}{_BEGIN}\n\n{markdown(blocks, images=f'images/{_PREFIX}')}\n{_END}{after}")


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", listing.read_text()) if listing.exists() else None
    return named[1] if named else platform.processor() or platform.machine()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    refresh(parser.parse_args().folder, Path(__file__).parent.parent / "docs" / "reproduction.md")

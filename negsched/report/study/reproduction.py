"""The report of ``negsched reproduce``, and the folder that holds it."""

from collections.abc import Iterable
from pathlib import Path

from negsched.files.atomic import write_whole
from negsched.model.paper_settings import PAPER_STALL
from negsched.report.figures import counted
from negsched.report.study import paper_tables, tables
from negsched.report.study.document import Block, Heading, Paragraph, StudyChart, percent
from negsched.report.study.drawing import picture
from negsched.report.study.markup import latex, markdown, page
from negsched.report.study.paper_charts import paper_figures, savings_chart
from negsched.report.study.save import filled, save_study
from negsched.verify.reproduction.claims import CLAIMS
from negsched.verify.reproduction.experiments import Experiments
from negsched.verify.reproduction.printed_tables import saved
from negsched.verify.reproduction.protocol import FAMILIES, label
from negsched.verify.study.results import Row, Study
from negsched.verify.study.statistics import mean

_TITLE = "The experiments of Su, Yu, Wu and Tang (2013), run again"
_CAVEATS = (
    "The paper's books were not published, so ours are drawn afresh: printed follows its generator as "
    "printed, and cumulative is our guess at what produced its tables. Parts of CCE are our reading of the "
    "text, and PSO and ACO are our own standard forms. A verdict speaks of these runs of those algorithms."
)


def save_reproduction(study: Study, folder: Path) -> None:
    blocks = _report(study)
    for name in ("runs.csv", "runs.json"):
        save_study(study, folder / name)
    save_charts(blocks, folder)
    write_whole(folder / "tables.tex", latex(blocks))
    write_whole(folder / "report.md", markdown(blocks, _TITLE, images=""))
    write_whole(folder / "report.html", page(_TITLE, blocks))


def save_charts(blocks: Iterable[Block], folder: Path, prefix: str = "") -> None:
    for block in blocks:
        if isinstance(block, StudyChart):
            write_whole(folder / f"{prefix}{block.name}.png", picture([block], "png", dpi=110))


def findings(study: Study) -> list[Block]:
    families = _families(study)
    return filled(
        *map(_in_short, families),
        paper_tables.verdicts(families),
        paper_tables.causes(families, study.ladders[0], by_size=False),
        _protocol(study),
        tables.without_a_plan(study),
    )


def charts(study: Study) -> list[StudyChart]:
    return [savings_chart(_families(study)), *paper_figures(_families(study))]


def _report(study: Study) -> list[Block]:
    families = _families(study)
    savings, *figures = charts(study)
    return [
        Paragraph(_CAVEATS),
        Heading("Findings"),
        *findings(study),
        Heading("Tables 1 and 2"),
        savings,
        *map(paper_tables.table_1, families),
        *map(paper_tables.table_2, families),
        Heading("Figures 4 to 7"),
        *figures,
        Heading("Details"),
        paper_tables.causes(families, study.ladders[0], by_size=True),
        paper_tables.criteria(),
        *filled(tables.failures(study)),
    ]


def _families(study: Study) -> list[Experiments]:
    return [Experiments(study, family) for family in FAMILIES]


def _in_short(runs: Experiments) -> Paragraph:
    books = runs.books()
    held = sum(claim.judge(runs).held is True for claim in CLAIMS)
    possible = mean(
        saved(each.baseline["cost"], each.best_known)
        for each in (book.reference for book in books)
        if each.baseline and each.best_known is not None
    )
    change = mean(-book.deal.improvement for book in books if book.deal)
    text = f"On the {runs.family} family, {held} of {len(CLAIMS)} claims held."
    if change is not None:
        text += (
            f" Published CCE's best plan costs on average {percent(abs(change))} "
            f"{'more' if change > 0 else 'less'} than not negotiating; the best plan known saves "
            f"{percent(possible)}."
        )
    return Paragraph(text)


def _protocol(study: Study) -> Paragraph:
    limits = sorted(book["stop"]["time_limit"] for book in study.settings["book"].values())
    stalling = [row for row in study.rows if row.generations and _stops_by_stall(study, row)]
    proved = sum(each.proved for each in study.references)
    widest = max(
        (1 - each.lower_bound / each.best_known for each in study.references if each.best_known), default=0
    )
    figure_runs = max((row.run for row in study.rows if row.method == label("gga")), default=0)
    text = (
        f"The {study.settings['preset']} preset made {counted(len(study.rows), 'run')} on "
        f"{counted(len(study.references), 'book')}: {study.settings['runs']} for each line of the tables and "
        f"{figure_runs} for each point of the figures. Time limits went from {limits[0]:.2g} s to "
        f"{limits[-1]:.2g} s with the size of the book, and ended {sum(map(_cut_short, stalling))} of the "
        f"{len(stalling)} runs under the stall rule before they stalled. The optimum is proved for "
        f"{counted(proved, 'book')}"
    )
    if proved < len(study.references):
        text += f", and on the others the bound is at most {percent(widest)} below the best known cost"
    if 2 * sum(map(_cut_short, stalling)) > len(stalling):
        text += ". With most runs ended early, the verdicts on the stall rule and the tables are weak"
    if study.failures:
        text += f". The verdicts leave out {counted(len(study.failures), 'failed run')}"
    return Paragraph(f"{text}.")


def _stops_by_stall(study: Study, row: Row) -> bool:
    settings = study.settings["method"][row.method]
    return bool(settings.get("as_published")) and settings.get("stop") != "time"


def _cut_short(row: Row) -> bool:
    (improved, _), (last, _) = row.generations[-2:]
    # A long run logs only every few generations, so its last improvement can show that much too late.
    return last - improved < PAPER_STALL - last // 1000

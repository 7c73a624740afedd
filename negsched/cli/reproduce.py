"""``negsched reproduce``: the paper's experiments, run again."""

import argparse
from pathlib import Path
from typing import Any

from negsched.cli.gap import add_running_options, raise_if_any_failed
from negsched.errors import InputError


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "reproduce",
        help="rerun the paper's experiments, and judge its claims",
        description="Run section 4 of Su, Yu, Wu and Tang (2013) again: Tables 1 and 2 and Figures 4 to 7, "
        "beside the paper's figures and a certified optimum or bound. If it is stopped, the same command "
        "resumes it.",
    )
    add = parser.add_argument
    add("-o", "--output", required=True, type=Path, metavar="FOLDER", help="where the report and the runs go")
    add(
        "--preset",
        choices=("quick", "full"),
        default="quick",
        help="quick (the default) takes at most 3 minutes, and full at most an hour",
    )
    add("--seed", type=int, default=0, metavar="N", help="the first run's seed (default 0)")
    add_running_options(parser)
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    from negsched.files.atomic import check_writable
    from negsched.report.study.document import Paragraph
    from negsched.report.study.reproduction import findings, save_reproduction
    from negsched.report.study.screen import show, study_progress
    from negsched.runtime.machine import available_cores
    from negsched.verify.reproduction.protocol import PRESETS, design
    from negsched.verify.study.conduct import conduct
    from negsched.verify.study.gap_study import check_counts

    check_counts(0, seed=arguments.seed)
    check_counts(1, workers=arguments.workers)
    folder = arguments.output
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    check_writable(folder / "report.html")
    cores = 2 if arguments.scheduler else arguments.workers or available_cores()
    with study_progress([folder / "runs.csv"]) as progress:
        study = conduct(
            design(PRESETS[arguments.preset], arguments.seed, cores),
            folder / "runs.journal",
            restart=arguments.restart,
            workers=arguments.workers,
            memory=arguments.memory,
            scheduler=arguments.scheduler,
            progress=progress,
        )
    save_reproduction(study, folder)
    show([*findings(study), Paragraph(f"The tables and figures are in {folder / 'report.html'}")])
    raise_if_any_failed(study)
    return 0

"""`negsched verify`."""

import argparse
import json
import sys
import warnings
from typing import TYPE_CHECKING, Any

from negsched.errors import InputError

if TYPE_CHECKING:
    from negsched.verify.theorems.finding import TheoremFinding

_THEOREMS = ("theorem1", "theorem3", "theorem4", "theorem5")
_NOT_FOR = {"theorem1": ("kinds", "solver_cases"), "theorem5": ("solver_cases",)}


def add_parser(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "verify",
        help="put the paper's theorems to the test",
        description="Test a theorem of the paper on random cases or your own; with none named, all four. "
        "A refuted theorem is a finding and exits 0. Referees that disagree exit 1.",
    )
    add = parser.add_argument
    add(
        "theorem",
        nargs="?",
        choices=_THEOREMS,
        help="1: the settlement is the best; 3: deadline order decides feasibility; "
        "4: DDS is optimal; 5: DDS takes O(n^2) steps",
    )
    add("--json", action="store_true", help="print the finding as JSON")
    add(
        "--solver-cases",
        type=int,
        metavar="N",
        help="cases of each size for CP-SAT and the MIP, which take up to 20 jobs (default: 6)",
    )
    add = parser.add_argument_group("random cases").add_argument
    add("--cases", type=int, metavar="N", help="how many, over all sizes together (default: 1000)")
    add("--jobs", type=_sizes, metavar="N[,N...]", help="their size or sizes (default: a range)")
    add("--seed", type=int, metavar="N", help="the random seed (default: 0)")
    add(
        "--kind",
        dest="kinds",
        action="append",
        choices=("protocol", "slack", "ties"),
        help="draw only this kind of deadlines; may be repeated (default: all in turn)",
    )
    add = parser.add_argument_group("your own cases").add_argument
    add("--times", metavar="A,B,...", help="the manufacturer's times of one case")
    add("--deadlines", metavar="A,B,...", help="their deadlines")
    add(
        "--file",
        metavar="FILE",
        help="CSV with the columns time, deadline and optionally case, or JSON with times and deadlines; "
        "for theorem1, an order book of up to 7 jobs",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from negsched.report.theorems import print_finding, print_verdicts
    from negsched.verify.theorems.finding import FINDING_FORMAT

    names = ("cases", "jobs", "seed", "kinds", "solver_cases")
    options = {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}
    if (own := _own_cases(arguments)) is not None:
        if options.keys() & {"cases", "jobs", "kinds"}:
            raise InputError("--cases, --jobs and --kind draw random cases; leave them out to test your own")
        options["own"] = own
    if arguments.theorem:
        findings = [_check(arguments.theorem, options)]
    else:
        findings = [_check(theorem, _fitted(theorem, options)) for theorem in _THEOREMS]

    if arguments.json:
        documents = [finding.to_dict() for finding in findings]
        print(
            json.dumps(
                documents[0] if arguments.theorem else {"format": FINDING_FORMAT, "theorems": documents}
            )
        )
    elif arguments.theorem:
        print_finding(findings[0])
    else:
        print_verdicts(findings)
    disputed = [str(finding.theorem) for finding in findings if finding.disagreements]
    if disputed:
        print(f"negsched: the referees disagree on Theorem {' and '.join(disputed)}", file=sys.stderr)
    return 1 if disputed else 0


def _check(theorem: str, options: dict[str, Any]) -> "TheoremFinding":
    import negsched.verify as verify
    from negsched.report.progress import progress_bar

    options = {name: value for name, value in options.items() if name not in _NOT_FOR.get(theorem, ())}
    with warnings.catch_warnings(), progress_bar(f"Theorem {theorem[-1]}", 1) as show:
        warnings.showwarning = lambda message, *_, **__: print(f"negsched: {message}", file=sys.stderr)
        finding: TheoremFinding = getattr(verify, f"check_{theorem}")(
            **options, progress=lambda done, count: show(done / count, f"{done:,} of {count:,} cases")
        )
    return finding


def _fitted(theorem: str, options: dict[str, Any]) -> dict[str, Any]:
    """Among all theorems, the first keeps to the sizes that it can enumerate."""
    from negsched.verify.theorems.settlement import MAX_JOBS

    if theorem != "theorem1" or "jobs" not in options:
        return options
    return options | {"jobs": [size for size in options["jobs"] if size < MAX_JOBS] or None}


def _own_cases(arguments: argparse.Namespace) -> object:
    listed = [text for text in (arguments.times, arguments.deadlines) if text is not None]
    if not listed and arguments.file is None:
        return None
    if arguments.theorem is None:
        raise InputError("name the theorem that your cases are for, as in: negsched verify theorem4 ...")
    if len(listed) != (2 if arguments.file is None else 0):
        raise InputError("give --times and --deadlines together, or --file alone")
    if arguments.theorem != "theorem1":
        return [[text.replace(",", " ").split() for text in listed]] if listed else arguments.file
    if listed:
        raise InputError("theorem1 is about order books: give one with --file")
    from negsched.files.orders import read

    return read(arguments.file)


def _sizes(text: str) -> list[int]:
    if not all(part.strip().isdecimal() for part in text.split(",")):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of jobs, or several with commas")
    return [int(part) for part in text.split(",")]

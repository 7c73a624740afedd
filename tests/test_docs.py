"""The examples in the README and the docs run as written, and their links lead somewhere."""

import inspect
import multiprocessing
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import negsched
from negsched.cli import main
from tests.negotiation.processes import Command
from tests.test_promises import PROMISES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
COMMAND = f'negsched() {{ "{sys.executable}" -m negsched "$@"; }}\n'
TWO_TERMINALS = re.compile(
    r"(.*?)^(negsched serve [^\n]*)\s+(negsched negotiate [^\n]*)\n", re.MULTILINE | re.DOTALL
)
REFERENCE = ROOT / "docs" / "reference.md"
NEGOTIATION = ROOT / "docs" / "negotiation.md"
SAID = {
    "tutorial-planner.md": ["Read as", "The plan is valid", "New: SO-5246", "Agreed so far"],
    "tutorial-researcher.md": ["against a proved optimum", "resuming with 2 of 8"],
    "tutorial-two-firms.md": ["Distributor's gain", "The manufacturer's schedule is valid"],
}
needs_bash = pytest.mark.skipif(shutil.which("bash") is None, reason="the examples are for bash")


def name(page):
    return page.name


def examples(page):
    return [
        (language, title, code)
        for language, title, code in BLOCK.findall(page.read_text("utf-8"))
        if language in ("sh", "python") or "negsched serve " in code
    ]


def test_the_readme_plans_the_sample_week(clone):
    line = re.search(r"^negsched (solve .*)", PAGES[0].read_text("utf-8"), re.MULTILINE)[1]
    assert main([*line.split(), "--iterations", "1"]) == 0
    assert "SO-5201" in Path("plan.html").read_text("utf-8")


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """Work beside the sample books, and a tiny one for each firm."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("NEGSCHED_TOKEN", "a-secret-for-the-examples-only")
    shutil.copytree(ROOT / "instances", "instances")
    Path("made.csv").write_text("job,manufacturer_time\nA,1\nB,2\nC,3\n")
    Path("sent.csv").write_text("job,distributor_time,due,weight\nA,1,9,1\nB,1,7,2\nC,2,5,10\n")


@needs_bash
@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=name)
def test_examples_run(page, clone):
    """A page's blocks run in turn. One with a title is a file to save."""
    said = ""
    for language, title, code in examples(page):
        if title:
            Path(title).write_text(code)
        elif language == "text":
            run_in_two_terminals(*TWO_TERMINALS.fullmatch(code.replace("\\\n", "")).groups())
        else:
            words = ["bash", "-ec", COMMAND + code] if language == "sh" else [sys.executable, "-c", code]
            run = subprocess.run(words, capture_output=True, text=True)
            assert run.returncode == 0, f"{code}\n{run.stderr}"
            said += run.stdout + run.stderr
        assert [path for path in re.findall(r" -o (\S+)", code) if not Path(path).exists()] == []
    assert [words for words in SAID.get(page.name, []) if words not in said] == []


def on_loopback(code, port=0):
    for public in ("0.0.0.0", "factory.example"):
        code = code.replace(f"DNS:{public}", "IP:127.0.0.1").replace(public, "127.0.0.1")
    return code.replace("8750", str(port))


def command(line, port=0):
    return Command(on_loopback(line, port).removeprefix("negsched"))


def assert_one_agreement():
    made, sent = (path.read_text() for path in Path().glob("*.json"))
    assert made == sent


def run_in_two_terminals(setup, serve, negotiate):
    if "openssl" in setup and shutil.which("openssl") is None:
        pytest.skip("the example needs openssl")
    subprocess.run(["bash", "-ec", on_loopback(setup)], check=True)
    with command(serve) as server, command(negotiate, server.url().rpartition(":")[2]) as client:
        assert client.status() == 0, client.text("err")
        os.kill(server.process.pid, signal.SIGINT)
        assert server.status() == 0, server.text("err")
    assert_one_agreement()


def run_program(code, environment, output):
    os.environ.update(environment)
    exec(code, {"print": lambda *values: output.send(" ".join(map(str, values)))})


@contextmanager
def program(code):
    """Fork a Python program from the commands' loaded process, and yield the lines that it prints."""
    lines, output = multiprocessing.Pipe(duplex=False)
    arguments = (code, dict(os.environ), output)
    process = multiprocessing.get_context("forkserver").Process(target=run_program, args=arguments)
    with output:
        process.start()
    try:
        yield iter(lines.recv, None)
    finally:
        process.kill()
        process.join()


def test_two_python_programs_reach_a_deal(clone):
    serve, negotiate = (code for _, title, code in examples(NEGOTIATION) if title)
    with program(on_loopback(serve)) as notes:
        port = next(found[1] for note in notes if (found := re.search(r":(\d+);", note)))
        with program(on_loopback(negotiate, port)) as printed:
            assert next(printed).startswith("24 ")
    assert_one_agreement()


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_flags_that_a_page_names_exist(page):
    named = set(re.findall(r"`(--[a-z][a-z-]*)", page.read_text("utf-8")))
    if page.name != "benchmarks.md":  # whose flags are its scripts'
        assert named - {"--help", *PROMISES.read_text().split()} == set()


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("module", [negsched, negsched.verify], ids=lambda module: module.__name__)
def test_the_reference_has_every_public_name_and_argument(module):
    listed = re.findall(r"^::: (\S+)", REFERENCE.read_text("utf-8"), re.MULTILINE)
    for public in set(module.__all__) - {"verify"}:
        value = getattr(module, public)
        assert f"{module.__name__}.{public}" in listed
        assert value.__doc__, public
        if "Parameters\n" in value.__doc__:
            words = set(re.findall(r"\w+", value.__doc__))
            assert set(inspect.signature(value).parameters) <= words, public

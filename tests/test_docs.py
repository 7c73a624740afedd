"""The examples in the README and the docs run as written, and their links lead somewhere."""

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

from tests.negotiation.processes import Command

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = f'negsched() {{ "{sys.executable}" -m negsched "$@"; }}\n'
TWO_TERMINALS = re.compile(
    r"^```text\n([^`]*?)^(negsched serve [^\n]*)\s+(negsched negotiate [^\n]*)\n```", re.MULTILINE
)
PYTHON_FIRM = re.compile(r"^```python (?:manufacturer|distributor)\n(.*?)^```", re.MULTILINE | re.DOTALL)
NEGOTIATION = ROOT / "docs" / "negotiation.md"
needs_bash = pytest.mark.skipif(shutil.which("bash") is None, reason="the examples are for bash")


def name(page):
    return page.name


@needs_bash
@pytest.mark.parametrize("page", [page for page in PAGES if EXAMPLE.search(page.read_text())], ids=name)
def test_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    for language, code in EXAMPLE.findall(page.read_text()):
        command = ["bash", "-ec", COMMAND + code] if language == "sh" else [sys.executable, "-c", code]
        run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert run.returncode == 0, f"{code}\n{run.stderr}"


@pytest.fixture
def two_firms(tmp_path, monkeypatch):
    """Put a tiny book for each firm under every name that the examples use."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("NEGSCHED_TOKEN", "a-secret-for-the-examples-only")
    Path("instances").mkdir()
    for path in ("made.csv", "instances/manufacturer.csv"):
        Path(path).write_text("job,manufacturer_time\nA,1\nB,2\nC,3\n")
    for path in ("sent.csv", "instances/distributor.csv"):
        Path(path).write_text("job,distributor_time,due,weight\nA,1,9,1\nB,1,7,2\nC,2,5,10\n")


def on_loopback(code, port=0):
    for public in ("0.0.0.0", "factory.example"):
        code = code.replace(f"DNS:{public}", "IP:127.0.0.1").replace(public, "127.0.0.1")
    return code.replace("8750", str(port))


def command(line, port=0):
    return Command(on_loopback(line, port).removeprefix("negsched").partition("#")[0])


def assert_one_agreement():
    made, sent = (path.read_text() for path in Path().rglob("*-agreement-*.json"))
    assert made == sent


@needs_bash
@pytest.mark.parametrize(
    ("setup", "serve", "negotiate"),
    [
        pytest.param(*example, id=f"{page.name}-{number}")
        for page in PAGES
        for number, example in enumerate(TWO_TERMINALS.findall(page.read_text()), 1)
    ],
)
def test_two_terminals_reach_a_deal(two_firms, setup, serve, negotiate):
    if "openssl" in setup and shutil.which("openssl") is None:
        pytest.skip("the example needs openssl")
    subprocess.run(["bash", "-ec", on_loopback(setup)], check=True)
    with command(serve) as server, command(negotiate, server.url().rpartition(":")[2]) as client:
        assert client.status() == 0, client.text("err")
        os.kill(server.process.pid, signal.SIGINT)
        assert server.status() == 0, server.text("err")
    assert_one_agreement()
    outputs = re.findall(r" -o (\S+)", serve + negotiate)
    assert len({path for path in outputs if Path(path).exists()}) == len(outputs)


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


def test_two_python_programs_reach_a_deal(two_firms):
    serve, negotiate = PYTHON_FIRM.findall(NEGOTIATION.read_text())
    with program(on_loopback(serve)) as notes:
        port = next(found[1] for note in notes if (found := re.search(r":(\d+);", note)))
        with program(on_loopback(negotiate, port)) as printed:
            assert next(printed).startswith("24 ")
    assert_one_agreement()


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_no_server_example_is_left_out(page):
    text = page.read_text()
    assert len(TWO_TERMINALS.findall(text)) == text.count("\nnegsched serve ")


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []

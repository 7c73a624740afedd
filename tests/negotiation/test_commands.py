"""`negsched serve` and `negsched negotiate` as users run them."""

import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from negsched.cli import main
from negsched.negotiation import listening
from tests.negotiation.stage import BOOK, TOKEN, write_halves
from tests.negotiation.test_client import make_certificate

ROOT = Path(__file__).parents[2]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture(autouse=True)
def halves(tmp_path):
    write_halves(BOOK, tmp_path)


def negsched(line, **options):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "negsched", *line.split()]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, env=environment, **pipes, **options)


@posix_only
def test_two_programs_in_two_folders_agree_over_tls():
    make_certificate("IP:127.0.0.1")
    for folder, name in (("factory", "made.csv"), ("depot", "sent.csv")):
        Path(folder).mkdir()
        Path(name).rename(Path(folder, name))
    tls = "--tls-cert ../cert.pem --tls-key ../key.pem"
    line = f"serve made.csv --port 0 --manufacturer-rate 0.5 -o plan.csv {tls}"
    with negsched(line, cwd="factory") as server:
        try:
            url = next(line for line in server.stderr if "listening" in line).split()[3].rstrip(";")
            line = f"negotiate sent.csv --url {url} --ca-file ../cert.pem --distributor-rate 2 --json"
            output, notes = negsched(line, cwd="depot").communicate()
        finally:
            server.terminate()
        told = "".join(server.communicate())
    result = json.loads(output)
    names = ("cost", "manufacturer_cost", "distributor_cost", "compensation", "saving")
    assert [result[name] for name in names] == [13, 13, 0, 3, 117]
    assert url.startswith("https://127.0.0.1:")
    (theirs,), ours = Path("factory").glob("made.*.json"), Path("depot", result["agreement"])
    assert theirs.read_bytes() == ours.read_bytes()
    assert theirs.name in told
    assert ours.name in notes
    with Path("factory/plan.csv").open(encoding="utf-8-sig") as file:
        ends = {row["job"]: int(row["manufacturer_end"]) for row in csv.DictReader(file)}
    assert ends == json.loads(ours.read_text())["deliveries"]


@posix_only
def test_the_server_logs_no_token_and_stops_quietly_on_ctrl_c():
    from tests.negotiation.processes import Command

    with Command("serve made.csv --port 0 --transcript wire.jsonl") as server:
        with httpx.Client(base_url=server.url(), trust_env=False, timeout=60) as http:
            assert http.get("/v1/baseline", params={"token": TOKEN}).status_code == 401
            assert http.get("/v1/baseline", headers={"Authorization": f"Bearer {TOKEN}"}).status_code == 200
        os.kill(server.process.pid, signal.SIGINT)
        assert server.status() == 0
    said = server.text("out") + server.text("err") + Path("wire.jsonl").read_text()
    assert not any(words in said for words in (TOKEN, "Traceback", "warning"))


def test_the_summary_and_every_form_of_the_schedule(stage, capsys):
    stage.serve()
    forms = [f"plan.{form}" for form in ("csv", "json", "xlsx", "html", "svg")]
    assert main(["negotiate", "sent.csv", "--url", stage.url, *(f"-o{name}" for name in forms)]) == 0
    summary = capsys.readouterr().out
    assert "pays the manufacturer 6 and still saves 54" in summary
    assert next(Path().glob("sent.*.json")).name in summary
    assert "optimal" not in summary
    assert all(Path(name).stat().st_size for name in forms)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("negotiate sent.csv -o sent.csv", "input"),
        ("negotiate sent.csv --transcript sent.csv", "input"),
        ("negotiate sent.csv --agreement sent.csv", "not a negsched agreement"),
        ("negotiate sent.csv --agreement a.json -o a.json", "two different files"),
        ("negotiate sent.csv --agreement a --transcript a.offer", "two different files"),
        ("negotiate sent.csv --agreement nowhere/a.json", "no folder"),
        ("negotiate sent.csv -o old-deal.json", "never replaced"),
        ("negotiate sent.csv --time-limit -1", "time limit"),
        ("negotiate sent.csv --time-limit nan", "time limit"),
        ("negotiate sent.csv --timeout 0", "time-out"),
        ("negotiate sent.csv --xi 2", "--as-published"),
        ("negotiate sent.csv --distributor-rate -1", "negative"),
        ("negotiate sent.csv --ca-file made.csv", "https"),
        ("serve made.csv --port 70000", "port"),
        ("serve made.csv --port 0 --max-rate 0", "rate"),
        ("serve made.csv --port 0 --tls-key made.csv", "--tls-cert"),
        ("serve made.csv --port 0 --tls-cert made.csv", "PEM"),
        ("serve made.csv --port 0 --agreement made.csv", "not a negsched agreement"),
    ],
)
def test_bad_usage_is_refused_and_changes_nothing(stage, capsys, line, message):
    stage.serve()
    Path("old-deal.json").write_bytes((Path(__file__).parent / "version_1/agreement.json").read_bytes())
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main([*line.split(), *(["--url", stage.url] if "negotiate" in line else [])]) == 2
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_both_commands_need_the_token_and_the_extra(stage, monkeypatch, capsys):
    lines = (["serve", "made.csv", "--port", "0"], ["negotiate", "sent.csv", "--url", stage.url])
    monkeypatch.delenv("NEGSCHED_TOKEN")
    assert list(map(main, lines)) == [2, 2]
    assert capsys.readouterr().err.count("set NEGSCHED_TOKEN") == 2
    for module in ("fastapi", "httpx"):
        monkeypatch.setitem(sys.modules, module, None)
    assert list(map(main, lines)) == [2, 2]
    assert capsys.readouterr().err.count('pip install ".[negotiate]"') == 2


def test_a_port_in_use_is_reported(capsys):
    with listening.bind("127.0.0.1", 0) as taken:
        taken.listen()
        assert main(["serve", "made.csv", "--port", str(taken.getsockname()[1])]) == 1
    assert "cannot listen" in capsys.readouterr().err

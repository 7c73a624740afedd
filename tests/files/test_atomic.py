import os

import pytest

import negsched
from negsched.files.atomic import check_writable, write_whole
from tests.output.results import deal, three_jobs


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(negsched.NegschedError, match="no space left"):
        write_whole(path, "new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_replacing_keeps_the_link_and_the_mode(tmp_path):
    path, link = tmp_path / "plan.csv", tmp_path / "link.csv"
    path.write_text("old")
    path.chmod(0o640)
    link.symlink_to(path)
    write_whole(link, "new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (True, "new", 0o640)


@pytest.mark.parametrize("name", [".", "missing/plan.csv", "x" * 300 + ".csv", "nul\0.csv"])
def test_impossible_paths_are_refused(tmp_path, name):
    with pytest.raises(negsched.InputError, match="cannot write"):
        check_writable(tmp_path / name)


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_the_order_book_is_safe_under_any_name(orders, link):
    alias, before = orders.with_name("alias.csv"), orders.read_text()
    link(orders, alias)
    with pytest.raises(negsched.InputError, match="never overwritten"):
        negsched.save(deal(three_jobs(source=str(orders))), alias)
    assert orders.read_text() == before

"""The sessions that the manual shows, and those in docstrings, give what they show."""

import doctest
import re
from pathlib import Path

import pytest

import hullwright as hw


def test_the_sessions_of_the_manual(top: Path, tmp_path: Path,
                                    monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "examples").symlink_to(top / "examples")
    monkeypatch.chdir(tmp_path)
    for page in top / "README.md", top / "docs/python.md":
        blocks = re.findall(r"^```pycon\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S)
        session = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page.name, None, None)
        failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session)
        assert not failed
    assert tried


def test_the_session_of_the_package() -> None:
    failed, tried = doctest.testmod(hw)
    assert tried and not failed

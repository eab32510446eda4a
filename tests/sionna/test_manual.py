"""The page, the example and the extra."""

import re
import runpy
import sys
from importlib import import_module

import pytest
from support import ROOT, blocks


@pytest.mark.tools
def test_the_page_prints_what_its_comments_say(phy, capsys):
    code = "".join(blocks((ROOT / "docs/sionna.md").read_text(), "python"))
    exec(code, {})
    comments = re.findall(r"^print\(.*\)  # (.*)", code, re.MULTILINE)
    assert comments and capsys.readouterr().out.splitlines() == comments


@pytest.mark.tools
def test_the_example_draws_twelve_curves(phy, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setattr(sys, "argv", ["sionna_qam.py", str(tmp_path / "qam.png"), "2"])
    panels = runpy.run_path(ROOT / "examples/sionna_qam.py")["figure"].axes
    assert [len(panel.get_legend().texts) for panel in panels] == [3] * 4
    assert capsys.readouterr().out.count("shaped bits") == 8
    assert (tmp_path / "qam.png").read_bytes().startswith(b"\x89PNG")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.delitem(sys.modules, "adess_c.sionna", raising=False)
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(ImportError, match="its 'sionna' extra"):
        import_module("adess_c.sionna")

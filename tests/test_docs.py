"""The manual's examples run and print what they say, its figures are true, and its links resolve."""

import re
import shlex

import pytest
from support import ROOT, blocks

from adess_c import cli
from adess_c._base import limits

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        name, _, anchor = target.partition("#")
        yield (page.parent / name).resolve() if name else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_resolves(page):
    for path, anchor in links(page):
        assert path.exists() and (not anchor or anchor in anchors(path)), f"{path}#{anchor}"


def test_the_readme_links_every_page():
    assert set(PAGES[1:]) <= {path for path, _ in links(PAGES[0])}


@pytest.mark.parametrize("name", ["README.md", "docs/researcher.md", "docs/modes.md", "docs/profiles.md"])
def test_the_examples_print_what_their_comments_say(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = "".join(blocks((ROOT / name).read_text(), "python"))
    exec(code, {})
    comments = re.findall(r"^print\(.*\)  # (.*)", code, re.MULTILINE)
    assert comments and capsys.readouterr().out.splitlines() == comments


def test_the_readme_exports_the_blob_of_its_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = PAGES[0].read_text()
    exec(*blocks(text, "python"), {})
    assert [cli.main(shlex.split(line)) for line in re.findall(r"`adess (export [^`]+)`", text)] == [0, 0]


@pytest.mark.parametrize("name", ["docs/profiles.md", "docs/modes.md"])
def test_the_commands_of_a_page_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (script,) = blocks((ROOT / name).read_text(), "sh")
    assert {cli.main(shlex.split(line)[1:]) for line in script.splitlines()} == {0}


def test_the_limits_page_has_every_limit_of_a_shaper():
    numbers = re.findall(r"\d+(?:,\d+)*", (ROOT / "docs/limits.md").read_text().split("\n## ")[1])
    assert {f"{value:,}" for name, value in vars(limits).items() if "MAX_" in name} <= set(numbers)

"""The manual's links lead somewhere, and the README leads to every page."""

import re

import pytest

from support.swarms import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w\- ]", "", one.lower()).replace(" ", "-") for one in headings}


def leads_somewhere(link, page):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    links = re.findall(r"]\((?!https?:)([^)\s]+)\)", prose(page))
    assert [link for link in links if not leads_somewhere(link, page)] == []
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text()


def test_the_pages_that_the_code_names_exist():
    folders = ("alpha_centrality_ros", "scripts", "launch", "examples", "config")
    files = [
        one for at in folders for kind in ("py", "yaml") for one in ROOT.glob(f"{at}/**/*.{kind}")
    ]
    named = {
        link for one in files for link in re.findall(r"docs/[\w-]+\.md[#\w-]*", one.read_text())
    }
    assert named
    assert [link for link in named if not leads_somewhere(link, PAGES[0])] == []

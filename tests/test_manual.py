"""Checks that the manual's links, pictures and source paths lead to things that exist."""

import re
from pathlib import Path

import pytest

from support.data import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
PACKAGE = ROOT / "src/bci_assist"
SOURCE_FOLDERS = {path.name for base in (ROOT, PACKAGE) for path in base.iterdir() if path.is_dir()}
SOURCE_FOLDERS -= {"dist", ".venv"}  # a build or an installation makes these

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def prose(page: Path) -> str:
    """Returns the page without its fenced code, where `#` starts a comment and not a heading."""
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def links(page: Path) -> list[tuple[Path, str]]:
    """Returns the file and the anchor, which may be empty, of each relative link and picture."""
    targets = [target.partition("#") for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)) if ":" not in target]
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in targets]


def anchors(page: Path) -> set[str]:
    """Returns the anchors that GitHub gives to the page's headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def source_paths(page: Path) -> set[str]:
    """Returns the words in the page's code spans and blocks that name a source file or folder."""
    text = page.read_text("utf-8")
    code = " ".join(re.findall(r"^```.*?^```|`[^`]+`|^    [^\n]+", text, flags=re.MULTILINE | re.DOTALL))
    words = {word for word in code.replace("`", " ").split() if re.fullmatch(r"[\w.][\w./-]*", word)}
    return {
        word
        for word in words
        if (word.endswith(".py") or ("/" in word and word.split("/")[0] in SOURCE_FOLDERS))
        and "NAME" not in word  # `profiles/NAME/` is in a user's home, not in the source
    }


def exists(path: str) -> bool:
    """Whether the path leads to something from the checkout's root, or from some folder of its Python code."""
    return (ROOT / path).exists() or any(
        any((ROOT / folder).rglob(path.rstrip("/"))) for folder in ("src", "tray", "tests", "installer")
    )


@each_page
def test_every_link_and_picture_resolves(page):
    broken = [
        f"{path}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


@each_page
def test_every_source_path_exists(page):
    assert sorted(path for path in source_paths(page) if not exists(path)) == []


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    assert set(PAGES) - {path for path, _ in links(index)} == {index, ROOT / "README.md"}

import re

from support.data import ROOT


def test_every_test_that_the_fault_table_names_exists():
    rows = [
        line.split("|")
        for line in (ROOT / "docs/development/testing.md")
        .read_text("utf-8")
        .partition("## Faults known")[2]
        .splitlines()
        if line[:1] == "|"
    ]
    named = [re.findall(r"`(\w+)`", row[2]) for row in rows[2:]]
    sources = "\n".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    tests = " ".join(re.findall(r"^def (test_\w+)", sources, re.MULTILINE))
    assert named and all(named)
    assert [name for names in named for name in names if name not in tests] == []

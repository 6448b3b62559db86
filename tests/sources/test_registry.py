from pkgutil import resolve_name

import pytest

from bci_assist.errors import UserError
from bci_assist.sources.registry import SOURCE_KINDS, SourceKind
from support.boards import source_for


@pytest.mark.parametrize("kind", SOURCE_KINDS.values(), ids=SOURCE_KINDS)
def test_every_function_that_the_registry_names_exists(kind):
    assert all(callable(resolve_name(f"bci_assist.{path}")) for path in (kind.factory, kind.finder) if path)


@pytest.mark.parametrize("spec", ["toaster", "", "file", "file:", "simulated:weak"])
def test_an_unknown_spec_is_answered_with_the_list_of_sources(spec):
    with pytest.raises(UserError) as error:
        source_for(spec)
    assert str(error.value) == (
        f"There is no source {spec!r}. Choose from: "
        "lsl, lsl:NAME, cyton, cyton:PORT, serial:PORT, brainflow:BOARD[:PORT], file:PATH, simulated."
    )


def test_one_registry_line_adds_a_kind_of_source(monkeypatch):
    monkeypatch.setattr("bci_assist.sources.echo", lambda request: request, raising=False)
    monkeypatch.setitem(SOURCE_KINDS, "echo", SourceKind("echo:TEXT", "sources:echo"))
    assert source_for(" Echo :a:b").detail == "a:b"
    with pytest.raises(UserError, match="simulated, echo:TEXT"):
        source_for("toaster")

"""Finds out what this Wayland desktop supports, without opening any dialog."""

from contextlib import closing, suppress
from typing import NamedTuple

from bci_assist.desktop.backend import Finding
from bci_assist.desktop.wayland import words
from bci_assist.desktop.wayland.camera import can_film
from bci_assist.desktop.wayland.permission import REMEMBERING_VERSION, Token
from bci_assist.desktop.wayland.portal import Portal
from bci_assist.desktop.wayland.remote import last_input


class Offer(NamedTuple):
    """The desktop's features, and the remarks and `doctor` findings that follow from them."""

    portal_version: int = 0
    hotkey: bool = False
    feels_hands: bool = False
    pictures: bool = False

    @classmethod
    def find(cls) -> "Offer":
        with suppress(OSError), closing(Portal()) as portal:
            version = portal.version("ScreenCast") and portal.version("RemoteDesktop")
            return cls(version, portal.version("GlobalShortcuts") > 0, last_input(portal) is not None, can_film())
        return cls()

    def remarks(self) -> tuple[str, ...]:
        no_hotkey = () if self.hotkey else (words.INSTEAD_OF_HOTKEY,)
        if not self.portal_version:
            return no_hotkey  # the notice says the rest
        return (
            *([] if self.portal_version >= REMEMBERING_VERSION else [f"{words.FORGETS} {words.FORGETS_REMEDY}"]),
            *no_hotkey,
            *([] if self.pictures else [f"{words.NO_PICTURES} {words.PICTURES_REMEDY}"]),
            words.HAND_FELT if self.feels_hands else words.HAND_UNFELT,
            words.NO_PLACES,
            words.LAYOUT_ONLY,
            f"{words.LOCK_LIMIT} {words.LOCK_REMEDY}",
        )

    def findings(self, token: Token) -> list[Finding]:
        if not self.portal_version:
            return [Finding("Portal", words.NO_PORTAL_DETAIL, words.PORTAL_REMEDY, fatal=True)]
        if self.portal_version < REMEMBERING_VERSION:
            permission = Finding("Permission", words.FORGETS, words.FORGETS_REMEDY)
        elif token.read():
            permission = Finding("Permission", f"It is remembered. To be asked afresh, delete {token.path}")
        else:
            permission = Finding("Permission", "It is not remembered yet.", words.REMEMBER_REMEDY)
        return [
            Finding("Portal", f"Remote Desktop, version {self.portal_version}."),
            permission,
            Finding("Hotkey", "Through the Global Shortcuts portal.")
            if self.hotkey
            else Finding("Hotkey", words.NO_HOTKEY, words.HOTKEY_REMEDY),
            Finding("Views", "Filmed through PipeWire.")
            if self.pictures
            else Finding("Views", words.NO_PICTURES, words.PICTURES_REMEDY),
            Finding("Carer's hand", words.HAND_FELT if self.feels_hands else words.HAND_UNFELT),
            Finding("Snapping", words.NO_PLACES),
            Finding("Lock screen", f"{words.LOCK_LIMIT} {words.LOCK_REMEDY}"),
        ]

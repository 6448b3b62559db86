"""Finds out what this Wayland desktop supports, without opening any dialog."""

from contextlib import closing, suppress
from typing import NamedTuple

from bci_assist.desktop.backend import Finding
from bci_assist.desktop.wayland import messages
from bci_assist.desktop.wayland.portal.capture import can_capture
from bci_assist.desktop.wayland.portal.connection import Portal
from bci_assist.desktop.wayland.portal.permission import REMEMBERING_VERSION, RestoreToken
from bci_assist.desktop.wayland.portal.session import last_input


class PortalSupport(NamedTuple):
    """The desktop's features, and the remarks and `doctor` findings that follow from them."""

    portal_version: int = 0
    hotkey: bool = False
    detects_hand: bool = False
    pictures: bool = False

    @classmethod
    def find(cls) -> "PortalSupport":
        with suppress(OSError), closing(Portal()) as portal:
            version = portal.version("ScreenCast") and portal.version("RemoteDesktop")
            return cls(version, portal.version("GlobalShortcuts") > 0, last_input(portal) is not None, can_capture())
        return cls()

    def limitations(self) -> tuple[str, ...]:
        no_hotkey = () if self.hotkey else (messages.INSTEAD_OF_HOTKEY,)
        if not self.portal_version:
            return no_hotkey  # the notice says the rest
        return (
            *([] if self.portal_version >= REMEMBERING_VERSION else [f"{messages.FORGETS} {messages.FORGETS_REMEDY}"]),
            *no_hotkey,
            *([] if self.pictures else [f"{messages.NO_PICTURES} {messages.PICTURES_REMEDY}"]),
            messages.HAND_DETECTED if self.detects_hand else messages.HAND_UNDETECTED,
            messages.NO_PLACES,
            messages.LAYOUT_ONLY,
            f"{messages.LOCK_LIMIT} {messages.LOCK_REMEDY}",
        )

    def findings(self, token: RestoreToken) -> list[Finding]:
        if not self.portal_version:
            return [Finding("Portal", messages.NO_PORTAL_DETAIL, messages.PORTAL_REMEDY, fatal=True)]
        if self.portal_version < REMEMBERING_VERSION:
            permission = Finding("Permission", messages.FORGETS, messages.FORGETS_REMEDY)
        elif token.read():
            permission = Finding("Permission", f"It is remembered. To be asked afresh, delete {token.path}")
        else:
            permission = Finding("Permission", "It is not remembered yet.", messages.REMEMBER_REMEDY)
        return [
            Finding("Portal", f"Remote Desktop, version {self.portal_version}."),
            permission,
            Finding("Hotkey", "Through the Global Shortcuts portal.")
            if self.hotkey
            else Finding("Hotkey", messages.NO_HOTKEY, messages.HOTKEY_REMEDY),
            Finding("Views", "Filmed through PipeWire.")
            if self.pictures
            else Finding("Views", messages.NO_PICTURES, messages.PICTURES_REMEDY),
            Finding("Carer's hand", messages.HAND_DETECTED if self.detects_hand else messages.HAND_UNDETECTED),
            Finding("Snapping", messages.NO_PLACES),
            Finding("Lock screen", f"{messages.LOCK_LIMIT} {messages.LOCK_REMEDY}"),
        ]

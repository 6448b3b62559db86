"""Provides the wizard's page that assigns each of the amplifier's channels to a position on the head."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QFormLayout, QScrollArea, QWidget

from bci_assist.errors import UserError
from bci_assist.signals.positions import UNUSED
from bci_assist.signals.roles import ChannelRoles, assign_roles

from ...widgets.building import hbox
from ...widgets.controls import DropDown, label, without_shortcut
from ...widgets.dialogs import confirm
from ..signal.head_map import HeadMap
from ..signal.sites import SITES, describe, position_of
from .page import Page

_NO_BLINKS = "Nothing is near the eyes, so the person cannot click. Add Fp1, Fp2 or VEOG."
_NO_LOOKS = "Nothing is on the back of the head, so only blinks will work. For looks, add Oz, O1 or O2."
_NOTHING = "Blinks need an electrode near the eyes (Fp1, Fp2 or VEOG), and looks one at the back (Oz, O1 or O2)."


class PositionDropDown(DropDown):
    focused = Signal()

    def __init__(self, position: str) -> None:
        super().__init__()
        for name in dict.fromkeys((UNUSED, *sorted(SITES, key=str.lower), position)):
            self.addItem(describe(name), name)
        self.put(position)

    def put(self, position: str) -> None:
        self.setCurrentIndex(self.findData(position))

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.focused.emit()


class ChannelsPage(Page):
    """The page that gives each of the amplifier's channels its place on the head."""

    name = "Where is each electrode?"
    explanation = (
        "Each channel is one wire of the amplifier. Check its place. To change it, choose from its list, or click the "
        "channel and then its place on the map. Left and right are the person's own."
    )

    def build(self) -> None:
        self.places: list[PositionDropDown] = []
        self._chosen = 0
        self._shown_for: tuple[object, ...] = ()
        self._prefilled: list[str] = []
        self._list, self.map = QScrollArea(widgetResizable=True), HeadMap()
        self._list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.map.clicked.connect(self._put_chosen)
        self.map.setCursor(Qt.CursorShape.PointingHandCursor)
        self.add(hbox((self._list, 1), (self.map, 1)))

    @property
    def positions(self) -> list[str]:
        return [place.currentData() for place in self.places]

    def enter(self) -> QWidget:
        draft = self.draft
        if self._shown_for != (amplifier := (draft.name, draft.value("source.spec"), draft.labels)):
            self._shown_for, settings = amplifier, draft.settings
            saved = settings.channels.positions
            fits = len(saved) == len(draft.labels) and settings.source.spec == draft.value("source.spec")
            self._prefilled = [position_of(name) for name in (saved if fits else draft.labels)]
            self._fill(self._prefilled)
        self._choose(0)
        return self.places[0]

    def may_continue(self) -> bool:
        roles = _roles(self.positions)
        if self._clash() or not (roles.blink or (roles.ssvep and self._flickers)):
            raise UserError(self._verdict())
        if not roles.blink and not confirm(self, _NO_BLINKS, "&Go on without clicking", "Go back"):
            return False
        self.draft.answers["channels.positions"] = self.positions
        named = self.draft.settings.channels
        if self.positions != self._prefilled or not {*named.ssvep, *named.blink} <= set(self.positions):
            # Roles that were given by name would overrule the map, or name channels that are no longer there.
            self.draft.answers |= {"channels.ssvep": [], "channels.blink": []}
        real_signal = self.draft.real_signal if self.draft.is_trial else None
        self.daemon.before_change(self.draft.name, self.draft.begins_flicker, real_signal)
        self.draft.write()
        return True

    def _fill(self, positions: Sequence[str]) -> None:
        rows, self.places = QWidget(), [PositionDropDown(position) for position in positions]
        form = QFormLayout(rows)
        for number, (wire, place) in enumerate(zip(self.draft.labels, self.places, strict=True)):
            name = label(without_shortcut(f"Channel {number + 1} ({wire})"))
            name.setWordWrap(False)
            name.setMinimumHeight(44)  # level with its list
            name.setBuddy(place)
            place.setAccessibleDescription(f"The place of channel {number + 1}, {wire}")
            place.focused.connect(partial(self._choose, number))
            place.currentIndexChanged.connect(self._refresh)
            form.addRow(name, place)
        self._list.setWidget(rows)
        # These are made after the wizard's buttons, so Tab would otherwise reach them last.
        for before, after in zip((self._list, *self.places), self.places, strict=False):
            self.setTabOrder(before, after)

    def _choose(self, number: int) -> None:
        self._chosen = number
        self._list.ensureWidgetVisible(self.places[number])
        self._refresh()

    def _put_chosen(self, position: str) -> None:
        for place in self.places:
            if place.currentData() == position:
                place.put(UNUSED)
        self.places[self._chosen].put(position)
        self._choose(min(self._chosen + 1, len(self.places) - 1))
        self.places[self._chosen].setFocus()

    def _refresh(self) -> None:
        positions = self.positions
        self.map.show_channels({name: i for i, name in enumerate(positions, start=1)}, positions[self._chosen])
        self.message.say(self._verdict())

    @property
    def _flickers(self) -> bool:
        return not self.draft.value("access.blink_only")

    def _clash(self) -> str:
        used = [name for name in self.positions if name != UNUSED]
        return next((name for name in used if used.count(name) > 1), "")

    def _verdict(self) -> str:
        if clash := self._clash():
            return f"Two channels are at {clash}. Give each a place of its own."
        roles = _roles(self.positions)
        if not roles.blink:
            return _NO_BLINKS if roles.ssvep or not self._flickers else _NOTHING
        if self._flickers and not roles.ssvep:
            return _NO_LOOKS
        looks, blinks = (", ".join(self.positions[i] for i in role) for role in (roles.ssvep, roles.blink))
        return f"Nothing is missing. {f'Looks come from {looks}. ' * self._flickers}Blinks come from {blinks}."


def _roles(positions: Sequence[str]) -> ChannelRoles:
    try:
        return assign_roles(positions)
    except UserError:
        return ChannelRoles((), ())

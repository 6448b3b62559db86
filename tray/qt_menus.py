"""Shows the tray's menu as a Qt menu, or as a small window."""

from collections.abc import Sequence

from PySide6.QtGui import QCloseEvent, QIcon
from PySide6.QtWidgets import QGridLayout, QLabel, QMenu, QPushButton, QVBoxLayout, QWidget

from .controller import TrayController, TrayState
from .icons import icon_for
from .menu import MenuEntry, commands, headline, status_lines
from .status import NOT_RUNNING, STARTING
from .widgets.building import STRETCH, pack
from .widgets.controls import MessageLabel, button, enlarge, heading, without_shortcut
from .widgets.dialogs import confirm

_ENDING = (
    "The person will have no control and no call for help, and cannot start it again by eye. Stay with them. "
    "For a break, choose Sleep instead."
)


def qt_icon(view: TrayState) -> QIcon:
    return QIcon(icon_for(view).toqpixmap())


def fill_menu(menu: QMenu, groups: Sequence[Sequence[MenuEntry]]) -> None:
    for submenu in menu.findChildren(QMenu):
        submenu.deleteLater()
    menu.clear()
    for group in groups:
        for item in group:
            if item.children:
                fill_menu(submenu := menu.addMenu(without_shortcut(item.text)), [item.children])
                submenu.setEnabled(item.enabled)
                continue
            action = menu.addAction(without_shortcut(item.text))
            action.triggered.connect(lambda *_, item=item: _choose(menu, item))
            action.setEnabled(item.enabled)
            action.setCheckable(item.checked is not None)
            action.setChecked(bool(item.checked))
            action.setData(bool(item.checked))
        menu.addSeparator()


def _choose(menu: QMenu, item: MenuEntry) -> None:
    # Qt moves the tick at a click. It must move only once the switch has worked.
    for action in menu.actions():
        action.setChecked(bool(action.data()))
    item.action()


class ControlPanel(QWidget):
    """A window with the tray's status and commands, for `open` and for a desktop that has no tray."""

    def __init__(self, controller: TrayController) -> None:
        super().__init__()
        self._controller = controller
        self.setWindowTitle("Eye control")
        enlarge(self)
        self._icon, self._state, self._status = QLabel(), heading(""), MessageLabel()
        grid = QGridLayout()
        grid.addWidget(self._icon, 0, 0)
        grid.addWidget(self._state, 0, 1, 1, 3)
        grid.setColumnStretch(1, 1)
        self._buttons: dict[str, QPushButton] = {}
        *columns, last = commands(controller.view(), controller)
        for column, group in enumerate(columns):
            for row, item in enumerate(group, start=1):
                grid.addWidget(self._button(item), row, 2 * column, 1, 2)
        self._end = button("End eye control…", "For an upgrade. The person cannot start it again.", self._ask_to_end)
        grid.addWidget(self._end, len(columns[0]) + 1, 0, 1, 2)
        for item in last:
            grid.addWidget(self._button(item), grid.rowCount(), 0, 1, 4)
        grid.setColumnMinimumWidth(3, 220)
        pack(QVBoxLayout(self), grid, self._status, STRETCH)  # the status is last, so that a notice moves no button
        self.setFixedWidth(480)
        # Room for any headline, so that a longer one moves no button.
        self._state.ensurePolished()
        self._state.setMinimumHeight(2 * self._state.fontMetrics().lineSpacing() + 4)

    def refresh(self, view: TrayState) -> None:
        self.setWindowIcon(icon := qt_icon(view))
        self._icon.setPixmap(icon.pixmap(48))
        self._state.setText(headline(view))
        self.setAccessibleDescription(headline(view))
        self._status.say("\n".join(status_lines(view)[1:]), problem=view.simulated or bool(view.alert))
        self._end.setEnabled(view.state not in (NOT_RUNNING, STARTING))
        for item in (item for group in commands(view, self._controller) for item in group):
            self._buttons[item.text].setEnabled(item.enabled)
            if submenu := self._buttons[item.text].menu():
                fill_menu(submenu, [item.children or ()])
        self.resize(self.width(), self.heightForWidth(self.width()))

    def say(self, text: str) -> None:
        self._status.say(text)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._controller.close()

    def _ask_to_end(self) -> None:
        """Asks before ending eye control. The icon's menu lacks this, since a slip there would strand the person."""
        if confirm(self, _ENDING, "&End it", "&Keep it running"):
            self._controller.end()

    def _button(self, item: MenuEntry) -> QPushButton:
        made = self._buttons[item.text] = button(item.text, item.help, item.action)
        if item.children is not None:
            made.setMenu(QMenu(made))
        return made

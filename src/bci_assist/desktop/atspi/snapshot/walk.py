"""Walks one window's accessibility tree breadth first, skipping what is not visible, to find its controls."""

from dataclasses import replace
from itertools import pairwise

from bci_assist.desktop.atspi.bus import Node
from bci_assist.desktop.atspi.roles import LEAVES, ROWS, TABLES, Role, StateFlag, context_of
from bci_assist.desktop.atspi.snapshot import queries as q
from bci_assist.desktop.atspi.snapshot import viewports
from bci_assist.desktop.atspi.snapshot.children import MOST_LISTED, Branch, Child, LevelReader
from bci_assist.desktop.atspi.snapshot.controls import AtspiControl, Candidate, WalkResult, visible_controls
from bci_assist.desktop.atspi.snapshot.queries import Query, ask, ask_each
from bci_assist.desktop.atspi.snapshot.roots import Root
from bci_assist.desktop.atspi.snapshot.viewports import Viewport
from bci_assist.desktop.common.geometry import Scaling, area, intersection
from bci_assist.desktop.x11.accessibility.windows import X11Layer
from bci_assist.values.desktop import PointerContext, Widget
from bci_assist.values.geometry import Rect

_DEEPEST = 80
_LARGEST_BUTTON = 320 * 80  # a larger element only handles clicks on behalf of its children
_TALLEST_HEADER, _NARROWEST_HEADER, _WIDEST_BORDER = 80, 40, 6  # in the application's pixels


class TreeWalk:
    """One walk of a window's tree, with the special cases of GTK, Qt and Chromium. `run` is a resumable query."""

    def __init__(self, layer: X11Layer, root: Root, toolkit: str) -> None:
        self._layer, self._root = layer, root
        self._chromium, self._qt = toolkit == "chromium", toolkit == "qt"
        self._levels = LevelReader(root.node, self._chromium)
        self._result = WalkResult()
        self._controls: list[Candidate] = []
        self._maybe: list[Candidate] = []
        self._viewports: list[Viewport] = []
        self._covers: list[Rect] = []
        self._wrapped: dict[Node, tuple[Scaling, Rect]] = {}  # links on two lines, and the sibling before each

    def run(self) -> Query[WalkResult]:
        [(node, count)] = yield from ask_each([self._root.node], q.child_count)
        level = [Branch(node, 0, count or 0, None, self._root.scaling, self._layer.outer)]
        while level and level[0].depth < _DEEPEST:
            families = yield from self._levels.read(level)
            level = [each for branch, children in families for each in self._visit(branch, children)]
            if self._chromium:
                yield from self._find_viewports([each for each in level if each.in_page])
                yield from self._find_scripted_buttons()
        yield from self._unwrap_links()
        self._result.controls = visible_controls(self._controls, self._viewports, self._covers, self._layer.outer)
        return self._result

    def _find_viewports(self, level: list[Branch]) -> Query[None]:
        scrolling = yield from viewports.scrollable([each.node for each in level])
        for branch in level:
            if branch.node in scrolling and (viewport := self._open_viewport(branch, viewports.CHROMIUM_BAR)):
                viewport.content += [] if branch.count else (yield from viewports.ends_of_text(branch.node))

    def _find_scripted_buttons(self) -> Query[None]:
        """Adds the plain page elements that act as buttons, which only their click action reveals."""
        maybe, self._maybe = self._maybe, []
        actions = yield from ask(q.action(control.node, 0) for control, _, _ in maybe)
        self._controls += [each for each, action in zip(maybe, actions, strict=True) if action == "click"]

    def _unwrap_links(self) -> Query[None]:
        """Cuts each link that runs over two lines to its first line, since its box covers its neighbours too."""
        firsts = dict((yield from ask_each([*self._wrapped], q.character_extents)))
        for index, (control, role, floating) in enumerate(self._controls):
            if control.node not in self._wrapped:
                continue
            (scaling, before), first, box = self._wrapped[control.node], firsts.get(control.node), control.widget.rect
            if first and 0 < first.width < control.extents.width / 2:
                line = scaling.to_screen(first._replace(width=control.extents.right - first.x))
            elif before.right < box.right:  # Chromium does not always know where its characters are
                line = before._replace(x=before.right, width=box.right - before.right)
            else:
                continue
            shown = intersection(line, box) or Rect(0, 0, 0, 0)
            self._controls[index] = control._replace(widget=Widget(PointerContext.BUTTON, shown)), role, floating

    def _visit(self, branch: Branch, children: list[Child]) -> list[Branch]:
        placed = [(child, branch.scaling.to_screen(child.extents)) for child in children if child.extents]
        if branch.in_page and branch.extents and not (branch.viewport and branch.viewport.node == branch.node):
            # An element does not report that it clips its children, but the clipped ones report that they are hidden.
            own = branch.scaling.to_screen(branch.extents)
            if any(not c.state and rect.overlap(branch.clip) and not rect.overlap(own) for c, rect in placed):
                branch.clip, branch.viewport = intersection(own, branch.clip) or branch.clip, None
        for (_, before), (child, rect) in pairwise(placed):
            if child.role == Role.LINK and rect.overlap(before) > area(before) / 3 and rect.x <= before.x:
                self._wrapped[child.node] = branch.scaling, before
        if branch.viewport:
            branch.viewport.content += [rect for _, rect in placed]
        if branch.grid or any(rect.overlap(branch.clip) < area(rect) for _, rect in placed):
            shown = [(child.node, child.extents) for child in children if child.state and child.extents]
            self._result.markers.update(shown[len(shown) // 2 :][:1] + shown[-1:])
        rects = [rect for _, rect in placed] if branch.in_page and not branch.floating else []
        fixed = {c.node: rect for c, rect in placed if c.state and viewports.is_fixed_bar(rect, rects, branch.clip)}
        self._covers += fixed.values()
        above = replace(branch, floating=True)
        met = (self._visit_child(above if child.node in fixed else branch, child) for child in children if child.state)
        return [each for each in met if each]

    def _visit_child(self, parent: Branch, child: Child) -> Branch | None:
        """Records the child if it is a control, and returns it as a branch if there may be more inside."""
        node, extents, role, state, count = child
        page = role == Role.DOCUMENT_WEB
        scaling = Scaling() if page and self._chromium else parent.scaling
        branch = replace(parent, node=node, role=role, count=count, extents=extents, scaling=scaling)
        branch.depth, branch.in_page = parent.depth + 1, parent.in_page or page
        branch.grid = not branch.in_page and bool(role in TABLES or state & StateFlag.MANAGES_DESCENDANTS)
        shown = extents and intersection(scaling.to_screen(extents), parent.clip)
        if not (extents and shown):
            return branch if count and not extents and role not in LEAVES else None
        if parent.role == Role.COMBO_BOX and role in (Role.MENU, Role.LIST) and not self._layer.popup:
            self._result.openers.append(node)
            return None  # it is in a window of its own
        # The role stands both for a menu and for the entry that opens one.
        menu = role == Role.MENU and (branch.in_page or (self._layer.popup and area(shown) > area(parent.clip) * 0.6))
        above = menu or role == Role.DIALOG or state & StateFlag.MODAL
        if page and not parent.in_page:  # the address bar's suggestions are a short page over the real one
            above = self._chromium and shown.bottom < self._layer.outer.bottom - _TALLEST_HEADER
        if above and not parent.floating and not self._layer.popup:
            branch.floating = True
            self._covers.append(shown)
        is_header = self._is_header(branch, shown)
        context = PointerContext.TITLE_BAR if is_header else context_of(role, state, branch.in_page)
        if context is PointerContext.BUTTON and self._layer.popup and role in ROWS:
            context = PointerContext.MENU
        if role == Role.MENU_ITEM and self._layer.popup and self._chromium and not parent.depth:
            shown = shown._replace(width=parent.clip.right - shown.x)
        small = area(shown) <= _LARGEST_BUTTON * self._root.scaling.factor**2
        may_be_scripted = self._chromium and branch.in_page and small and state & StateFlag.ENABLED
        if may_be_scripted and not (context or role in LEAVES):
            button = AtspiControl(node, extents, Widget(PointerContext.BUTTON, shown))
            self._maybe.append((button, role, branch.floating))
        # Hit tests miss all the other row headers of a large table.
        unfound = role == Role.ROW_HEADER and parent.grid and parent.count > MOST_LISTED
        if context and not menu and not unfound:
            self._controls.append((AtspiControl(node, extents, Widget(context, shown)), role, branch.floating))
        if role in (Role.MENU, Role.MENU_ITEM, Role.COMBO_BOX) and count:
            self._result.openers.append(node)
        text_area = branch.in_page and state & StateFlag.MULTI_LINE
        if not (count or text_area) or role in LEAVES or (role == Role.MENU and not menu):
            return None
        # A GTK tab holds its page, and in a web page anything may reach out of its parent.
        if page or not (branch.in_page or role == Role.PAGE_TAB):
            branch.clip = shown
        if self._qt and role in TABLES:
            self._open_viewport(branch, viewports.QT_BAR)
        return branch

    def _is_header(self, branch: Branch, shown: Rect) -> bool:
        """Whether this is a title bar that the application draws itself, which no role marks."""
        layer, factor = self._layer, self._root.scaling.factor
        if layer.title_bar or layer.popup or branch.in_page or branch.role != Role.PANEL or self._qt:
            return False
        tallest = min(_TALLEST_HEADER * factor, layer.outer.height / 2)
        if shown.y > layer.outer.y + _WIDEST_BORDER * factor or shown.height > tallest:
            return False
        if self._chromium:  # the space after the tabs
            return not branch.count and shown.width >= _NARROWEST_HEADER * factor
        return branch.depth == 1 and shown.width > 0.9 * layer.outer.width

    def _open_viewport(self, branch: Branch, thickness: int) -> Viewport | None:
        if branch.extents and (clip := intersection(rect := branch.scaling.to_screen(branch.extents), branch.clip)):
            thickness = int(thickness * self._root.scaling.factor)
            sideways = not self._layer.popup
            branch.viewport = Viewport(branch.node, branch.extents, rect, clip, thickness, branch.floating, sideways)
            branch.clip = clip
            self._viewports.append(branch.viewport)
            return branch.viewport
        return None

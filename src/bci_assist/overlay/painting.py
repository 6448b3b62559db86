"""Paints a scene. Every part is opaque, because without a compositor translucent means black."""

from dataclasses import replace

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPolygon, QPolygonF, QRegion

from bci_assist.overlay.close_ups import CloseUpPainter
from bci_assist.overlay.key_painting import FAINT_INK, INK, paint_key, paint_panel
from bci_assist.stimuli import appearance
from bci_assist.stimuli.appearance import flickering_parts, grey_level
from bci_assist.values.geometry import DIRECTIONS, Display, Rect
from bci_assist.values.scene import Line, Scene, Target
from bci_assist.values.stimulus import Stimulus

PANEL = QColor(*appearance.PANEL)
GAUGE = QColor("#4a5870")
DETECTED = QColor("#11823b")
WARNING = QColor("#ffc233")
CLICK = QColor("#1d9bf0")
_NOTICE_FLAGS = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


def changed_keys(before: Scene, after: Scene) -> QRegion | None:
    """Returns the caps to repaint if only their colours differ, or else None. Repainting all keys is slow."""
    rest_before, rest_after = (replace(scene, targets=(), highlight=0) for scene in (before, after))
    if len(before.targets) != len(after.targets) or rest_before != rest_after:
        return None
    changed = QRegion()
    for old, new in zip(before.targets, after.targets, strict=True):
        if old != new:
            if new.cap is None or replace(old, lit=new.lit, mark=new.mark) != new:
                return None
            changed = changed.united(QRect(*new.cap))
    return changed


class ScenePainter:
    """Lays out one scene, gives the region that it covers (`shape`), and paints its steady and flickering parts."""

    def __init__(self, scene: Scene, display: Display, views: CloseUpPainter) -> None:
        self.scene = scene
        self._views = views
        if scene.monitor:
            display = replace(display, screen=scene.monitor.rect, scale=scene.monitor.scale)
        self._display = display
        self._font = QFont()
        self._font.setPixelSize(round((22 if scene.warning else 16) * display.scale))
        self._notice = self._place_notice()
        self._click = self._click_ring()
        self.flickering = QRegion()
        self._hint = self._place_hint()
        self._lines = QRegion()
        for line in scene.lines:
            self._lines = self._lines.united(_stroke(line, display.scale))
        self.shape = self._click.united(self._notice).united(self._hint).united(self._lines)
        for view in scene.views:
            self.shape = self.shape.united(QRect(*view.rect))
        self._patches: dict[Stimulus, list[QRect]] = {}
        for panel in scene.panels:
            self.shape = self.shape.united(QRect(*panel.rect))
        for target in scene.targets:
            self.shape = self.shape.united(self._frame(target)).united(QRect(*target.badge))
            if target.stimulus and not scene.is_on_led(target):
                self.flickering = self.flickering.united(QRect(*target.rect))
                alike = self._patches.setdefault(target.stimulus, [])
                alike.extend(QRect(*part) for part in flickering_parts(target.rect, target.checkered))

    def paint_steady(self, painter: QPainter, stale: QRegion) -> None:
        for panel in self.scene.panels:
            if stale.intersects(QRect(*panel.rect)):
                paint_panel(painter, panel)
        for view in self.scene.views:
            if stale.intersects(QRect(*view.rect)):
                self._views.paint(painter, view.rect)
        _fill(painter, self._lines, QColor(*appearance.MARKER))
        for target in self.scene.targets:
            if target.cap is None:
                painter.fillRect(self._frame(target), QColor(*appearance.LIT) if target.lit else PANEL)
                _paint_badge(painter, target)
            elif stale.intersects(QRect(*target.cap)):
                paint_key(painter, target)
        _fill(painter, self._click, CLICK)
        painter.fillRect(self._hint, PANEL)
        painter.setFont(self._hint_font)
        painter.setPen(FAINT_INK)
        painter.drawText(self._hint, Qt.AlignmentFlag.AlignCenter, self.scene.hint)
        painter.fillRect(self._notice, WARNING if self.scene.warning else PANEL)
        painter.setFont(self._font)
        painter.setPen(PANEL if self.scene.warning else INK)
        painter.drawText(self._notice, _NOTICE_FLAGS, self.scene.notice)

    def paint_flicker(self, painter: QPainter, clock: float) -> None:
        for stimulus, patches in self._patches.items():
            grey = grey_level(stimulus.luminance(clock, self.scene.contrast))
            colour = QColor(grey, grey, grey)
            for patch in patches:
                painter.fillRect(patch, colour)

    def _frame(self, target: Target) -> QRect:
        """Returns a target's steady rim, which gives the eyes something to fixate over any background."""
        inside = target.badge if self.scene.is_on_led(target) else target.rect
        return QRect(*target.cap or inside.grown(round((8 if target.lit else 3) * self._display.scale)))

    def _place_notice(self) -> QRect:
        if not self.scene.notice:
            return QRect()
        screen, pad = self._display.safe_area, round(10 * self._display.scale)
        room = QRect(0, 0, screen.width - 4 * pad, screen.height)
        text = QFontMetrics(self._font).boundingRect(room, _NOTICE_FLAGS, self.scene.notice)
        width = text.width() + 3 * pad
        below_stimuli = 9 * pad if self.scene.targets else 0
        return QRect(screen.centre.x - width // 2, screen.y + below_stimuli, width, text.height() + 2 * pad)

    def _place_hint(self) -> QRect:
        """Places the hint at the top edge, or at the bottom if keys or the notice are at the top."""
        screen, scale = self._display.screen, self._display.scale
        self._hint_font = QFont()
        self._hint_font.setPixelSize(round(16 * scale))
        if not self.scene.hint:
            return QRect()
        width, height = QFontMetrics(self._hint_font).horizontalAdvance(self.scene.hint) + 20, round(26 * scale)
        gap = round(125 * scale)
        x = screen.centre.x - gap - width if self.scene.hint_at_left else screen.centre.x + gap
        places = [Rect(x, y, width, height) for y in (screen.y, screen.bottom - height)]
        taken = [
            Rect(self._notice.x(), self._notice.y(), self._notice.width(), self._notice.height()),
            *(target.cap or target.rect for target in self.scene.targets),
        ]
        covered = [sum(map(place.overlap, taken)) for place in places]
        return QRect(*places[covered[1] < covered[0]])

    def _click_ring(self) -> QRegion:
        if self.scene.clicked is None:
            return QRegion()
        outer, inner = (
            QRegion(QRect(*Rect.around(*self.scene.clicked, size, size)), QRegion.RegionType.Ellipse)
            for size in (round(44 * self._display.scale), round(34 * self._display.scale))
        )
        return outer.subtracted(inner)


def _fill(painter: QPainter, region: QRegion, colour: QColor) -> None:
    painter.save()
    painter.setClipRegion(region, Qt.ClipOperation.IntersectClip)
    painter.fillRect(region.boundingRect(), colour)
    painter.restore()


def _stroke(line: Line, scale: float) -> QRegion:
    (x0, y0), (x1, y1), half = *line, max(1, round(scale))
    if x0 == x1 or y0 == y1:
        return QRegion(*Rect(min(x0, x1), min(y0, y1), abs(x1 - x0), abs(y1 - y0)).grown(half))
    dx, dy = (half + 1, 0) if abs(y1 - y0) > abs(x1 - x0) else (0, half + 1)
    corners = [(x0 - dx, y0 - dy), (x0 + dx, y0 + dy), (x1 + dx, y1 + dy), (x1 - dx, y1 - dy)]
    return QRegion(QPolygon([QPoint(*corner) for corner in corners]))


def _paint_badge(painter: QPainter, target: Target) -> None:
    """Paints an arrow on a gauge that fills with the strength, and turns green and full on detection."""
    badge = QRectF(*target.badge)
    dx, dy = DIRECTIONS[target.name]
    painter.fillRect(badge, DETECTED if target.detected else PANEL)
    if not target.detected:
        gauge = QRectF(badge)
        if dx:
            gauge.setTop(badge.bottom() - badge.height() * target.strength)
        else:
            gauge.setWidth(badge.width() * target.strength)
        painter.fillRect(gauge, GAUGE)
    reach = 0.3 * min(badge.width(), badge.height())
    ahead, aside = QPointF(dx, dy) * reach, QPointF(dy, dx) * reach * 1.4
    centre = badge.center()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(INK)
    painter.setBrush(INK if target.detected else Qt.BrushStyle.NoBrush)
    painter.drawPolygon(QPolygonF([centre + ahead, centre - ahead + aside, centre - ahead - aside]))

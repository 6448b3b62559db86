"""Draws an icon for each state, told apart by shape as well as by colour."""

from PIL import Image, ImageDraw

from .controller import TrayState

_SIZE, _BADGE_PX = 64, 24
_BACKGROUND = "#20242b"
# The letters S, I and M as strokes, since Pillow may have no font that scales.
_SIM = (
    ((21, 45), (7, 45), (7, 52), (19, 52), (19, 59), (5, 59)),
    ((29, 43), (29, 61)),
    ((38, 61), (38, 44), (47, 55), (56, 44), (56, 61)),
)


def icon_for(view: TrayState) -> Image.Image:
    image = _state_icon("calling" if view.alert or view.calling else view.state)
    if view.simulated:
        small = image.resize((_SIZE - _BADGE_PX,) * 2)
        draw = ImageDraw.Draw(image)
        draw.rectangle((0, 0, _SIZE, _SIZE), fill=_BACKGROUND)
        image.paste(small, (_BADGE_PX // 2, 0))
        draw.rectangle((0, _SIZE - _BADGE_PX, _SIZE, _SIZE), fill="#e6a8ff")
        for letter in _SIM:
            draw.line(letter, fill="black", width=4, joint="curve")
    return image


def _state_icon(state: str) -> Image.Image:
    image = Image.new("RGB", (_SIZE, _SIZE), _BACKGROUND)
    draw = ImageDraw.Draw(image)
    if state == "calling":  # a bell
        draw.rectangle((0, 0, _SIZE, _SIZE), fill="#d31818")
        draw.pieslice((16, 7, 48, 43), start=180, end=360, fill="white")
        draw.polygon([(16, 25), (48, 25), (49, 39), (57, 48), (7, 48), (15, 39)], fill="white")
        draw.pieslice((25, 44, 39, 58), start=0, end=180, fill="white")
    elif state == "awake":
        draw.ellipse((3, 15, 61, 49), fill="white")
        draw.ellipse((19, 19, 45, 45), fill="#11823b")
    elif state == "asleep":
        draw.arc((6, 6, 58, 44), start=15, end=165, fill="#8fb8ff", width=8)
    elif state == "no-signal":
        draw.polygon([(32, 5), (61, 57), (3, 57)], fill="#ffc233")
        draw.line((32, 22, 32, 42), fill="black", width=6)
        draw.ellipse((28, 46, 36, 54), fill="black")
    else:
        draw.rectangle((16, 16, 48, 48), outline="#9aa3af", width=6)
    return image

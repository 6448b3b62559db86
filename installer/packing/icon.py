"""Draws the program's icon: an eye between the four patches."""

from pathlib import Path

from PIL import Image, ImageChops, ImageDraw

_DRAWN = 2048  # and then shrunk, which smooths the edges
_GRID = 64


def save_icon(path: Path, size: int) -> None:
    """Saves the icon as PNG, ICO or ICNS, by the suffix of `path`. The last two hold the smaller sizes too."""
    path.parent.mkdir(parents=True, exist_ok=True)
    _draw().resize((size, size), Image.Resampling.LANCZOS).save(path)


def _draw() -> Image.Image:
    image = Image.new("RGBA", (_DRAWN, _DRAWN))
    draw = ImageDraw.Draw(image)
    draw.rounded_rectangle(_box(30, 30), radius=13 * _DRAWN // _GRID, fill="#20242b")
    for across, down in ((0, -24), (0, 24), (-24, 0), (24, 0)):
        half = (2, 7) if across else (7, 2)
        draw.rounded_rectangle(_box(*half, across, down), radius=_DRAWN // _GRID, fill="#ffc233")
    upper_lid, lower_lid = Image.new("L", image.size), Image.new("L", image.size)
    ImageDraw.Draw(upper_lid).ellipse(_box(21, 21, down=9), fill=255)
    ImageDraw.Draw(lower_lid).ellipse(_box(21, 21, down=-9), fill=255)
    image.paste("white", mask=ImageChops.darker(upper_lid, lower_lid))
    draw.ellipse(_box(9, 9), fill="#11823b")
    draw.ellipse(_box(4, 4), fill="#20242b")
    return image


def _box(half_width: int, half_height: int, across: int = 0, down: int = 0) -> tuple[int, int, int, int]:
    unit = _DRAWN // _GRID
    x, y = _GRID // 2 + across, _GRID // 2 + down
    return (x - half_width) * unit, (y - half_height) * unit, (x + half_width) * unit, (y + half_height) * unit

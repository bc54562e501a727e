"""The picture that the browser drew, as a file that records its size on paper."""

import io
import re
from typing import Literal

from PIL import Image

from growthcore.analyses.figure_choices import FigureChoices
from growthcore.presenting.paper.layout import MM_AN_INCH


def width_in_pixels(choices: FigureChoices) -> int:
    """How wide a picture must be to print at the chosen width and resolution."""
    return round(choices.width / MM_AN_INCH * choices.dpi)


def as_svg(drawn: str, choices: FigureChoices) -> str:
    """The same SVG, with its size in mm. Its text stays text."""
    opening, rest = drawn.split(">", 1)
    width, height = (
        float(re.findall(rf' {side}="([\d.]+)"', opening)[0]) for side in ("width", "height")
    )
    opening = re.sub(r' (width|height)="[^"]*"', "", opening)
    size = f'width="{choices.width:g}mm" height="{choices.width * height / width:.2f}mm"'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{opening} {size}>{rest}'


def as_bitmap(drawn: bytes, kind: Literal["png", "tiff"], choices: FigureChoices) -> bytes:
    """The browser's PNG with its resolution recorded, and with no transparency."""
    with Image.open(io.BytesIO(drawn), formats=["PNG"]) as opened:
        image = opened.convert("RGB" if choices.in_colour else "L")
    options = {"compression": "tiff_lzw"} if kind == "tiff" else {}
    content = io.BytesIO()
    image.save(content, kind, dpi=(choices.dpi, choices.dpi), **options)
    return content.getvalue()

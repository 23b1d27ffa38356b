"""Pictures of walls. Once read, a picture is kept as a one-bit PNG in a data URL."""

import base64
import functools
import io
import warnings
from pathlib import Path
from typing import IO

import numpy as np
from PIL import Image, ImageOps

from antviewer.arrays import Flags

MAX_PIXELS = 40_000_000
PREFIX = "data:image/png;base64,"
_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "TIFF", "WEBP", "PPM")


def embedded(image: str) -> str:
    """`image` is a path, or already such a URL. Raises ValueError."""
    if image.startswith(PREFIX):
        dark_pixels(image)
        return image
    stream = io.BytesIO()
    Image.fromarray(~_read(Path(image).expanduser())).save(stream, "PNG")
    return PREFIX + base64.b64encode(stream.getvalue()).decode()


@functools.lru_cache(maxsize=2)
def dark_pixels(url: str) -> Flags:
    return _read(io.BytesIO(base64.b64decode(url.removeprefix(PREFIX))))


def _read(source: Path | IO[bytes]) -> Flags:
    """Under half brightness is dark. What is transparent is not."""
    too_large = f"the picture has more than {MAX_PIXELS:,} pixels"
    try:
        with (
            warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning),
            Image.open(source, formats=_FORMATS) as opened,
        ):
            if opened.width * opened.height > MAX_PIXELS:
                raise ValueError(too_large)
            picture = ImageOps.exif_transpose(opened)
            if picture.mode.startswith("I"):  # 16 bits, which a conversion would clip
                return np.asarray(picture) < 2**15
            brightness, opacity = np.moveaxis(
                np.asarray(picture.convert("RGBA").convert("LA")), 2, 0
            )
    except Image.DecompressionBombError:
        raise ValueError(too_large) from None
    except (OSError, SyntaxError) as error:
        cause = (
            getattr(error, "strerror", None)
            or f"it is not a whole picture in one of {', '.join(_FORMATS)}"
        )
        raise ValueError(
            f"cannot read {source if isinstance(source, Path) else 'the picture'}: {cause}"
        ) from error
    dark: Flags = (brightness < 128) & (opacity >= 128)
    return dark

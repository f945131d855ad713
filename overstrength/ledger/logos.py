"""A utility's logo. Only a small picture that we have written ourselves is ever kept or shown."""

from io import BytesIO

from PIL import Image, ImageOps

from lab import InputError, Problem, Upload

LARGEST_LOGO = 5_000_000
"""Bytes."""

_MOST_PIXELS = 25_000_000
_KEPT_WITHIN = (600, 200)
_SMALL_ENOUGH = 30_000


def logo_png(upload: Upload) -> bytes:
    """The picture alone, upright and scaled down, without whatever else its file held."""
    if len(upload.data) > LARGEST_LOGO:
        raise InputError(Problem(upload.name, f"is larger than {LARGEST_LOGO // 10**6} MB"))
    picture = _opened(upload)
    if not (drawn_part := picture.getbbox()):
        raise InputError(Problem(upload.name, "is wholly transparent"))
    picture = picture.crop(drawn_part)
    picture.thumbnail(_KEPT_WITHIN, Image.Resampling.LANCZOS)
    picture.info.clear()
    png = _png(picture)
    return png if len(png) <= _SMALL_ENOUGH else _png(picture.quantize())


def _opened(upload: Upload) -> Image.Image:
    too_many = Problem(upload.name, f"has more than {_MOST_PIXELS // 10**6} million pixels")
    try:
        picture: Image.Image = Image.open(BytesIO(upload.data), formats=("PNG", "JPEG"))
        if picture.width * picture.height <= _MOST_PIXELS:
            if picture.mode == "I;16":  # Converting would clip its greys to white.
                picture = picture.point(lambda grey: grey / 256)
            return ImageOps.exif_transpose(picture).convert("RGBA")
    except Image.DecompressionBombError:
        pass
    except (OSError, SyntaxError, ValueError):
        raise InputError(Problem(upload.name, "is not a whole PNG or JPEG picture")) from None
    raise InputError(too_many)


def _png(picture: Image.Image) -> bytes:
    file = BytesIO()
    picture.save(file, "PNG", optimize=True)
    return file.getvalue()

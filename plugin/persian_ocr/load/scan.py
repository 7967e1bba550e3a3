"""One page's pixels, normalised once: upright as shown, square pixels, 8 bits, no transparency."""

import io
from dataclasses import dataclass

import cv2
import numpy as np
from PIL import Image, ImageStat

from persian_ocr.errors import Cause, InputError
from persian_ocr.load.metadata import TURNS, orientation
from persian_ocr.raster.geometry import Pixels
from persian_ocr.raster.quantiles import median

# A broadsheet page (600 x 750 mm) at 600 dpi has 251 million.
PIXEL_LIMIT = 300_000_000
_DEFAULT_DPIS = (72, 96)  # what cameras and screens state when they know none
_LARGEST_SHEET = 15  # inches: a longer side at such a dpi is not to be believed
_SAMPLING = 6  # px between the pixels that are sampled for colour
_COLOURED = 24  # levels of Cr or Cb from the paper's, from which a pixel is coloured
_SOME_COLOUR = 0.0005  # the share of such pixels from which a page is in colour
_DEEP = ("I", "F", "I;16", "I;16B", "I;16L", "I;16N")


@dataclass(frozen=True)
class Scan:
    image: Image.Image  # as a viewer shows it, in its own colours
    gray: Pixels
    dpi: float | None = None  # as stated: a hint
    number: int = 1
    is_file: bool = False  # whether the input file holds just these pixels, laid out this way
    born_digital: bool = False  # a PDF's page that was typeset, and never on paper

    @property
    def chroma(self) -> Pixels | None:
        """Cr and Cb, if it has colours beyond the cast of its paper."""
        if self.image.mode != "RGB":
            return None
        size = [max(side // _SAMPLING, 1) for side in self.image.size]
        sample = self.image.resize((size[0], size[1]), Image.Resampling.NEAREST)
        hues = cv2.cvtColor(np.asarray(sample), cv2.COLOR_RGB2YCrCb)[..., 1:].reshape(-1, 2)
        off = np.abs(hues - np.array([median(tones) for tones in hues.T], np.int16))
        if np.count_nonzero(off > _COLOURED) < _SOME_COLOUR * len(hues):
            return None
        return cv2.merge(cv2.split(cv2.cvtColor(np.asarray(self.image), cv2.COLOR_RGB2YCrCb))[1:])

    @property
    def pixels(self) -> Pixels:
        """RGB if it is in colour, and else grey."""
        return np.asarray(self.image) if self.image.mode == "RGB" else self.gray

    @property
    def eight_bit(self) -> Image.Image:
        return Image.fromarray(self.gray) if self.image.mode in _DEEP else self.image


def check_size(width: float, height: float, name: str) -> None:
    if width * height > PIXEL_LIMIT:
        raise InputError(
            f"{name}: {width:.0f} x {height:.0f} pixels is over the limit of "
            f"{PIXEL_LIMIT // 10**6} million. Scan at a lower resolution, or cut the page up.",
            cause=Cause.HUGE,
        )


def _stated_dpi(image: Image.Image) -> tuple[float, float] | None:
    """The file's dpi across and down; None if it is absent or absurd."""
    try:
        x, y = (float(n) for n in image.info["dpi"])
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return None
    if round(x) == round(y) and round(x) in _DEFAULT_DPIS and max(image.size) > _LARGEST_SHEET * x:
        return None
    return (x, y) if min(x, y) >= 20 and max(x, y) <= min(10_000, 4.5 * min(x, y)) else None


def _in_srgb(image: Image.Image) -> Image.Image:
    """Converts by the image's colour profile. One that is damaged or does not fit is ignored."""
    profile = image.info.get("icc_profile")
    if not profile or image.mode not in ("L", "P", "RGB", "RGBA", "CMYK"):
        return image
    from PIL import ImageCms

    try:
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        if (source.profile.profile_description or "").startswith("sRGB IEC"):
            return image
        plain = (
            image.convert("RGBA" if image.has_transparency_data else "RGB")
            if image.mode == "P"
            else image
        )
        mode = "RGBA" if plain.mode == "RGBA" else "RGB"
        shown = ImageCms.profileToProfile(
            plain, source, ImageCms.createProfile("sRGB"), outputMode=mode
        )
    except (OSError, ValueError, ImageCms.PyCMSError):
        return image
    assert shown is not None
    shown.info.pop("icc_profile", None)
    return shown.convert("L") if image.mode == "L" else shown


def _eight_bit(image: Image.Image) -> Image.Image:
    """Mode 1, L or RGB, as the image would look on paper."""
    if image.mode in _DEEP:
        # Scanners store 10, 12 or 14 bits in 16, so the range in use is all there is to go by.
        values = np.nan_to_num(np.asarray(image).astype(np.float32))
        low, high = min(float(values.min()), 0), float(values.max())
        return Image.fromarray(
            ((values - low) * (255 / max(high - low, 1e-6))).round().astype(np.uint8)
        )
    if image.has_transparency_data:
        image = image.convert("RGBA")
        alpha = image.getchannel("A")
        # Light lettering on a transparent background was meant for a dark one.
        sparse = 0 < ImageStat.Stat(alpha).mean[0] < 100
        light = sparse and ImageStat.Stat(image.convert("L"), alpha).mean[0] > 225
        paper = Image.new("RGB", image.size, "black" if light else "white")
        paper.paste(image, mask=alpha)
        return paper
    return image if image.mode in ("1", "L", "RGB") else image.convert("RGB")


def to_scan(image: Image.Image, number: int = 1, is_file: bool = False) -> Scan:
    dpi = _stated_dpi(image)
    # Read before loading: Pillow turns a TIFF as it loads, and then forgets the tag.
    stated = orientation(image)
    image.load()
    if not isinstance(image.info.get("icc_profile", b""), bytes):
        del image.info["icc_profile"]
    if stated in TURNS:
        is_file, dpi = False, dpi and (dpi[::-1] if stated >= 5 else dpi)
        if (left := orientation(image)) in TURNS:
            image = image.transpose(TURNS[left])
    shown = _eight_bit(_in_srgb(image))
    # PNG can hold 16-bit grey, so bitmaps keep it.
    kept = image if image.mode in ("I;16", "I;16B") else shown
    if dpi and max(dpi) > 1.02 * min(dpi):
        size = (round(shown.width * max(dpi) / dpi[0]), round(shown.height * max(dpi) / dpi[1]))
        check_size(*size, f"page {number}")
        kept = shown = shown.convert("RGB" if shown.mode == "RGB" else "L").resize(
            size, Image.Resampling.BICUBIC
        )
        is_file = False
    return Scan(kept, np.asarray(shown.convert("L")), dpi and max(dpi), number, is_file)

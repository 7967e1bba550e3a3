"""What presses, paper, copiers and scanners do to a line."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.random import Generator

from persian_ocr.lines.framing import INK_MARGIN, NASKH, NASTALIQ, Band, frame
from persian_ocr.raster.geometry import Array, Box, Pixels
from scripts.training.data.line_frame import BASELINE, SIZE
from scripts.training.wear import obstacles
from scripts.training.wear.obstacles import smooth_noise


@dataclass(frozen=True)
class Wear:
    """The strength of each kind of degradation. Lengths are in type sizes, chances from 0 to 1."""

    band: Band = NASKH
    wobble: float = 0.028  # largest local displacement of strokes
    wave: float = 0.04  # largest displacement of the baseline
    slant: float = 0.03  # spread of the shear
    tilt: float = 0.004  # spread of the slope that the layout leaves in a line
    recast: float = 0.55  # chance that dots and bars are moved and resized
    pressed: float = 0.65  # chance that ink is spread or starved
    thinnest: float = 0.68  # highest threshold in that step, as a share of a stroke's darkness
    coarse: float = 1  # how much blur and loss of resolution the script can bear
    crowded: float = 0.15  # chance of neighbouring lines above and below
    pitch: tuple[float, float] = (1.1, 1.5)  # range of the distance to those lines
    width: float = 1  # mean horizontal scale of the letters
    misjudged: float = 0.09  # standard deviation of the layout's error in log type size
    boxed: float = 0.15  # chance of being scaled by the box round the ink, as plain Tesseract does
    obstructed: float = 0.26  # chance of a rule, a ring, a stamp or a patterned ground
    tiny: float = 0.14  # chance of type so small that dots and strokes run together
    enlarged: float = 0  # chance of being framed too large, as a number is, which has no descenders
    penned: float = 0  # chance that strokes are drawn out, and redrawn with another nib


PRINTED = Wear()
CLEAN = Wear(
    wobble=0.008,
    wave=0.01,
    recast=0,
    pressed=0.15,
    coarse=0.6,
    crowded=0.03,
    boxed=0.2,
    obstructed=0.12,
    tiny=0,
)
LONE = Wear(misjudged=0.12, crowded=0.05)  # a word or a number by itself
FIGURES = Wear(enlarged=0.45, crowded=0.08, recast=0.2, wobble=0.02)
LATIN = Wear(tiny=0.3, recast=0.1, wobble=0.018, pressed=0.45)
TECHNICAL = Wear(coarse=0.8, tiny=0.08, recast=0.1, wobble=0.018, pressed=0.4, obstructed=0.12)
QURANIC = Wear(
    coarse=0.6,
    wobble=0.03,
    recast=0.3,
    pressed=0.5,
    obstructed=0.03,
    tiny=0,
    misjudged=0.12,
    boxed=0.05,
)
VOWELLED = Wear(coarse=0.66, wobble=0.02, recast=0.3, pressed=0.4, obstructed=0.06, tiny=0)
SCANNED = Wear(coarse=0.8, recast=0.25, pressed=0.4, crowded=0.08, obstructed=0.12, tiny=0.08)
UNCALLIGRAPHIC = Wear(NASTALIQ, crowded=0.4, pitch=(1.1, 2), boxed=0, obstructed=0.1, tiny=0)
DENSE = Wear(
    coarse=0.85, wobble=0.045, recast=1, pressed=0.95, thinnest=0.42, crowded=0.5, pitch=(0.95, 1.3), width=0.8,
    boxed=0.05, obstructed=0.05, tiny=0,
)  # fmt: skip
CALLIGRAPHIC = Wear(
    NASTALIQ, coarse=0.62, wobble=0.04, wave=0.08, slant=0.11, tilt=0.025, recast=0.6, thinnest=0.55,
    crowded=0.6, pitch=(1, 2.2), misjudged=0.17, boxed=0, obstructed=0.1, tiny=0, penned=0.7, width=1.05,
    pressed=0.45,
)  # fmt: skip
PEN_WRITTEN = replace(
    CALLIGRAPHIC, wobble=0.03, wave=0.04, pressed=0.25, crowded=0.3, penned=0.3, recast=0.2
)
_OBSTACLES = {
    obstacles.underline: 24, obstacles.ruling: 22, obstacles.frame: 9, obstacles.pen_ring: 9,
    obstacles.pen_stroke: 9, obstacles.ground: 25, None: 13,  # a stamp
}  # fmt: skip
_MARK = 0.035  # square type sizes: dots, vowel marks and the bar of gaf have less ink than this


def _recast(rng: Generator, coverage: Pixels, wear: Wear) -> Pixels:
    """Moves, enlarges and merges dots and bars, to imitate another typeface."""
    count, labels, stats, _ = cv2.connectedComponentsWithStats((coverage > 70).view(np.uint8))
    tops, bottoms = stats[:, 1], stats[:, 1] + stats[:, 3]
    clear = (bottoms < BASELINE - 0.15 * SIZE) | (tops > BASELINE + 0.02 * SIZE)
    small = clear & (stats[:, 4] < _MARK * wear.coarse * SIZE**2) & (np.arange(count) > 0)
    loose = cv2.dilate(small[labels].view(np.uint8), np.ones((3, 3), np.uint8))
    marks, result = coverage * loose, coverage * (1 - loose)
    grouped = cv2.connectedComponentsWithStats(cv2.dilate(loose, np.ones((1, 3), np.uint8)))
    across, down, nearer = rng.uniform(0.72, 1.25), rng.uniform(0.85, 1.3), rng.uniform(-0.03, 0.07)
    tone = (
        rng.uniform(0.45, 0.9) if rng.random() < 0.12 else 1
    )  # a weak copier pales the dots first
    for n, (x, y, width, height, area) in enumerate(grouped[2][1:].tolist(), 1):
        place = Box(x, y, x + width, y + height)
        mark = marks[place.slices] * (grouped[1][place.slices] == n)
        bar = width > 0.3 * SIZE and area < 0.75 * place.area and y < BASELINE - 0.6 * SIZE
        scale = (rng.uniform(0.6, 1.1),) * 2 if bar else (across, down)
        mark = mark if tone == 1 else (mark * min(tone * rng.uniform(0.7, 1.4), 1)).astype(np.uint8)
        mark = cv2.resize(mark, None, fx=scale[0], fy=scale[1], interpolation=cv2.INTER_LINEAR)
        dx, dy = rng.normal(0, 0.018 * SIZE * wear.coarse, 2)
        dy += (rng.uniform(0, 0.1) if bar else nearer) * SIZE * (1 if y < BASELINE else -1)
        left, top = (round(place.centre[0] + dx), round(place.centre[1] + dy))
        left, top = left - mark.shape[1] // 2, top - len(mark) // 2
        to = Box(left, top, left + mark.shape[1], top + len(mark)).within(result.shape)
        np.maximum(result[to.slices], mark[to.moved(-left, -top).slices], out=result[to.slices])
    return result


def _penned(rng: Generator, coverage: Pixels) -> Pixels:
    """Imitates another calligrapher: longer level strokes, uneven letters and a wider nib."""
    inked = coverage > 100
    strokes = (np.diff(inked.view(np.int8), axis=0) == 1).sum(0)
    level = ((strokes == 1) & (inked.sum(0) < 0.2 * SIZE)).astype(np.float32)[None]
    level = cv2.erode(level, np.ones((1, 3), np.uint8))
    here = smooth_noise(rng, level.shape, SIZE)
    widths = np.exp(rng.uniform(0.05, 0.25) * smooth_noise(rng, level.shape, SIZE / 2))
    widths += cv2.blur(level, (3, 1)) * (here - 0.7).clip(0, 1) * rng.uniform(0, 5)
    places = np.cumsum(widths[0])
    xs = np.interp(np.arange(int(places[-1])), places, np.arange(len(places))).astype(np.float32)
    ys = np.arange(len(coverage), dtype=np.float32)[:, None] - BASELINE
    ys = ys * np.exp(rng.uniform(0, 0.14) * smooth_noise(rng, (1, len(xs)), SIZE)) + BASELINE
    coverage = cv2.remap(coverage, np.tile(xs, (len(ys), 1)), ys, cv2.INTER_LINEAR)
    if rng.random() < 0.5:
        nib, lean = np.zeros((5, 5), np.uint8), int(rng.integers(0, 2))
        cv2.line(nib, (2 + lean, 1), (2 - int(rng.integers(0, 2)), int(rng.integers(2, 4))), (1,))
        coverage = cv2.dilate(coverage, nib)
    return coverage


def _crowd(rng: Generator, ink: Pixels, other: Pixels, wear: Wear) -> Pixels:
    """Adds a neighbouring line above and below."""
    pitch = rng.uniform(*wear.pitch) * SIZE
    other = np.tile(other[:, SIZE // 2 : -SIZE // 2], ink.shape[1] // (other.shape[1] - SIZE) + 2)
    for side in (-1, 1):
        if rng.random() < 0.85:
            slide = -rng.uniform(0, other.shape[1] - ink.shape[1])
            shift = np.array([(1, 0, round(slide)), (0, 1, round(side * pitch))], float)
            ink = np.maximum(ink, cv2.warpAffine(other, shift, ink.shape[::-1]))
    return ink


def _bend(rng: Generator, ink: Array, wear: Wear) -> Array:
    """Adds slant, tilt and wobble. Fine wobble makes one typeface look like many."""
    height, width = ink.shape
    ys, xs = np.arange(height, dtype=np.float32)[:, None], np.arange(width, dtype=np.float32)
    slant = rng.normal(0, 0.15 if rng.random() < 0.08 else wear.slant)
    tilt = np.clip(rng.normal(0, wear.tilt), -0.5 * SIZE / width, 0.5 * SIZE / width)
    wobble, cell = rng.uniform(0, wear.wobble) * SIZE, SIZE * rng.uniform(0.3, 0.5)
    wave = smooth_noise(rng, (1, width), 4 * SIZE) * rng.uniform(0, wear.wave) * SIZE
    x = xs + slant * (ys - BASELINE) + wobble * smooth_noise(rng, ink.shape, cell)
    y = ys + (wave + float(tilt) * (xs - width / 2)) + wobble * smooth_noise(rng, ink.shape, cell)
    return cv2.remap(ink, x, y, cv2.INTER_LINEAR)


def _press(rng: Generator, ink: Array, wear: Wear) -> Array:
    """Spread or starve the ink, unevenly, with rough edges: worn type and photocopies."""
    soft = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.012, 0.034) * SIZE * wear.coarse)
    # Thin faces have less ink to lose.
    peak = float(np.percentile(soft[ink > 0.5], 60)) if (ink > 0.5).any() else 1
    level = rng.uniform(0.18, wear.thinnest) + rng.uniform(0, 0.09) * smooth_noise(
        rng, ink.shape, SIZE / 2
    )
    rough = (
        rng.uniform(0, 0.16)
        * smooth_noise(rng, ink.shape, rng.uniform(1.5, 4))
        * np.minimum(soft * 5, 1)
    )
    return np.clip((soft / peak + rough - level.clip(0.1, 0.8)) * 5 + 0.5, 0, 1)


def _blemish(rng: Generator, ink: Array, box: Box) -> Array:
    """Specks and chips."""
    for _ in range(rng.poisson(box.width / 120) if rng.random() < 0.2 else 0):
        at = (int(rng.integers(ink.shape[1])), int(rng.integers(ink.shape[0])))
        cv2.ellipse(ink, (at, tuple(rng.uniform(1, 3, 2)), 0), (1,), -1)
    if rng.random() < 0.15:  # chips out of worn type
        ink *= smooth_noise(rng, ink.shape, rng.uniform(3, 6)) < rng.uniform(1.5, 2.2)
    return ink


def _obstruct(rng: Generator, ink: Array, box: Box, neighbour: Pixels) -> Box:
    shares = np.array(list(_OBSTACLES.values()))
    if draw := list(_OBSTACLES)[rng.choice(len(shares), p=shares / shares.sum())]:
        return draw(rng, ink, box)
    return obstacles.stamp(rng, ink, box, neighbour * np.float32(1 / 255))


def _jpeg(gray: Pixels, quality: int) -> Pixels:
    packed = cv2.imencode(".jpg", gray, (cv2.IMWRITE_JPEG_QUALITY, quality))[1]
    return np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE))


def _shrink(rng: Generator, ink: Array) -> Pixels:
    """Reduces the line to very low resolution, as in a screenshot or a compressed photo."""
    scale, shape = rng.uniform(8, 14.5) / SIZE, ink.shape
    ink = cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    sharpened = rng.choice((0, rng.uniform(-0.5, 0), rng.uniform(0, 1.2)))
    ink = (ink + sharpened * (ink - cv2.GaussianBlur(ink, (0, 0), 0.8))).clip(0, 1)
    ink = ink ** rng.uniform(0.7, 1.3) * rng.uniform(0.6, 1)
    ink += rng.standard_normal(ink.shape, np.float32) * rng.uniform(0, 0.02)
    gray = (255 - 255 * ink).clip(0, 255).astype(np.uint8)
    gray = _jpeg(gray, int(rng.integers(55, 95))) if rng.random() < 0.6 else gray
    kind = cv2.INTER_CUBIC if rng.random() < 0.7 else cv2.INTER_LINEAR
    return cv2.resize(gray, shape[::-1], interpolation=kind)


def _scan(rng: Generator, ink: Array, wear: Wear, grey: bool) -> Pixels:
    """Sample at some resolution, in two tones or in noisy, compressed grey."""
    bitonal, shape = not grey and rng.random() < 0.42, ink.shape
    least = (23 if bitonal else 12) / wear.coarse  # px a type size
    scale = min(rng.uniform(least, least + 35) / SIZE, 1)
    ink = cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    if bitonal:
        grain = rng.standard_normal(ink.shape, np.float32) * rng.uniform(0, 0.08)
        gray = ((ink + grain < rng.uniform(0.3, 0.52)) * 255).astype(np.uint8)
    else:
        ink = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.2, 0.35 + 0.55 * scale))
        if rng.random() < 0.15:  # the other side shows through
            back = cv2.GaussianBlur(np.roll(ink[:, ::-1], rng.integers(-8, 8), 0), (0, 0), 1.5)
            ink = np.maximum(ink, back * rng.uniform(0.1, 0.35))
        ink = ink * rng.uniform(0.5, 1) + rng.standard_normal(ink.shape, np.float32) * rng.uniform(
            0, 0.04
        )
        gray = (255 - 255 * ink).clip(0, 255).astype(np.uint8)
        if rng.random() < 0.5:
            gray = _jpeg(gray, int(rng.integers(30, 90)))
    return cv2.resize(gray, shape[::-1], interpolation=cv2.INTER_CUBIC)


def framed(coverage: Pixels, band: Band) -> Pixels:
    """Crops and scales an unworn line as the product does before recognition."""
    box, (top, bottom) = Box.of(coverage > 75), band.rows(SIZE)
    shown = Box(box.left - 1, BASELINE + top, box.right + 1, BASELINE + bottom)
    return frame(255 - coverage, shown.within(coverage.shape), 0, band.stretch)[0]


def degrade(
    rng: Generator, coverage: Pixels, neighbour: Pixels, wear: Wear, figures: bool = False
) -> Pixels:
    """A worn, framed line. Both lines are ink coverage at `SIZE`, standing on `BASELINE`.

    In a line with `figures` no dot is moved, as only its height tells a zero from a stop.
    """
    if rng.random() < wear.penned:
        coverage = _penned(rng, coverage)
    box, tiny = Box.of(coverage > 75), rng.random() < wear.tiny
    if rng.random() < wear.recast and not tiny and not figures:
        coverage = _recast(rng, coverage, wear)
    if rng.random() < wear.crowded:
        coverage = _crowd(rng, coverage, neighbour, wear)
    ink = coverage * np.float32(1 / 255)
    if rng.random() < 0.8:
        ink = _bend(rng, ink, wear)
    if rng.random() < wear.pressed and not tiny:
        ink = _press(rng, ink, wear)
    ink = ink if tiny else _blemish(rng, ink, box)
    if obstructed := rng.random() < wear.obstructed * (0.4 if tiny else 1):
        box = _obstruct(rng, ink, box, neighbour)
    gray = _shrink(rng, ink) if tiny else _scan(rng, ink, wear, obstructed and rng.random() < 0.4)
    stretch = wear.width * float(np.exp(rng.normal(0, 0.11)))
    if rng.random() < wear.boxed and box.height > 0.7 * SIZE:
        shown = box.grown(2, rng.uniform(-0.04, 0.08) * SIZE)
        return frame(gray, shown.within(gray.shape), INK_MARGIN, stretch)[0]
    # The layout is less sure of a short line's size and baseline.
    doubt = wear.misjudged * (1.6 if box.width < 2.5 * SIZE else 1)
    size = SIZE * float(np.exp(np.clip(rng.normal(0, doubt), -0.36, 0.36)))
    size *= rng.uniform(0.62, 0.95) if rng.random() < wear.enlarged else 1
    if wear.band.masked and rng.random() < 0.8:
        size = wear.band.fitted(size, box.top - BASELINE, box.bottom - BASELINE)
    top, bottom = wear.band.rows(size)
    baseline = BASELINE + round(rng.normal(0, 0.45 * doubt) * SIZE)
    shown = Box(box.left - 2, baseline + top, box.right + 2, baseline + bottom)
    return frame(gray, shown.within(gray.shape), 0, stretch * wear.band.stretch)[0]

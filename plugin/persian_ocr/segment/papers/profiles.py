"""What projection profiles say about a patch of ink: its skew, its lines, whether it is text."""

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.raster.geometry import Array, Points, Transform

_MEASURABLE = 4  # type sizes across: a smaller patch is taken to be level
_POINTS = 150  # pixels sampled for each type size of a patch's width
_MOST_POINTS = 5000  # the most that are sampled; more add no precision
# A profile blurs when a patch is turned by this many degrees over its width in type sizes.
_BLUR_ANGLE = 15
_FINEST_STEP = 0.75  # degrees, in the rough search
_VALLEY = 0.6  # a dip under this share of the lower of two peaks separates two lines
_LEAST_PITCH = 0.85  # type sizes: the least distance between two lines
_RIVALS = 3  # type sizes: peaks further apart are not compared
_STROKES = (0.3, 0.1)  # type sizes above and below a peak, whose ink gives the line's ends
_PEAK = 0.06  # type sizes above the baseline: the middle of the joining stroke
_LEAST_INK = 0.025  # square type sizes: more than a full stop
_BREAK = 2.5  # type sizes of white that end a line
_SLICES = 4  # vertical slices to a type size
_STEEPEST = 45  # degrees: beyond this, a patch is nearer to the next quarter turn
_ROUGH_ROWS, _FINE_ROWS = 3, 10  # profile rows to a type size, in the rough and the fine search
_FINE_STEPS = np.linspace(-2, 2, 31)  # the fine search's angles, in steps of the rough one
_SMOOTHING = 12  # a row profile is blurred by a type size over this: about one stroke


def smoothed(profile: Array, sigma: float) -> Array:
    return cv2.GaussianBlur(
        profile.astype(np.float32)[None], (0, 0), sigma, sigmaY=0.01, borderType=cv2.BORDER_CONSTANT
    )[0]


def skew(points: Points, size: float) -> float:
    """Up to 45 degrees, after Gatos: the shift at which vertical slices correlate best.

    The sum of all their cross-correlations is the energy of their summed profile, which is cheaper.
    """
    extent = max(np.ptp(points[:, 0]), np.ptp(points[:, 1])) / size
    if extent < _MEASURABLE:
        return 0
    xs, ys = points[:: len(points) // min(round(_POINTS * extent), _MOST_POINTS) + 1].T
    slices = (xs // (size / _SLICES) + 0.5) * size / _SLICES

    def best(tilts: Array, row: float) -> float:
        angles = np.radians(tilts)[:, None]
        rows = (ys * np.cos(angles) + slices * np.sin(angles)) / row
        bins = (rows - rows.min(1, keepdims=True)).astype(int) + 1
        width = bins.max() + 2  # an empty row at each end
        bins += width * np.arange(len(tilts))[:, None]
        profiles = np.bincount(bins.ravel(), minlength=width * len(tilts)).reshape(-1, width)
        return float(tilts[(np.diff(profiles) ** 2).sum(1).argmax()])

    # A short patch blurs slowly as it turns, so coarser steps cannot miss its peak.
    step = max(_BLUR_ANGLE / extent, _FINEST_STEP)
    rough = best(np.arange(-(_STEEPEST // step), _STEEPEST // step + 1) * step, size / _ROUGH_ROWS)
    return best(rough + _FINE_STEPS * step, size / _FINE_ROWS)


def pulses(profile: Array, level: float) -> int:
    """How many times the profile rises above that level."""
    return int((np.diff((profile > level).astype(int), prepend=0) == 1).sum())


def _peaks(profile: Array, size: float) -> list[int]:
    """Strongest first, each kept if a valley parts it from the stronger ones."""
    padded = np.pad(profile, 1)
    tops = np.flatnonzero((profile >= padded[:-2]) & (profile > padded[2:]))
    peaks: list[int] = []
    for top in sorted(tops.tolist(), key=lambda n: -profile[n]):
        near = [peak for peak in peaks if abs(peak - top) < _RIVALS * size]
        if all(
            abs(peak - top) > _LEAST_PITCH * size
            and profile[min(peak, top) : max(peak, top)].min() < _VALLEY * profile[top]
            for peak in near
        ):
            peaks.append(top)
    return sorted(peaks)


def lines_in(points: Points, tilt: float, size: float, noise: float = 0) -> list[LinePath]:
    """A line for each peak of the row profile. `noise` is the ink in a pixel that counts as none."""
    along, across = Transform.turn(tilt)(points + 0.5).T
    rows = (across - across.min()).astype(int)
    profile = smoothed((np.bincount(rows) - noise * np.ptp(along)).clip(0), size / _SMOOTHING)
    order = np.argsort(rows, kind="stable")
    rows, along, paths = rows[order], along[order], []
    for peak in _peaks(profile, size):
        band = (peak - _STROKES[0] * size, peak + _STROKES[1] * size)
        positions = np.sort(along[slice(*np.searchsorted(rows, band))])
        for part in np.split(positions, np.flatnonzero(np.diff(positions) > _BREAK * size) + 1):
            if len(part) > _LEAST_INK * size**2:
                paths.append(
                    LinePath.straight(
                        tilt, part[0], part[-1], across.min() + peak + _PEAK * size, size
                    )
                )
    return paths

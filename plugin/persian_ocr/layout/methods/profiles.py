"""What projection profiles say about a patch of ink: its skew, its lines, whether it is text."""

import cv2
import numpy as np

from persian_ocr.geometry import Array, Points, Transform
from persian_ocr.layout.thread import Thread

_MEASURABLE = 4  # type sizes across: a smaller patch is taken to be level
_VALLEY = 0.6  # of the lower of two peaks
_BREAK = 2.5  # type sizes of white that end a line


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
    xs, ys = points[:: len(points) // min(round(150 * extent), 5000) + 1].T
    slices = (xs // (size / 4) + 0.5) * size / 4

    def best(tilts: Array, row: float) -> float:
        angles = np.radians(tilts)[:, None]
        rows = (ys * np.cos(angles) + slices * np.sin(angles)) / row
        bins = (rows - rows.min(1, keepdims=True)).astype(int) + 1
        width = bins.max() + 2  # an empty row at each end
        bins += width * np.arange(len(tilts))[:, None]
        profiles = np.bincount(bins.ravel(), minlength=width * len(tilts)).reshape(-1, width)
        return float(tilts[(np.diff(profiles) ** 2).sum(1).argmax()])

    # A short patch blurs slowly as it turns, so coarser steps cannot miss its peak.
    step = max(15 / extent, 0.75)
    rough = best(np.arange(-(45 // step), 45 // step + 1) * step, size / 3)
    return best(rough + np.linspace(-2, 2, 31) * step, size / 10)


def pulses(profile: Array, level: float) -> int:
    return int((np.diff((profile > level).astype(int), prepend=0) == 1).sum())


def _peaks(profile: Array, size: float) -> list[int]:
    """Strongest first, each kept if a valley parts it from the stronger ones."""
    padded = np.pad(profile, 1)
    tops = np.flatnonzero((profile >= padded[:-2]) & (profile > padded[2:]))
    peaks: list[int] = []
    for top in sorted(tops.tolist(), key=lambda n: -profile[n]):
        near = [peak for peak in peaks if abs(peak - top) < 3 * size]
        if all(
            abs(peak - top) > 0.85 * size
            and profile[min(peak, top) : max(peak, top)].min() < _VALLEY * profile[top]
            for peak in near
        ):
            peaks.append(top)
    return sorted(peaks)


def lines_in(points: Points, tilt: float, size: float, noise: float = 0) -> list[Thread]:
    """A line for each peak of the row profile. `noise` is the ink in a pixel that counts as none."""
    along, across = Transform.turn(tilt)(points + 0.5).T
    rows = (across - across.min()).astype(int)
    profile = smoothed((np.bincount(rows) - noise * np.ptp(along)).clip(0), size / 12)
    order = np.argsort(rows, kind="stable")
    rows, along, threads = rows[order], along[order], []
    for peak in _peaks(profile, size):
        own = np.sort(along[slice(*np.searchsorted(rows, (peak - 0.3 * size, peak + 0.1 * size)))])
        for part in np.split(own, np.flatnonzero(np.diff(own) > _BREAK * size) + 1):
            if len(part) > 0.025 * size**2:
                threads.append(
                    Thread.straight(
                        tilt, part[0], part[-1], across.min() + peak + 0.06 * size, size
                    )
                )
    return threads

"""The map that makes a page's edges, baselines and rules straight and square.

A homography takes out the camera's tilt. A smooth displacement, a cubic spline, then takes out the
paper's bend. Both are fitted by least squares, in which a curve that disagrees with the others
counts for little. After Jiang and others (2022), "Revisiting Document Image Dewarping by Grid
Regularization". Paper that slopes steeply into a gutter comes out straight, but still narrow.
"""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from persian_ocr.raster.geometry import Array, Points, Transform, off_square
from persian_ocr.raster.mesh import Mesh
from persian_ocr.sheet.edges import evenly

# Lengths are shares of the page's longer side. How far each kind of curve strays by chance:
EDGE, BASELINE, RULE, MARGIN = 0.002, 0.001, 0.0006, 0.003
_STEP = 0.02  # between the points of a curve
_SQUARE = 25  # degrees: curves further than this from both of the page's axes are ignored
_OUTLIER = 3  # times a curve's usual error: at this residual, a point's weight is halved
_ROUNDS = (8, 4, 2, 1, 1)  # the factor on that tolerance in each round of reweighting
_SHEAR = 0.02  # the prior's standard deviation for the camera's shear
_PERSPECTIVE = 0.03  # the same for its perspective along each axis
_FOCAL = 1.4  # the usual distance of a phone from a page
_SPANS = 13  # the spline's intervals along each side
_ALONG = 0.003  # the prior's standard deviation for the spline's curvature along the curves
_ACROSS = 0.0005  # the same across them; small, as paper bends one way at a time
_TWIST = 0.001  # the same for its twist
_SHIFT = 0.05  # the same for the displacement itself
# The same for the shift of a whole row, which the curves do not constrain.
_SPACING = (
    0.0005  # how far a whole row may move: the curves say nothing of the distance between them
)
_STIFF_ROUNDS = 2  # the first rounds, in which the spline is stiffer
_STIFF = 0.03  # the share of `_ACROSS` that those rounds allow
# Degrees: a curve still tilted more after them is a clipping or handwriting, and is ignored.
_ASKEW = 2.2
# The extra weight of the paper's edges in those rounds, so that lines cannot outvote them.
_EDGES_FIRST = 30
# If a larger share of the points is tilted, the edges are wrong, and nothing is ignored.
_MOST_ASKEW = 0.3
_NODES = 33  # the mesh's nodes along each side
_NEAREST = 0.2  # the least homogeneous divisor, so that points beyond the horizon stay finite
_INVERSE_ROUNDS = 8  # of fixed-point iteration; the displacement is gentle, so it converges quickly
_WORST_POINT = 25  # the most that one point's squared error counts against its whole curve
_TILT_ROUNDS = 3  # of reweighting towards the main direction
_TILT_FLOOR = 1.1  # added to a cosine, so that no curve's weight falls to zero in those rounds
_NUDGE = 1e-5  # the step for numerical derivatives
_STEEPEST = 0.7  # the most shear and perspective: no readable photo has more
_IGNORED = 1e-6  # the weight of a curve that is left out; zero would make its mean undefined


@dataclass(frozen=True)
class Curve:
    points: Points  # in the picture
    error: float  # EDGE, BASELINE, RULE or MARGIN


def _basis(places: Array) -> Array:
    """The cubic B-splines at places from 0 to 1."""
    away = np.abs(places.clip(0, 1)[:, None] * _SPANS - np.arange(-1, _SPANS + 2))
    return np.asarray(((2 - away).clip(0) ** 3 - 4 * (1 - away).clip(0) ** 3) / 6)


@dataclass(frozen=True)
class Flattening:
    """From the picture to a flat plane, at about the picture's own scale."""

    centre: Points
    side: float  # px: the page's longer one
    camera: tuple[float, ...]  # its turn in degrees, its shear, and its perspective across and down
    bend: tuple[Points, Points, Array] | None = None  # the spline's corner, extent and coefficients

    @property
    def _matrix(self) -> Array:
        tilt, shear, across, down = self.camera
        turn = Transform.turn(tilt)
        # What slopes away from the camera is seen shorter than it is.
        wide, high = (math.hypot(1, _FOCAL * slope) for slope in (across, down))
        return np.array([(wide, shear, 0), (0, high, 0), (across, down, 1)]) @ np.array(
            [(turn.a, turn.b, 0), (turn.d, turn.e, 0), (0, 0, 1)]
        )

    @staticmethod
    def _projected(points: Points, matrix: Array) -> Points:
        seen = points @ matrix[:, :2].T + matrix[:, 2]
        return np.asarray(seen[:, :2] / seen[:, 2:].clip(_NEAREST))

    def unbent(self, points: Points) -> Points:
        """Maps points by the homography alone.

        The result is in shares of the page's longer side.
        """
        return self._projected((points - self.centre) / self.side, self._matrix)

    def _displacement(self, unbent: Points) -> Points:
        if self.bend is None:
            return np.zeros_like(unbent)
        corner, extent, coefficients = self.bend
        across, down = map(_basis, ((unbent - corner) / extent).T)
        return np.asarray(((across @ coefficients) * down).sum(2).T)

    def __call__(self, points: Points) -> Points:
        unbent = self.unbent(points)
        return (unbent + self._displacement(unbent)) * self.side

    def inverse(self, points: Points) -> Points:
        unbent = flat = points / self.side
        for _ in range(_INVERSE_ROUNDS):
            unbent = flat - self._displacement(unbent)
        return np.asarray(
            self._projected(unbent, np.linalg.inv(self._matrix)) * self.side + self.centre
        )

    def mesh(self, outline: Points) -> Mesh:
        """The mesh of the smallest flat page that contains the outline."""
        flat = self(outline)
        low, high = flat.min(0), flat.max(0)
        width, height = np.rint(high - low).clip(1).astype(int).tolist()
        nodes = np.stack(np.meshgrid(*np.linspace(low, high, _NODES).T), -1)
        return Mesh.of(width, height, self.inverse(nodes.reshape(-1, 2)).reshape(nodes.shape))


def _tilt(curve: Curve) -> float:
    x, y = curve.points[-1] - curve.points[0]
    return math.degrees(math.atan2(-y, x))


class _Evidence:
    """The points of all curves that run along one of the page's axes."""

    def __init__(self, curves: list[Curve], tilt: float, side: float) -> None:
        curves = [c for c in curves if abs(off_square(_tilt(c) - tilt)) < _SQUARE]
        parts = [c.points if c.error == MARGIN else evenly(c.points, _STEP * side) for c in curves]
        self.points = np.vstack([np.empty((0, 2)), *parts])
        self.owners = np.repeat(np.arange(len(parts)), [len(part) for part in parts]).astype(int)
        self.errors = np.array([c.error for c in curves])[self.owners]
        # The coordinate that should not change along each: y for those that run across.
        self.axes = np.array([1 - round((_tilt(c) - tilt) / 90) % 2 for c in curves], int)[
            self.owners
        ]

    def _means(self, values: Array, weights: Array) -> Array:
        sums = np.bincount(self.owners, values * weights) / np.bincount(self.owners, weights)
        return np.asarray(sums[self.owners])

    def strays(self, flat: Points, weights: Array) -> Array:
        """The residuals: how far each point lies off its curve's own straight line."""
        values = flat[np.arange(len(flat)), self.axes]
        return np.asarray(values - self._means(values, weights))

    def tilts(self, flat: Points) -> Array:
        """For each point, the tilt of its curve against its axis, in degrees."""
        rows, even = np.arange(len(flat)), np.ones(len(flat))
        along, across = flat[rows, 1 - self.axes], self.strays(flat, even)
        along = along - self._means(along, even)
        return np.degrees(
            np.arctan2(self._means(along * across, even), self._means(along**2, even))
        )

    def weights(self, strays: Array, slack: float) -> Array:
        """Cauchy weights, from each point's residual and from the mean over its whole curve."""
        squares = (strays / (self.errors * _OUTLIER * slack)) ** 2
        whole = self._means(np.minimum(squares, _WORST_POINT), np.ones(len(squares)))
        return np.asarray(1 / (self.errors**2 * (1 + squares) * (1 + whole)))


def _main_tilt(curves: list[Curve]) -> float:
    """The direction that most of them follow or stand square to, from -45 to 45 degrees."""
    angles = np.exp(4j * np.radians([_tilt(curve) for curve in curves]))
    weights = np.array([math.dist(c.points[0], c.points[-1]) for c in curves])
    for _ in range(_TILT_ROUNDS):
        mean = np.angle(angles @ weights)
        weights = weights * (_TILT_FLOOR + np.cos(np.angle(angles) - mean))
    return math.degrees(mean) / 4


def _with_camera(found: Flattening, evidence: _Evidence) -> Flattening:
    camera, weights = np.array(found.camera), evidence.errors**-2
    priors = np.array([90, _SHEAR, _PERSPECTIVE, _PERSPECTIVE]) ** -2.0

    def strays(values: Array) -> Array:
        return evidence.strays(
            replace(found, camera=tuple(values)).unbent(evidence.points), weights
        )

    # Gauss-Newton. The residuals still hold the paper's bend, so their tolerance is doubled.
    for slack in _ROUNDS:
        now = strays(camera)
        slopes = np.array([strays(camera + step) - now for step in np.eye(4) * _NUDGE]) / _NUDGE
        normal = (slopes * weights) @ slopes.T + np.diag(priors)
        camera -= np.linalg.solve(normal, (slopes * weights) @ now + priors * camera)
        camera[1:] = camera[1:].clip(-_STEEPEST, _STEEPEST)
        weights = evidence.weights(strays(camera), 2 * slack)
    return replace(found, camera=tuple(camera.tolist()))


@cache
def _stiffness(axis: int, across: float) -> Array:
    """The penalty on the spline that moves points along that axis. Its coefficients go by x, then y."""
    same = np.eye(_SPANS + 3)
    first, second, mean = np.diff(same, axis=0), np.diff(same, 2, axis=0), same.mean(0)[None]
    terms = (  # along the curves, across them, and the error that is allowed
        (second, same, _ALONG),
        (same, second, across),
        (first, first, _TWIST),
        (same, same, _SHIFT),
        (mean, same, _SPACING),
    )
    return np.asarray(
        sum(np.kron(*(a.T @ a, b.T @ b)[:: 1 if axis else -1]) / error**2 for a, b, error in terms)
    )


def _with_bend(found: Flattening, evidence: _Evidence, outline: Points) -> Flattening:
    unbent, around = found.unbent(evidence.points), found.unbent(outline)
    corner, extent = around.min(0), np.ptp(around, axis=0).clip(_STEP)
    across, down = map(_basis, ((unbent - corner) / extent).T)
    design = (across[:, :, None] * down[:, None]).reshape(len(unbent), -1)
    coefficients, flat = np.zeros((2, design.shape[1])), unbent
    weights = evidence.weights(evidence.strays(flat, evidence.errors**-2), 2 * _ROUNDS[0])
    askew, edges = np.zeros(len(flat), bool), evidence.errors == EDGE
    for n, slack in enumerate(_ROUNDS):
        bend = _ACROSS * (_STIFF if n < _STIFF_ROUNDS else 1)
        weights = weights * np.where(edges & (n < _STIFF_ROUNDS), _EDGES_FIRST, 1)
        strays = evidence.strays(unbent, weights)
        for axis in np.unique(evidence.axes).tolist():
            own = evidence.axes == axis
            rows, shares = design[own], weights[own]
            starts = np.flatnonzero(np.diff(evidence.owners[own], prepend=-1))
            weighted = rows * shares[:, None]
            sums = np.add.reduceat(weighted, starts)  # each curve may lie at any level
            normal = weighted.T @ rows - (sums.T / np.add.reduceat(shares, starts)) @ sums
            coefficients[axis] = np.linalg.solve(
                normal + _stiffness(axis, bend), -weighted.T @ strays[own]
            )
        flat = unbent + design @ coefficients.T
        if n == _STIFF_ROUNDS - 1:
            askew = (np.abs(evidence.tilts(flat)) > _ASKEW) & ~edges
            askew &= askew.mean() < _MOST_ASKEW
        weights = evidence.weights(evidence.strays(flat, weights), slack) * np.where(
            askew, _IGNORED, 1
        )
    return replace(found, bend=(corner, extent, coefficients.reshape(2, _SPANS + 3, -1)))


def fitted(curves: list[Curve], outline: Points) -> Flattening:
    """Fits the flattening of the page within `outline`. With no curves, it changes nothing."""
    low, high = outline.min(0), outline.max(0)
    side, tilt = float((high - low).max()), _main_tilt(curves) if curves else 0
    found, evidence = (
        Flattening((low + high) / 2, side, (tilt, 0, 0, 0)),
        _Evidence(curves, tilt, side),
    )
    if not len(evidence.points):
        return found
    return _with_bend(_with_camera(found, evidence), evidence, outline)

"""The sheet stage: what it makes flat, what it splits, and what it must leave alone."""

from dataclasses import replace
from random import Random

import cv2
import numpy as np
import pytest
from PIL import Image

from persian_ocr import Box, Kind, Options, read
from persian_ocr.load.scan import to_scan
from persian_ocr.pipeline.picture import flatten, read_parts
from persian_ocr.raster.geometry import bounds
from persian_ocr.sheet import fitting, flat, quality
from persian_ocr.sheet.fitting import Curve, fitted
from scripts.pages.camera import Camera, loose_sheet, open_book, outline
from scripts.pages.compose import compose
from scripts.pages.photos import photo_of
from tests.sheet.leaves import RED, leaf, with_picture
from tests.support import error, paragraph_sheet, printed, text_of

UNREAD = Options(layout_only=True)


def scan_of(pixels):
    return to_scan(Image.fromarray(pixels))


def bent_page(seed):
    """What a camera sees of places on a bent page, and the curves of its edges and of twenty lines."""
    rng = Random(seed)
    surface = open_book(rng, 0.7)[seed % 2] if seed % 3 else loose_sheet(rng, 0.7)
    angles = rng.uniform(-15, 15), rng.uniform(-10, 10), rng.uniform(-30, 30)
    camera = Camera((3000, 3000), angles, 1.6, 2000, (1500, 1500))

    def sees(u, v):
        return camera.sees(surface, np.column_stack(np.broadcast_arrays(u, v)))

    along = np.linspace(0, 1, 40)
    curves = [Curve(sees(*ends), fitting.EDGE) for n in (0, 1) for ends in ((along, n), (n, along))]
    curves += [
        Curve(sees(0.1 + 0.8 * along, v), fitting.BASELINE) for v in np.linspace(0.1, 0.9, 20)
    ]
    return sees, curves, sees(*outline().T)


@pytest.mark.parametrize("seed", range(12))
def test_a_point_maps_to_the_flat_page_and_back_within_a_pixel(seed):
    sees, curves, edge = bent_page(seed)
    mesh = fitted(curves, edge).mesh(edge).turned(seed).resized(1 + seed / 10)
    points = sees(*np.random.default_rng(seed).uniform(-0.05, 1.05, (2, 300)))
    assert np.abs(mesh(mesh.inverse(points)) - points).max() < 1


@pytest.mark.parametrize("seed", range(12))
def test_lines_that_were_not_fitted_come_out_straight_and_level(seed):
    sees, curves, edge = bent_page(seed)
    mesh = fitted(curves, edge).mesh(edge)
    for v in (0.12, 0.37, 0.81):
        assert np.ptp(mesh.inverse(sees(np.linspace(0.1, 0.9, 30), v))[:, 1]) < 3  # of 2,000 px
    assert 0.6 < mesh.width / mesh.height < 0.78


def test_the_pixels_of_a_flat_page_are_where_its_mesh_says():
    _, curves, edge = bent_page(1)
    mesh = fitted(curves, edge).mesh(edge).resized(0.2)
    ramp = np.dstack(np.meshgrid(*[np.arange(3000, dtype=np.float32) + 0.5] * 2))
    ys, xs = np.random.default_rng(0).integers(0, (mesh.height, mesh.width), (50, 2)).T
    wanted = mesh(np.column_stack([xs, ys]) + 0.5).clip(0.5, 2999.5)  # the picture's border repeats
    assert np.abs(mesh.warp(ramp)[ys, xs] - wanted).max() < 0.2


def test_a_pasted_clipping_keeps_its_tilt():
    corners = bounds((2000, 1400))
    curves = [Curve(corners[[n, (n + 1) % 4]], fitting.EDGE) for n in range(4)]
    curves += [
        Curve(np.array([(100, y), (1300, y)]), fitting.BASELINE) for y in range(100, 1200, 60)
    ]
    clipping = [np.array([(300, y), (1000, y + 60)]) for y in range(1350, 1800, 60)]
    found = fitted(curves + [Curve(line, fitting.BASELINE) for line in clipping], corners)
    assert all(50 < np.ptp(found(line)[:, 1]) < 70 for line in clipping)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_bent_table_on_a_desk_is_read_whole_in_the_photos_coordinates(seed):
    sheet = leaf(seed, grid=True)
    photo = photo_of(Random(seed), sheet.gray)
    page, truth = read(np.rot90(photo.rgb, seed - 1).copy()), sheet.truth("fas")
    assert error(truth.text, page.text) < 0.03
    assert [r.kind for r in page.regions if r.kind is not Kind.TEXT] == [Kind.TABLE]
    assert [len(r.cells) for r in page.regions if r.cells] == [
        len(r.cells) for r in truth.regions if r.cells
    ]

    def placed(points):
        x, y = photo.place(np.array(points, float)).T
        return np.column_stack([x, y] if seed == 1 else [y, photo.rgb.shape[1] - x])

    border = np.array(page.border, np.float32)
    assert all(
        abs(cv2.pointPolygonTest(border, p, True)) < 15
        for p in placed(outline(6) * photo.size).tolist()
    )
    for true, found in zip(truth.regions[1].lines, page.regions[1].lines, strict=True):
        course = np.array([*found.baseline, *found.baseline[::-1]], np.float32)
        along = np.linspace(*np.array(true.baseline), 7)[1:-1]
        assert all(abs(cv2.pointPolygonTest(course, p, True)) < 4 for p in placed(along).tolist())


def test_light_is_evened_and_a_picture_keeps_its_colour():
    [page] = flatten(scan_of(photo_of(Random(3), with_picture(leaf(3))).rgb), UNREAD)
    rgb = cv2.resize(np.asarray(page.scan.image), (800, 1100), interpolation=cv2.INTER_AREA)
    assert all(
        np.median(rgb[y : y + 100, x : x + 100]) > 250
        for y in (0, 1000)
        for x in range(0, 800, 100)
    )
    assert np.abs(np.median(rgb[520:670, 260:320], (0, 1)) - RED).max() < 25


def scanned_book(right, left, shown=1):
    """On a flatbed, with that share of the left page."""
    width = right.shape[1]
    shade = 1 - 0.7 * np.exp(-np.abs(np.arange(-width, width) + 0.5) / 14)
    return (np.hstack([left, right]) * shade).astype(np.uint8)[:, int(width * (1 - shown)) :]


def test_a_strip_of_the_facing_page_gives_no_text():
    assert error(text_of(leaf(4)), read(scanned_book(leaf(4).gray, leaf(5).gray, 0.28)).text) < 0.02


def test_two_pages_that_are_cleaned_in_memory_lie_side_by_side():
    page = read(scanned_book(leaf(4).gray, leaf(5).gray), Options(clean=True))
    assert error(f"{text_of(leaf(4))} {text_of(leaf(5))}", page.text) < 0.02
    assert page.regions[0].box.left > page.width / 2 > page.regions[-1].box.right


def slide():
    rgb = np.full((900, 1500, 3), (20, 50, 110), np.uint8)
    rgb[200:812, 100:1396] = paragraph_sheet().gray[..., None] * np.array((0.95, 0.95, 0.9))
    return rgb


def ruled_in_two():
    gray = np.hstack([leaf(6).gray, leaf(7).gray])
    return cv2.rectangle(cv2.line(gray, (800, 40), (800, 1060), 0, 3), (30, 40), (1570, 1060), 0, 3)


LEFT_ALONE = {
    "a slide with a pale panel": slide,
    "two columns in a frame": ruled_in_two,
    "a table": lambda: leaf(8, grid=True).gray,
    "a scan askew": lambda: leaf(9).tilted(7).gray,
    "a dark screen": lambda: 255 - leaf(10).gray,
    "verse": lambda: compose("poems", 1, size=20).gray,
    "a newspaper": lambda: compose("newspaper", 2, size=20).gray,
}


@pytest.mark.parametrize("name", LEFT_ALONE)
def test_what_is_flat_is_left_as_it_is(name):
    [page] = flatten(scan := scan_of(LEFT_ALONE[name]()), UNREAD)
    assert page.scan is scan and not page.mesh


@pytest.mark.parametrize("seed", range(4))
def test_no_line_that_reads_surely_is_cropped_away_whatever_the_network_says(seed, monkeypatch):
    rng, sheet, true_glance = Random(seed), leaf(seed), flat.glance

    def mistaken(scan):
        seen = true_glance(scan)
        paper, gutter = seen.paper.copy(), seen.gutter.copy()
        rows, columns = paper.shape
        if seed % 2:
            paper[int(rows * rng.uniform(0.45, 0.75)) :] = 0
        else:
            paper[: int(rows * rng.uniform(0.2, 0.3))] = 0
            gutter[:, int(columns * rng.uniform(0.3, 0.7))] = 1
        return replace(seen, paper=paper, gutter=gutter)

    monkeypatch.setattr(flat, "glance", mistaken)
    assert error(text_of(sheet), read(photo_of(rng, sheet.gray).rgb).text) < 0.03


def test_a_makers_name_on_the_desk_is_no_text():
    rgb = np.pad(photo_of(Random(1), leaf(1).gray).rgb, ((150, 0), (0, 0), (0, 0)), "edge")
    name = np.asarray(
        printed("Canon Printer", face="LiberationSans-Bold", size=44, direction="ltr")
    )
    name = name[Box.of(name < 128).slices]
    rgb[60 : 60 + len(name), 80 : 80 + name.shape[1]][name < 128] = 235
    assert error(text_of(leaf(1)), read(rgb).text) < 0.02


def glaring(rgb):
    spot = cv2.GaussianBlur(
        cv2.circle(np.zeros(rgb.shape[:2], np.float32), (540, 440), 120, 1, -1), (0, 0), 20
    )
    return (rgb + spot[..., None] * 300).clip(0, 255).astype(np.uint8)


@pytest.mark.parametrize(
    ("spoil", "advice"),
    [
        (lambda rgb: rgb, ()),
        (lambda rgb: cv2.GaussianBlur(rgb, (0, 0), 3.4), (quality.BLURRED,)),
        (
            lambda rgb: cv2.resize(rgb, None, fx=0.24, fy=0.24, interpolation=cv2.INTER_AREA),
            (quality.SMALL,),
        ),
        (glaring, (quality.GLARE,)),
    ],
)
def test_a_spoilt_photo_is_to_be_taken_again(spoil, advice):
    [part] = read_parts(scan_of(spoil(photo_of(Random(1), leaf(1).gray).rgb)), Options())
    assert part.analysis.warnings == advice

"""Small pictures of flat pages, to be photographed and scanned; and designs that must be left whole."""

from functools import partial
from random import Random

import cv2
import numpy as np
import pypdfium2

from persian_ocr.raster.geometry import Array, Box, Pixels
from scripts.pages import art, desks
from scripts.training.lock import MODELS
from scripts.training.models.layout import born_digital, colour, generated
from scripts.training.run import Run, kept

_SIDE = 420  # px, the longer one
_GENERATED, _FROM_PDFS = 260, 900  # pages; a sixth as many are held out


def _faces(run: Run, held_out: bool) -> list[Pixels]:
    rng, faces, share = Random(held_out), [], 6 if held_out else 1
    for path, number in born_digital.pages(run.data, held_out)[: run.count(_FROM_PDFS // share)]:
        page = pypdfium2.PdfDocument(path)[number]
        image = page.render(2 * _SIDE / max(page.get_size())).to_pil().convert("RGB")
        faces.append(np.asarray(image.reduce(2)))
    wanted = len(faces) + run.count(_GENERATED // share)
    while len(faces) < wanted:
        sheet, _, layout = generated.typeset(rng, run.data, plain=rng.random() < 0.35)
        scale = _SIDE / max(sheet.gray.shape)
        gray = cv2.resize(sheet.gray, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        image = (
            colour.coloured(rng, gray, sheet, scale) if rng.random() < 0.4 else colour.plain(gray)
        )
        faces += [cv2.cvtColor(image, cv2.COLOR_YCrCb2RGB)] * (layout != "spread")
    return faces


class Faces:
    def __init__(self, run: Run, held_out: bool) -> None:
        folder = run.cache(__name__, MODELS["sheet"].data)
        self._faces = kept(folder / f"{held_out}", partial(_faces, run, held_out))
        self.photographs, self.cut_outs = generated.pictures()

    def _part(self, rng: Random, aspect: float, zoom: float) -> Pixels:
        """Crops a page to the given aspect ratio, and scales its longer side to `_SIDE`."""
        face = rng.choice(self._faces)
        height = min(len(face), face.shape[1] / aspect * 1.25) * zoom
        width = min(height * aspect, face.shape[1])
        y, x = rng.uniform(0, len(face) - height), rng.uniform(0, face.shape[1] - width)
        part = face[int(y) : int(y + height) + 1, int(x) : int(x + width) + 1]
        return cv2.resize(part, (int(_SIDE * min(aspect, 1)), int(_SIDE / max(aspect, 1))))

    def page(self, rng: Random, aspect: float) -> Pixels:
        """One page, some with the bands and tints of a form, or with two columns and a rule between."""
        page, kind = (
            self._part(rng, aspect, rng.choice((1, 1, 1, rng.uniform(0.4, 1)))),
            rng.random(),
        )
        height, width = page.shape[:2]
        if kind < 0.04 + 0.3 * (aspect > 1):
            page = np.hstack([self._part(rng, aspect / 2, rng.uniform(0.6, 1)) for _ in range(2)])
            page, margin = cv2.resize(page, (width, height)), int(height * rng.uniform(0.04, 0.2))
            if rng.random() < 0.5:
                page[margin:-margin, width // 2 : width // 2 + rng.randint(1, 2)] = rng.randrange(
                    160
                )
        elif kind > 0.97:
            page[:] = 255
        for _ in range(rng.choice((0, 0, 0, 0, 1, 3))):
            top, inset = rng.randrange(height), int(width * rng.choice((0, 0.03, 0.08, 0.15)))
            band = page[top : top + rng.randint(5, height // 6 + 5), inset : width - inset]
            band[:] = band * desks.colour(rng, 30) / 255
        # The lighter print of real pages, and the heavier of old ones.
        return cv2.LUT(
            page, ((np.arange(256) / 255) ** rng.choice((0.8, 1, 1.5, 2.5)) * 255).astype(np.uint8)
        )

    def _panel(self, rng: Random, box: Box) -> Array:
        shape, kind = (box.height, box.width), rng.random()
        if kind < 0.22:
            return desks.surface(rng, shape, self.photographs)
        text = self._part(rng, box.width / box.height, rng.uniform(0.25, 1))
        text = cv2.resize(text, shape[::-1], interpolation=cv2.INTER_AREA) / np.float32(255)
        if kind < 0.4:
            return np.asarray(255 - text * (255 - desks.colour(rng, 10, 130)))
        return np.asarray(text * desks.colour(rng, rng.choice((150, 235, 254)), 255))

    def _bordered(self, rng: Random, shape: desks.Shape) -> Array:
        """A certificate or an illuminated page: bands of ornament that are alike on all sides."""
        picture, box = np.full((*shape, 3), 255, np.float32), Box(0, 0, *shape[::-1])
        for n in range(rng.randint(1, 4)):
            side = rng.randint(4, 22)
            tile = cv2.resize(desks.surface(rng, (40, 40), self.photographs), (side, side))
            woven = np.pad(tile, [(0, shape[0] - side), (0, shape[1] - side), (0, 0)], "symmetric")
            plain = np.zeros_like(picture) + desks.colour(rng, 30 if n else 200, 255)
            picture[box.slices] = rng.choice((woven, woven, plain, woven / 2 + plain / 2))[
                box.slices
            ]
            box = box.grown(-min(shape) * rng.uniform(0.008, 0.075))
        picture[box.slices] = self._panel(rng, box)
        return picture

    def _shapes(self, rng: Random, picture: Array) -> None:
        """A poster's discs and swashes, with print on them."""
        height, width = picture.shape[:2]
        for _ in range(rng.randint(1, 3)):
            centre = rng.uniform(0, width), rng.uniform(0, height)
            oval = (
                centre,
                (width * rng.uniform(0.3, 1.5), height * rng.uniform(0.3, 1)),
                rng.uniform(0, 180),
            )
            cover = cv2.ellipse(np.zeros((height, width), np.uint8), oval, (255,), -1, cv2.LINE_AA)
            desks.lay(picture, self._panel(rng, Box(0, 0, width, height)), cover / np.float32(255))

    def _rows(self, rng: Random, picture: Array) -> None:
        """The bubbles of a chat, or the cards of an app."""
        (height, width), top = picture.shape[:2], 0
        tones = [desks.colour(rng, 30, 255) for _ in range(2)]
        while (bottom := top + rng.randint(12, height // 4 + 12)) < height:
            left = int(width * rng.choice((0.03, 0.25, rng.uniform(0, 0.4))))
            box, tone = (
                Box(left, top, width - rng.choice((4, width // 5)), bottom),
                rng.choice(tones),
            )
            text = cv2.resize(self._part(rng, box.width / box.height, 0.5), (box.width, box.height))
            picture[box.slices] = tone + ((tone.mean() < 128) * 255 - tone) * (1 - text / 255)
            top = bottom + rng.randint(3, 14)

    def design(self, rng: Random, shape: desks.Shape) -> Array:
        """A slide, a poster, a certificate, a screen or a picture: upright panels on a ground of their own."""
        if (kind := rng.random()) < 0.25:
            return self._bordered(rng, shape)
        picture = self._panel(rng, Box(0, 0, *shape[::-1]))
        if rng.random() < 0.5:
            picture[:] = desks.colour(rng)
            picture *= 1 + rng.choice((0, 0, 0.1)) * art.noise(rng, shape, max(shape))[..., None]
        if kind < 0.42:
            self._shapes(rng, picture)
        elif kind < 0.57:
            self._rows(rng, picture)
        for _ in range(rng.randint(1, 5) if kind > 0.57 else rng.choice((0, 0, 1))):
            width, height = (
                max(int(n * rng.choice((1, *[rng.uniform(0.1, 0.9)] * 3))), 12) for n in shape[::-1]
            )
            left, top = (
                rng.choice((0, n, n // 2, rng.randint(0, n)))
                for n in (shape[1] - width, shape[0] - height)
            )
            box = Box(left, top, left + width, top + height)
            picture[box.slices] = self._panel(rng, box)
        return picture

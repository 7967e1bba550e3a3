"""Spreads, `--clean`, `out.tif` and `--drop-blank`, in the files that a user gets."""

import io
import json
from random import Random

import cv2
import docx
import numpy as np
import pikepdf
import pypdfium2
import pytest
from lxml import etree
from PIL import Image, ImageSequence

import persian_ocr
from persian_ocr import Options
from persian_ocr.archive.process import process
from persian_ocr.archive.records import result_of, stored
from persian_ocr.archive.settings import Settings
from persian_ocr.archive.task import Result, Task
from persian_ocr.load.scan import to_scan
from persian_ocr.pipeline.blank import is_blank
from persian_ocr.pipeline.whole_page import analyse
from scripts.pages.art import noise
from scripts.pages.photos import photo_of
from tests.sheet.leaves import RED, leaf, with_picture
from tests.support import assert_refused, error, pairs_found, pdf_text, printed, run, text_of

FORMATS = [
    f"--format={kind}" for kind in ("page", "json", "docx", "md", "pdf", "html", "hocr", "tif")
]
TEXTS = [text_of(leaf(seed)) for seed in (11, 12)]


@pytest.fixture(scope="module")
def spread(tmp_path_factory):
    path = tmp_path_factory.mktemp("spread") / "book.jpg"
    Image.fromarray(photo_of(Random(5), leaf(11).gray, with_picture(leaf(12))).rgb).save(
        path, quality=92
    )
    return path


@pytest.fixture(scope="module")
def outputs(spread):
    for name, flags in (("given", []), ("clean", ["--clean", "--word-layout=page"])):
        assert run(spread, spread.parent / f"{name}.xml", *FORMATS, *flags).returncode == 0
    return spread.parent


def pages_of(path):
    return json.loads(path.read_text())["pages"]


def text_in(record):
    return " ".join(region["text"] for region in record["regions"])


def test_by_default_a_spread_is_one_page_and_two_in_a_document(spread, outputs):
    [page], tree = pages_of(outputs / "given.json"), etree.parse(outputs / "given.xml")
    assert (page["width"], page["height"], page["image"]) == (*Image.open(spread).size, "book.jpg")
    assert error(" ".join(TEXTS), text_in(page)) < 0.03
    assert (
        tree.find("{*}Page/{*}Border/{*}Coords").get("points").count(",") == len(page["border"]) > 4
    )
    assert len(pikepdf.open(outputs / "given.pdf").pages) == 1
    first, second = (outputs / "given.md").read_text().split("<!-- page 2 -->")
    assert pairs_found(TEXTS[0], first) > 0.85 < pairs_found(TEXTS[1], second)
    [figure] = docx.Document(outputs / "given.docx").part.package.image_parts
    picture = np.asarray(Image.open(io.BytesIO(figure.blob)).resize((100, 60)))
    corners = picture[[5, 5, -6, -6], [5, -6, 5, -6]]
    assert np.abs(corners - RED).max() < 45  # it is flat, and fills its frame


def test_cleaned_pages_are_named_and_measured_by_every_format(outputs):
    records, pdf = pages_of(outputs / "clean.json"), pikepdf.open(outputs / "clean.pdf")
    frames = [frame.size for frame in ImageSequence.Iterator(Image.open(outputs / "clean.tif"))]
    assert [(r["number"], r["name"]) for r in records] == [(1, "0001a"), (1, "0001b")]
    for n, (record, text) in enumerate(zip(records, TEXTS, strict=True)):
        image = Image.open(outputs / record["image"])
        assert image.size == (record["width"], record["height"]) == frames[n]
        assert error(text, text_in(record)) < 0.03 and "border" not in record
        gray, line = np.asarray(image.convert("L")), record["regions"][1]["lines"][0]
        left, top, right, bottom = line["box"]
        assert gray[top:bottom, left:right].min() < 110 and np.median(gray[:, :40]) > 245
        page = etree.parse(outputs / f"clean-{record['name']}.xml").find("{*}Page")
        assert page.get("imageFilename") == record["image"]
        assert [image.size] == [
            (i.Width, i.Height) for i in pdf.pages[n].Resources.XObject.values() if "/Width" in i
        ]
        assert pairs_found(text, pdf_text(outputs / "clean.pdf", n + 1)) > 0.85
    ids = etree.parse(outputs / "clean.hocr").xpath("//@id")
    assert len(ids) == len(set(ids)) and (outputs / "clean.html").read_text().count("<section") == 2
    assert len(docx.Document(outputs / "clean.docx").sections) == 2


@pytest.mark.parametrize("side", [0, pytest.param(1, marks=pytest.mark.xfail(reason="by 5 px"))])
def test_a_cleaned_line_hardly_rises_or_falls(outputs, side):
    line = pages_of(outputs / "clean.json")[side]["regions"][1]["lines"][0]
    assert np.ptp(np.array(line["baseline"])[:, 1]) < 4


def test_a_tiff_alone_needs_no_recognition(spread, outputs, tmp_path):
    (empty := tmp_path / "none").mkdir()
    assert run(spread, tmp_path / "out.tiff", "--tessdata-dir", empty).returncode == 0
    assert (tmp_path / "out.tiff").read_bytes() == (outputs / "given.tif").read_bytes()


def test_a_tiff_never_takes_the_place_of_a_scan(scan, book, tmp_path):
    (other := tmp_path / "b.tif").write_bytes(book[0].read_bytes())
    assert_refused(run(scan, other), 2, "not our own output")
    assert_refused(run(tmp_path, tmp_path, "--format=tif"), 2, "among the inputs")
    assert other.read_bytes() == book[0].read_bytes()


def test_a_stored_spread_comes_back_and_its_figures_are_cut_again(spread):
    page = persian_ocr.read(spread, Options(layout_only=True))
    known = result_of(stored(Result("read", page)))
    assert len(page.sheets) == 2 and known.page == page
    [(name, data)] = process(
        Task(spread, 1, 1, Settings(formats=("docx",)), known=known)
    ).files.items()
    assert name.startswith("figures/p0001b_")
    assert np.abs(np.asarray(Image.open(io.BytesIO(data)))[20, 20] - RED).max() < 45


def test_corrections_made_on_the_photo_or_on_its_flat_pages_go_into_the_cleaned_pages(
    spread, outputs, tmp_path
):
    changes = []
    for name, n, text in (("given", 0, "سطر نخست"), ("clean", 1, "سطر دوم")):
        record = pages_of(outputs / f"{name}.json")[n]
        keys = etree.HTML((outputs / f"{name}.html").read_text()).xpath("//section/@data-keys")[n]
        line = record["regions"][1]["lines"][1]
        work = {"outline": line["outline"], "baseline": line["baseline"], "text": text}
        size = {side: record[side] for side in ("width", "height")}
        changes.append({"number": 1, "keys": keys.split(), "lines": [work]} | size)
    (file := tmp_path / "c.json").write_text(json.dumps({"format": 2, "pages": changes}))
    result = run(spread, tmp_path / "out.json", "--clean", "--corrections", file)
    assert (result.returncode, result.stderr) == (0, "")
    assert [r["regions"][1]["lines"][1]["text"] for r in pages_of(tmp_path / "out.json")] == [
        "سطر نخست",
        "سطر دوم",
    ]


def test_a_pdf_is_cleaned_in_place_but_for_its_born_digital_pages(spread, typeset, tmp_path):
    born = typeset(tmp_path / "born.pdf", f'<p dir="rtl">{TEXTS[0][:200]}')
    Image.new("L", (800, 1100), 250).save(
        tmp_path / "scans.pdf",
        save_all=True,
        append_images=[Image.open(spread)],
        resolution=150,
        quality=92,
    )
    with pikepdf.open(tmp_path / "scans.pdf") as pdf, pikepdf.open(born) as other:
        pdf.pages.append(other.pages[0])
        pdf.Root.PageLabels = pikepdf.Dictionary(
            Nums=[0, pikepdf.Dictionary(S=pikepdf.Name.D, St=7)]
        )
        note = pikepdf.Dictionary(
            Subtype=pikepdf.Name.Text, Rect=[200, 300, 220, 320], Contents="note"
        )
        pdf.pages[1].Annots = [pdf.make_indirect(note)]
        with pdf.open_outline() as outline:
            outline.root.extend(pikepdf.OutlineItem(f"to {n}", n) for n in range(3))
        pdf.save(source := tmp_path / "in.pdf")
    out = tmp_path / "out.pdf"
    assert run(source, out, "--clean", "--drop-blank", "--compact").returncode == 0
    pdf = pikepdf.open(out)
    assert [(page.label, len(page.get("/Annots", ()))) for page in pdf.pages] == [
        ("8", 0),
        ("2", 1),
        ("9", 0),
    ]
    assert [pikepdf.Page(item.destination[0]).index for item in pdf.open_outline().root] == [
        0,
        0,
        2,
    ]
    assert all(pairs_found(text, pdf_text(out, n)) > 0.85 for n, text in enumerate(TEXTS, 1))
    looks = [pypdfium2.PdfDocument(path)[n].render().to_pil() for path, n in ((out, 2), (born, 0))]
    assert looks[0] == looks[1]
    rows = json.loads((tmp_path / "out.files/report.json").read_text())["pages"]
    assert [(row["status"], row.get("dropped"), row.get("cleaned")) for row in rows[:2]] == [
        ("dropped", ["0001"], None),
        ("read", None, ["0002a", "0002b"]),
    ]


def test_cleaning_never_loses_a_scans_sound_text(tmp_path):
    Image.fromarray(leaf(11).tilted(2).gray).save(tmp_path / "a.png", dpi=(150, 150))
    persian_ocr.convert(tmp_path / "a.png", source := tmp_path / "a.pdf")
    result = run(source, tmp_path / "kept.pdf", "--clean")
    assert "--redo" in result.stderr and (tmp_path / "kept.pdf").read_bytes() == source.read_bytes()
    persian_ocr.convert(tmp_path / "a.png", tmp_path / "level.json", Options(clean=True))
    assert abs(pages_of(tmp_path / "level.json")[0]["orientation"]) < 0.2


def paper(rng):
    gray = 225 + 4 * noise(rng, (1500, 1100), 200) + 2 * noise(rng, (1500, 1100), 1)
    for _ in range(25):
        cv2.circle(gray, (rng.randrange(1100), rng.randrange(1500)), rng.randint(0, 2), 40, -1)
    gray[:, :9] = 30  # the scanner's edge
    return gray


def with_back(gray):
    back = cv2.GaussianBlur(cv2.resize(leaf(1).gray, (1100, 1500))[:, ::-1], (0, 0), 1.3)
    return gray * (0.78 + 0.22 * back / 255)


def with_word(gray, text="پایان", tone=0.1):
    gray[600:830] *= tone + (1 - tone) * np.asarray(printed(text, size=40))[:, 400:] / 255
    return gray


def with_stamp(gray, colour):
    ring = np.zeros(gray.shape, np.uint8)
    for radius in (110, 80):
        cv2.circle(ring, (500, 900), radius, 1, 4)
    return gray[..., None] * np.where(ring[..., None], colour, 1)


MARKED = {
    "specks": (lambda gray: gray, True),
    "show-through": (with_back, True),
    "one word": (with_word, False),
    "one pale word": (lambda gray: with_word(gray, tone=0.7), False),
    "a page number": (lambda gray: with_word(gray, "۷"), False),
    "a word over show-through": (lambda gray: with_word(with_back(gray)), False),
    "a faint grey stamp": (lambda gray: with_stamp(gray, (0.86,) * 3), False),
    "a faint blue stamp over show-through": (
        lambda gray: with_stamp(with_back(gray), (0.8, 0.84, 1)),
        False,
    ),
}


@pytest.mark.parametrize("name", MARKED)
def test_which_pages_are_blank(name):
    mark, blank = MARKED[name]
    scan = to_scan(Image.fromarray(mark(paper(Random(1))).clip(0, 255).astype(np.uint8)))
    assert is_blank(scan, analyse(scan, Options()), Options()) == blank


def test_a_dropped_page_leaves_no_gap_and_a_blank_file_gives_no_output(tmp_path):
    blank = Image.fromarray(paper(Random(2)).astype(np.uint8))
    blank.save(tmp_path / "a.tif", save_all=True, append_images=[Image.fromarray(leaf(11).gray)])
    persian_ocr.convert(
        tmp_path / "a.tif",
        tmp_path / "out.txt",
        formats=["txt", "md", "tif", "json", "pdf"],
        drop_blank=True,
    )
    assert "\f" not in (tmp_path / "out.txt").read_text().rstrip("\f")
    assert "could not be read" not in (tmp_path / "out.md").read_text()
    assert [record["number"] for record in pages_of(tmp_path / "out.json")] == [2]
    assert (
        Image.open(tmp_path / "out.tif").n_frames
        == len(pikepdf.open(tmp_path / "out.pdf").pages)
        == 1
    )
    result = run(tmp_path / "a.tif", tmp_path / "none.pdf", "--drop-blank", "--pages=1")
    assert (
        result.returncode == 0
        and "all blank" in result.stderr
        and not (tmp_path / "none.pdf").exists()
    )

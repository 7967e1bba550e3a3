"""PDF/A-2b, held against veraPDF. It takes seconds to start, so each test gives it a whole folder."""

import io
import json
import os
import shutil
import subprocess

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from PIL import Image, ImageCms

from persian_ocr import InputError, Options, convert
from persian_ocr.write.pdf.archival.xmp import claimed
from persian_ocr.write.pdf.document import Leaf, write_pdf
from tests.pdfs import rendered, scanned_pdf, sign, stamp
from tests.support import BIN, assert_refused, pairs_found, pdf_text, run

CMYK_PROFILE = "/usr/share/color/icc/ghostscript/default_cmyk.icc"


def faults(folder):
    """The rules that each PDF in the folder breaks."""
    home = BIN.parent / "verapdf"
    program = shutil.which("verapdf", path=f"{home / 'bin'}{os.pathsep}{os.environ['PATH']}")
    if not program:
        assert not os.environ.get("CI"), "install veraPDF"
        pytest.skip("veraPDF is not installed")
    java = {"JAVA_HOME": str(home / "lib/jvm")} if home.exists() else {}
    java["JAVA_OPTS"] = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"  # it starts sooner
    command = [program, "--flavour", "2b", "--format", "json", *folder.glob("*.pdf")]
    said = subprocess.run(command, capture_output=True, env=os.environ | java, check=False).stdout
    return {
        os.path.basename(job["itemDetails"]["name"]): [
            f"{rule['clause']}-{rule['testNumber']}"
            for rule in job["validationResult"][0]["details"]["ruleSummaries"]
        ]
        for job in json.loads(said)["report"]["jobs"]
    }


def claim(path):
    with pikepdf.open(path) as pdf:
        return claimed(pdf)


def test_images_and_scanned_pdfs_conform_and_can_be_searched(sheet, page, tmp_path):
    (source := tmp_path / "in").mkdir()
    (out := tmp_path / "out").mkdir()
    gray = Image.fromarray(sheet.gray)
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    for name, mode in (("a.png", "L"), ("b.jpg", "CMYK"), ("c.jp2", "RGB"), ("d.tif", "1")):
        gray.convert(mode, dither=Image.Dither.NONE).save(source / name, quality=95)
    gray.convert("RGB").save(source / "e.jpg", icc_profile=profile, quality=95)
    pdf = scanned_pdf(sheet.tilted(2).gray)
    pdf.docinfo.Title, pdf.docinfo.CreationDate = "عنوان <b>", "D:20200102030405+03'30'"
    sign(pdf)
    pdf.save(source / "f.pdf", min_version="2.0")
    convert(source, out / "book.pdf", pdfa=True)
    assert (
        run(
            source, out / "small.pdf", "--pdfa", "--compact", "--deskew", "--pages", "1,5-"
        ).returncode
        == 0
    )
    assert run(source / "f.pdf", out / "f.pdf", "--pdfa", "--deskew").returncode == 0
    convert(source / "f.pdf", out / "clean.pdf", Options(clean=True), pdfa=True)
    convert(source / "a.png", out / "plain.pdf")
    convert(out / "plain.pdf", out / "later.pdf", pdfa=True)
    found = faults(out)
    assert found.pop("plain.pdf") and not claim(out / "plain.pdf")
    assert found == {
        name: [] for name in ("book.pdf", "small.pdf", "f.pdf", "clean.pdf", "later.pdf")
    }
    assert all(pairs_found(page.text, pdf_text(out / "book.pdf", n)) > 0.8 for n in range(1, 6))
    assert pikepdf.open(out / "f.pdf").open_metadata()["dc:title"] == "عنوان <b>"
    convert(out / "later.pdf", tmp_path / "again.pdf", pdfa=True)
    assert (tmp_path / "again.pdf").read_bytes() == (out / "later.pdf").read_bytes()


def archived(source, output):
    """With no recognition."""
    with output.open("wb") as file:
        write_pdf(file, [Leaf(1, source=source)], [], [source], edits=True, pdfa=True)


def test_a_claim_is_kept_through_joining_and_editing_and_never_made_up(sheet, tmp_path):
    (out := tmp_path / "out").mkdir()
    for n in (1, 2):
        pdf = scanned_pdf(sheet.gray[:330])
        if n == 2:
            with open(CMYK_PROFILE, "rb") as file:
                intent = Dictionary(
                    S=Name.GTS_PDFA1, DestOutputProfile=pdf.make_stream(file.read(), N=4)
                )
            pdf.Root.OutputIntents = [intent]
            pdf.pages[0].contents_add(pdf.make_stream(b"0 1 1 0 k 0 0 9 9 re f"))
        pdf.save(tmp_path / "plain.pdf")
        archived(tmp_path / "plain.pdf", tmp_path / f"{n}.pdf")
    for output, arguments in {
        "joined": ["1.pdf", "2.pdf", "--compact"],
        "read": ["1.pdf"],
        "compact": ["2.pdf", "--compact"],
    }.items():
        assert run(*arguments, out / f"{output}.pdf", cwd=tmp_path).returncode == 0
    assert faults(out) == {"joined.pdf": [], "read.pdf": [], "compact.pdf": []}
    assert run("1.pdf", "plain.pdf", "mixed.pdf", cwd=tmp_path).returncode == 0
    assert not claim(tmp_path / "mixed.pdf")


def annotate(pdf, **entries):
    pdf.pages[0].Annots = [
        pdf.make_indirect(Dictionary(Type=Name.Annot, Rect=[1, 1, 9, 9], **entries))
    ]


def draw(pdf, content, **resources):
    pdf.pages[0].contents_add(pdf.make_stream(content))
    for kind, named in resources.items():
        pdf.pages[0].Resources[f"/{kind}"] = Dictionary(named)


def image_of(pdf):
    return next(iter(pdf.pages[0].images.values()))


MENDED = {
    "link": lambda pdf: annotate(pdf, Subtype=Name.Link, A=Dictionary(S=Name.URI, URI="urn:a")),
    "smoothed": lambda pdf: setattr(image_of(pdf), "Interpolate", True),
    "hidden text": lambda pdf: stamp(pdf, b"BT 3 Tr /F 9 Tf (old) Tj ET"),
    "odd metadata": lambda pdf: setattr(image_of(pdf), "Metadata", pdf.make_stream(b"<a/>")),
    "broken xmp": lambda pdf: setattr(pdf.Root, "Metadata", pdf.make_stream(b"<")),
    "transparent": lambda pdf: draw(
        pdf, b"/G gs", ExtGState={"/G": Dictionary(ca=0.5, TR=Name.Identity)}
    ),
    "layers": lambda pdf: setattr(
        pdf.Root,
        "OCProperties",
        Dictionary(
            OCGs=[pdf.make_indirect(Dictionary(Type=Name.OCG, Name="a"))], D=Dictionary(Order=[])
        ),
    ),
}
REFUSED = {
    "not embedded": lambda pdf: stamp(pdf, b"BT /F 9 Tf (Shelf) Tj ET"),
    "CMYK": lambda pdf: draw(pdf, b"0 0 0 1 k"),
    "operator": lambda pdf: draw(pdf, b"BX odd EX"),
    "nested": lambda pdf: draw(pdf, b"q " * 30 + b"Q " * 30),
    "too large": lambda pdf: draw(pdf, b"4294967296 w"),
    "blend": lambda pdf: draw(pdf, b"/G gs", ExtGState={"/G": Dictionary(BM=Name.Odd)}),
    "profile": lambda pdf: setattr(
        image_of(pdf), "ColorSpace", [Name.ICCBased, pdf.make_stream(b"odd", N=1)]
    ),
    "appearance": lambda pdf: annotate(pdf, Subtype=Name.Square),
    "hidden": lambda pdf: annotate(pdf, Subtype=Name.Link, F=2),
    "Launch": lambda pdf: annotate(pdf, Subtype=Name.Link, A=Dictionary(S=Name.Launch, F="a")),
    "scripts": lambda pdf: setattr(pdf.Root, "OpenAction", Dictionary(S=Name.JavaScript, JS="1")),
    "attachments": lambda pdf: pdf.attachments.__setitem__("a", b"a"),
    "14,400": lambda pdf: setattr(pdf.pages[0].obj, "MediaBox", [0, 0, 99, 20_000]),
}


def test_each_fault_is_mended_or_named(typeset, tmp_path):
    (out := tmp_path / "out").mkdir()
    source = tmp_path / "in.pdf"
    for name, spoil in (MENDED | REFUSED).items():
        spoil(pdf := scanned_pdf(np.full((99, 99), 200, np.uint8)))
        pdf.save(source, fix_metadata_version=False)
        if name in MENDED:
            archived(source, out / f"{name}.pdf")
        else:
            with pytest.raises(InputError, match=f"cannot become PDF/A.*{name}"):
                archived(source, tmp_path / "refused.pdf")
    archived(typeset(source, "کتابخانهٔ شهر and a stamp"), out / "typeset.pdf")
    assert faults(out) == {f"{name}.pdf": [] for name in (*MENDED, "typeset")}
    with pikepdf.open(source, allow_overwriting_input=True) as pdf:
        for _, font in pdf.pages[0].Resources.Font.items():
            font.DescendantFonts[0].W = [0, 9999, 3]
        pdf.save(source)
    with pytest.raises(InputError, match="wrong glyphs, widths"):
        archived(source, tmp_path / "refused.pdf")


def test_a_refusal_writes_no_pdf_and_its_cure_works(sheet, tmp_path):
    stamp(pdf := scanned_pdf(sheet.gray), b"BT /F 9 Tf 9 9 Td (Shelf) Tj ET")
    pdf.save(tmp_path / "a.pdf")
    result = run("a.pdf", "out", "--format=pdf", "--format=txt", "--pdfa", cwd=tmp_path)
    assert_refused(result, 3, "a.pdf, page 1", "Helvetica", "--redo")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.pdf", "out.txt"]
    (out := tmp_path / "out").mkdir()
    assert run("a.pdf", "out/b.pdf", "--pdfa", "--redo", cwd=tmp_path).returncode == 0
    assert faults(out) == {"b.pdf": []}
    assert np.abs(rendered(tmp_path / "a.pdf").astype(int) - rendered(out / "b.pdf")).mean() < 1
    scanned_pdf(sheet.gray[:99]).save(
        locked := io.BytesIO(), encryption=pikepdf.Encryption(owner="o")
    )
    (tmp_path / "a.pdf").write_bytes(locked.getvalue())
    assert_refused(run("a.pdf", "c.pdf", "--pdfa", cwd=tmp_path), 3, "lock", "qpdf --decrypt")

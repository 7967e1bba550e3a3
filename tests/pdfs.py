"""Making PDFs, converting them, and looking at what comes out."""

import io
import json
import subprocess

import numpy as np
import pikepdf
import pypdfium2 as pdfium
from PIL import Image

from tests.support import run


def rendered(path, number=0, password=None, dpi=300):
    page = pdfium.PdfDocument(path, password=password)[number]
    return np.asarray(page.render(dpi / 72 * 0.99999, grayscale=True).to_pil())


def pdfium_text(path, number=0, password=None):
    return pdfium.PdfDocument(path, password=password)[number].get_textpage().get_text_range()


def check(path, *password):
    assert (
        subprocess.run(
            ["qpdf", "--check", *password, path], capture_output=True, check=False
        ).returncode
        == 0
    )


def converted(source, *flags):
    result = run(source, output := source.with_name(f"{source.stem}-out.pdf"), *flags)
    assert result.returncode == 0, result.stderr
    check(output)
    return output


def scanned_pdf(*grays):
    first, *rest = map(Image.fromarray, grays)
    first.save(
        file := io.BytesIO(), "PDF", save_all=True, append_images=rest, resolution=300, quality=92
    )
    return pikepdf.open(file)


def stamp(pdf, content):
    font = pikepdf.Dictionary(
        Type=pikepdf.Name.Font, Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name.Helvetica
    )
    pdf.pages[0].Resources.Font = pikepdf.Dictionary(F=font)
    pdf.pages[0].contents_add(pdf.make_stream(content))


def report_of(source, *flags):
    output = converted(source, "--report", report := source.with_suffix(".json"), *flags)
    return output, json.loads(report.read_text())["pages"][0]


def sign(pdf):
    """Gives it the objects of a signature. Nothing in the product checks the digest."""
    name = pikepdf.Name
    value = pikepdf.Dictionary(Type=name.Sig, ByteRange=[0, 10, 20, 30], Contents=bytes(4))
    field = pikepdf.Dictionary(Subtype=name.Widget, FT=name.Sig, T="s", V=value, Rect=[0] * 4, F=4)
    pdf.pages[0].Annots = [field := pdf.make_indirect(field)]
    pdf.Root.AcroForm = pikepdf.Dictionary(Fields=[field], SigFlags=3)

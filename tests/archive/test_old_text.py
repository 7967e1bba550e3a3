"""A PDF's own text: what is sound survives, what is bad goes, and the page always looks the same."""

import io
import json
import re
import subprocess
from collections import Counter
from dataclasses import replace
from random import Random

import numpy as np
import pikepdf
import pytest
from PIL import Image

from persian_ocr import read
from persian_ocr.load import open_source
from persian_ocr.load.corrections import page_keys
from persian_ocr.load.pdf_codes import cmap, meanings_of
from persian_ocr.write.pdf.document import Leaf, write_pdf
from tests.pdfs import converted, pdfium_text, rendered, report_of, scanned_pdf, sign, stamp
from tests.support import assert_refused, line, pairs_found, pdf_text, run

TEXTS = {
    "fas": "کتابخانه شهر در کنار رودخانه ساخته شده است و هر روز صبح درهای بزرگ آن به روی مردم باز "
    "خواهد شد تا دانشجویان کتاب تاریخ یا روزنامه قدیمی را برای پژوهش خود پیدا کنند",
    "urd": "ہمارے شہر میں ایک بڑا کتب خانہ ہے جہاں لوگ روزانہ کتابیں پڑھنے آتے ہیں اور بچے باغ میں "
    "کھیلتے ہیں جب کہ بوڑھے درخت کے نیچے بیٹھ کر اخبار دیکھتے ہیں",
    "ckb": "کتێبخانەی شارەکەمان هەموو ڕۆژێک دەکرێتەوە و خوێندکاران بۆ خوێندنەوەی کتێب و ڕۆژنامە "
    "دێنە ئەوێ بەڵام منداڵەکان لە باخچەکە یاری دەکەن",
    "pus": "زموږ په ښار کې یو لوی کتابتون دی چې هره ورځ خلک ورته راځي او ماشومان په بڼ کې لوبې کوي "
    "خو زاړه کسان د ونې لاندې ورځپاڼې لولي",
    "ces": "Městská knihovna stojí na břehu řeky a každé ráno otevírá své dveře čtenářům kteří "
    "přicházejí hledat staré noviny nebo učebnice dějepisu pro svůj výzkum",
    "vie": "Thư viện thành phố nằm bên bờ sông và mở cửa mỗi buổi sáng cho những người đến tìm sách "
    "lịch sử hoặc những tờ báo cũ để nghiên cứu",
    "rus": "Городская библиотека стоит на берегу реки и каждое утро открывает двери читателям которые "
    "приходят искать старые газеты или учебники истории",
}


def recode(path, face, change):
    """Changes what the codes of one face mean."""
    with pikepdf.open(path, allow_overwriting_input=True) as pdf:
        for _, font in pdf.pages[0].Resources.Font.items():
            if face in str(font.BaseFont):
                meanings = {code: change(text) for code, text in meanings_of(font).items()}
                font.ToUnicode.write(cmap(meanings, wide=True))
        content = pdf.pages[0].Contents
        content.write(re.sub(rb"/ActualText <\w+>", b"", content.read_bytes()))
        pdf.save(path)


def cyrillic(text):
    return "".join(letter if letter == " " else chr(0x410 + ord(letter) % 64) for letter in text)


@pytest.mark.parametrize(("seed", "language"), list(enumerate(TEXTS)))
def test_a_sound_layer_survives_in_any_language(typeset, tmp_path, seed, language):
    rng = Random(seed)
    other = rng.choice(list(TEXTS))
    body = "".join(
        f'<p dir="auto">{" ".join(rng.choices(TEXTS[own].split(), k=count))}</p>'
        for own, count in ((language, 45), (other, 8))
    )
    face = rng.choice(("Amiri", "Noto Naskh Arabic"))
    output, row = report_of(source := typeset(tmp_path / "a.pdf", body, face, rng.randint(11, 15)))
    assert (row["text_layer"], pdf_text(output)) == ("kept", pdf_text(source))
    assert np.array_equal(rendered(source), rendered(output))


def test_one_garbled_font_costs_no_other(typeset, tmp_path):
    body = f'<p dir="rtl">{TEXTS["fas"]}</p><p style="font-family: Noto Serif">{TEXTS["rus"]}</p>'
    recode(source := typeset(tmp_path / "a.pdf", body), "Amiri", cyrillic)
    result = run(source, output := tmp_path / "out.pdf")
    assert "Old text was replaced on 1." in result.stderr
    text = " ".join(pdf_text(output).split())
    assert TEXTS["rus"] in text and pairs_found(TEXTS["fas"], text) > 0.9
    assert np.array_equal(rendered(source), rendered(output))
    assert pdf_text(converted(source, "--keep-text")) == pdf_text(source)
    assert_refused(run(source, output, "--keep-text", "--redo"), 2, "Leave one out")


def test_arabic_yeh_and_wrong_digits_are_mended_alone(typeset, tmp_path):
    typed = TEXTS["fas"].replace("ی", "ي").replace("ک", "ك") + " در ۱۳۴۸ و ۱۳۸۴ و ۳۴۸"
    source = typeset(tmp_path / "a.pdf", f'<p dir="rtl">{typed}</p>', "Noto Naskh Arabic")
    recode(source, "Naskh", lambda text: text.translate(str.maketrans("۳۴۸", "۸۱۳")))
    output, row = report_of(source)
    before, after = pdf_text(source), pdf_text(output)
    assert row["text_layer"] == "repaired" and "۱۳۴۸" not in before
    assert all(word in after for word in ("۱۳۴۸", "۱۳۸۴")) and not re.search("[يك]", after)
    assert len(after.split()) == len(before.split())
    assert np.array_equal(rendered(source), rendered(output))


def test_a_transcription_outlives_a_poor_reading(sheet, page, tmp_path):
    worn = sheet.gray[::5, ::5].repeat(5, 0).repeat(5, 1)
    scanned_pdf(worn).save(picture := io.BytesIO())
    with (source := tmp_path / "in.pdf").open("wb") as file:
        sized = replace(page, width=worn.shape[1], height=len(worn))
        write_pdf(file, [Leaf(1, sized, True)], [picture.getvalue()])
    assert pairs_found(page.text, pdf_text(converted(source, "--compact"))) == 1


@pytest.mark.parametrize(
    "content",
    [
        b"q BT 7 Tr /F 14 Tf 20 8 Td (ARCHIVE) Tj ET 1 0 0 rg 0 0 300 40 re f Q",
        b"BT /F 12 Tf 20 8 Td 3 Tr (ARCHIVE ) Tj 0 Tr (Shelf 42) Tj ET",
    ],
)
@pytest.mark.parametrize("flags", [[], ["--redo"]])
def test_hidden_text_that_the_look_depends_on(sheet, page, tmp_path, content, flags):
    stamp(pdf := scanned_pdf(sheet.gray), content)
    pdf.save(source := tmp_path / "in.pdf")
    text = pdfium_text(output := converted(source, *flags))
    assert np.array_equal(rendered(source), rendered(output))
    assert text.count("ARCHIVE") in ((0, 1) if flags else (1,))  # what the clip shows, we may read
    assert pairs_found(page.text, text) == 1


def test_a_book_keeps_its_volumes_forms_tags_attachments_and_labels(tmp_path):
    for n in (1, 2):
        pdf = scanned_pdf(np.full((200, 200), 255, np.uint8))
        first, name = pdf.pages[0].obj, pikepdf.Name
        field = pikepdf.Dictionary(
            Subtype=name.Widget, FT=name.Tx, T="a", V=f"v{n}", Rect=[1, 1, 9, 9]
        )
        first.Annots, first.StructParents = [field := pdf.make_indirect(field)], 0
        tag = pdf.make_indirect(pikepdf.Dictionary(S=name.P, Pg=first, K=0, Alt=f"t{n}"))
        tags = pikepdf.Dictionary(K=[tag], ParentTree=pikepdf.Dictionary(Nums=[0, [tag]]))
        pdf.Root.StructTreeRoot = pdf.make_indirect(tags)
        pdf.Root.AcroForm = pikepdf.Dictionary(Fields=[field], **({"XFA": "x"} if n == 2 else {}))
        pdf.Root.PageLabels = pikepdf.Dictionary(Nums=[0, pikepdf.Dictionary(S=name.r, St=5 * n)])
        pdf.attachments["notes"] = b"%d" % n
        pdf.save(tmp_path / f"{n}.pdf")
    result = run("1.pdf", "2.pdf", "book.pdf", "-q", cwd=tmp_path)
    assert_refused(result, 0, "2.pdf: the book lacks its XFA form")
    book = pikepdf.open(tmp_path / "book.pdf")
    fields, parents = (
        book.Root.AcroForm.Fields,
        pikepdf.NumberTree(book.Root.StructTreeRoot.ParentTree),
    )
    assert [(own.T, own.V) for own in fields] == [("a", "v1"), ("a (2)", "v2")]
    assert [own.label for own in book.pages] == ["v", "x"]
    assert [own.get_file().read_bytes() for own in book.attachments.values()] == [b"1", b"2"]
    for n, own in enumerate(book.pages):
        [tag] = parents[int(own.StructParents)]
        assert (tag.Alt, tag.Pg.objgen) == (f"t{n + 1}", own.obj.objgen)
        assert own.Annots[0].objgen == fields[n].objgen


def correcting(source, changes):
    """A corrections file. `changes` has the new text of some lines, by their numbers."""
    page, keys = read(source), page_keys(open_source(source).scan(1), "", 1)
    lines = [
        {"text": changes[n], "outline": line.outline, "baseline": line.baseline}
        for n, line in enumerate(page.lines)
        if n in changes
    ]
    record = {"number": 1, "keys": keys, "width": page.width, "height": page.height, "lines": lines}
    (path := source.with_name("c.json")).write_text(json.dumps({"format": 2, "pages": [record]}))
    return path


def rows_of(path):
    return [row.strip() for row in pdf_text(path).splitlines() if row.strip()]


@pytest.mark.parametrize("language", ["fas", "ckb", "urd", "rus"])
def test_a_correction_changes_its_own_line_alone(typeset, tmp_path, language):
    rng = Random(language)
    body = "".join(
        f'<div dir="auto">{" ".join(rng.sample(TEXTS[language].split(), 5))}</div>'
        for _ in range(6)
    )
    source, (first, second) = typeset(tmp_path / "a.pdf", body), rng.sample(range(6), 2)
    fixes = correcting(source, {first: "زرافه بلند", second: ""})
    output, row = report_of(source, "--corrections", fixes)
    kept = [text for n, text in enumerate(rows_of(source)) if n not in (first, second)]
    assert sorted(rows_of(output)) == sorted([*kept, "زرافه بلند"]) and len(kept) == 4
    assert row["text_layer"] == "corrected" and np.array_equal(rendered(source), rendered(output))
    assert rows_of(converted(source, "--corrections", fixes, "--keep-text")) == rows_of(source)


@pytest.mark.parametrize("tilt", [0, 4, 90])
def test_a_correction_to_a_hidden_layer_on_a_tilted_scan(sheet, tmp_path, tilt):
    Image.fromarray(sheet.gray).rotate(tilt, Image.BICUBIC, True, fillcolor=255).save(
        tmp_path / "a.png"
    )
    source = converted(tmp_path / "a.png")
    output = converted(source, "--corrections", correcting(source, {2: "زرافه"}))
    lost = Counter(pdfium_text(source).split()) - Counter(pdfium_text(output).split())
    assert lost.total() == len(list(read(source).lines)[2].words) and "زرافه" in pdfium_text(output)


@pytest.mark.parametrize(
    "show", [b"[(Alpha beta) -9000 (gamma delta)] TJ", b"(Alpha beta%sgamma delta) '" % (b" " * 40)]
)
def test_a_correction_spares_what_one_operator_shows_beside_it(tmp_path, show):
    stamp(
        pdf := scanned_pdf(np.full((500, 1500), 255, np.uint8)),
        b"BT /F 12 Tf 20 60 Td %s ET" % show,
    )
    pdf.save(source := tmp_path / "a.pdf")
    [at] = (n for n, line in enumerate(read(source).lines) if "gamma" in line.text)
    output = converted(source, "--corrections", correcting(source, {at: "omega"}))
    assert sorted(pdf_text(output).split()) == ["Alpha", "beta", "omega"]
    # By poppler, as pdfium snaps glyphs to pixels run by run.
    before, after = (subprocess.check_output(["pdftoppm", path]) for path in (source, output))
    assert before == after


def test_a_correction_takes_nothing_from_a_transcription_that_lies_elsewhere(sheet, page, tmp_path):
    scanned_pdf(sheet.gray).save(picture := io.BytesIO())
    [region] = page.regions
    texts = [[word.text for word in line.words] for line in region.lines]
    moved = [
        line(*own.box.corners[[0, 2]].astype(int).ravel(), " ".join(words))
        for own, words in zip(region.lines, texts[1:] + texts[:1], strict=True)
    ]
    with (source := tmp_path / "in.pdf").open("wb") as file:
        shifted = replace(page, regions=(replace(region, lines=tuple(moved)),))
        write_pdf(file, [Leaf(1, shifted, True)], [picture.getvalue()])
    output, row = report_of(source, "--corrections", correcting(source, {1: "زرافه"}))
    assert sorted(pdfium_text(output).split()) == sorted([*pdfium_text(source).split(), "زرافه"])
    assert "stand beside it" in row["warnings"][0]


def test_a_kept_page_gets_only_bookmarks_that_its_text_bears_out(typeset, tmp_path):
    titles = {"rus": "Глава первая", "ckb": "بەشی یەکەمی کتێب", "fas": "تاریخ کتابخانه"}
    for n, (language, title) in enumerate(titles.items()):
        body = f'<h2 dir="auto">{title}</h2><p dir="auto">{TEXTS[language]} {TEXTS[language]}</p>'
        typeset(tmp_path / f"{n}.pdf", body, "Noto Naskh Arabic", 12)
    assert run("0.pdf", "1.pdf", "2.pdf", "book.pdf", cwd=tmp_path).returncode == 0
    book = pikepdf.open(tmp_path / "book.pdf")
    assert [item.title for item in book.open_outline().root] == [titles["fas"]]


def test_a_pdf_that_needs_nothing_is_copied_signature_and_all(typeset, tmp_path):
    body = f'<h2 dir="rtl">تاریخ کتابخانه</h2><p dir="rtl">{TEXTS["fas"]}</p>'
    born, blank = (
        pikepdf.open(typeset(tmp_path / "b.pdf", body)),
        scanned_pdf(np.full((99, 99), 255, np.uint8)),
    )
    for pdf in (born, blank):
        sign(pdf)
        pdf.save(source := tmp_path / "a.pdf")
        output, row = report_of(source)
        assert output.read_bytes() == source.read_bytes() and not {"signature", "warnings"} & set(
            row
        )


@pytest.mark.parametrize("inputs", [["a.pdf"], ["a.pdf", "b.pdf"]])
def test_a_broken_signature_is_told_and_reported(sheet, tmp_path, inputs):
    (pdf := scanned_pdf(sheet.gray)).save(tmp_path / "b.pdf")
    sign(pdf)
    pdf.save(tmp_path / "a.pdf")
    assert_refused(
        run(*inputs, "out.pdf", "-q", "--report", "r.json", cwd=tmp_path), 0, "a.pdf", "signature"
    )
    rows = json.loads((tmp_path / "r.json").read_text())["pages"]
    assert [row.get("signature") for row in rows] == ["broken", None][: len(inputs)]


def test_other_formats_take_their_words_from_a_sound_text_unless_it_is_redone(typeset, tmp_path):
    kurdish = "ڕۆژێکی خۆش لە هەولێر بە یەکەوە دەڕۆین بۆ بازاڕی گەورە"
    persian = "کتابخانه‌های شهر (در سال ۱۴۰۲) دوباره گشوده می‌شوند"
    source = typeset(
        tmp_path / "in.pdf", f'<p dir="rtl">{persian}<p dir="rtl">{kurdish}', "Noto Naskh Arabic"
    )
    for name, flags in (("own", []), ("anew", ["--redo"])):
        assert run(source, tmp_path / f"{name}.md", *flags).returncode == 0
    own, anew = ((tmp_path / f"{name}.md").read_text() for name in ("own", "anew"))
    assert persian in own and kurdish in own and "ڕ" not in anew

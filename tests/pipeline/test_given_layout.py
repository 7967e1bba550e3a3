from dataclasses import replace

import pytest

from persian_ocr import to_alto, to_page_xml
from persian_ocr.load.layout import parse_layout, read_layout
from tests.support import assert_refused, error, run, text_of


def recognised(scan, xml, tmp_path):
    (tmp_path / "layout.xml").write_text(xml)
    result = run(scan, tmp_path / "out.xml", "--layout", tmp_path / "layout.xml")
    assert result.returncode == 0, result.stderr
    return read_layout(tmp_path / "out.xml")[0]


@pytest.mark.parametrize("year", ["2013", "2019"])
def test_a_corrected_order_and_outlines_are_kept(mixed, tmp_path, year):
    path, sheet = mixed
    truth = sheet.truth("fas")
    truth = replace(truth, regions=truth.regions[::-1])
    page = recognised(path, to_page_xml(truth).replace("2019-07-15", f"{year}-07-15"), tmp_path)
    assert [(r.kind, r.role, r.outline) for r in page.regions] == [
        (r.kind, r.role, r.outline) for r in truth.regions
    ]
    assert [line.outline for line in page.lines] == [line.outline for line in truth.lines]
    assert error(truth.text, page.text) < 0.03


@pytest.mark.parametrize(
    "change",
    [
        lambda n: replace(n, baseline=n.baseline[::-1]),
        lambda n: replace(n, baseline=()),
        lambda n: replace(n, outline=(*n.baseline, n.baseline[0])),
        lambda n: replace(n, baseline=n.box.corners[[3, 2]].astype(int).tolist()),
        None,
    ],
    ids=["leftward", "no baseline", "baseline alone", "at the foot", "no lines"],
)
def test_the_ways_in_which_editors_give_lines(scan, sheet, tmp_path, change):
    truth = sheet.truth("fas")
    region = truth.regions[0]
    lines = tuple(change(replace(line, words=())) for line in region.lines) if change else ()
    page = recognised(
        scan, to_page_xml(replace(truth, regions=(replace(region, lines=lines),))), tmp_path
    )
    assert error(text_of(sheet), page.text) < 0.02


def test_a_transkribus_table():
    xml = """<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15">
    <Page imageWidth="90" imageHeight="90">
    <TableRegion id="t"><Coords points="0,0 90,0 90,90 0,90"/>
    <TableCell row="1" col="0" colSpan="2"><Coords points="0,40 90,40 90,90 0,90"/></TableCell>
    </TableRegion></Page></PcGts>"""
    (cell,) = parse_layout(xml.encode(), "t.xml")[0].regions[0].cells
    assert (cell.row, cell.column, cell.column_span) == (1, 0, 2)


def test_entities_are_not_resolved(sheet, tmp_path):
    (tmp_path / "private.txt").write_text("private")
    head, body = to_page_xml(sheet.truth("fas")).split("\n", 1)
    xml = (
        f"{head}<!DOCTYPE PcGts [<!ENTITY e SYSTEM "
        f'"{(tmp_path / "private.txt").as_uri()}">]>{body.replace("<Unicode>", "<Unicode>&e;")}'
    )
    page = parse_layout(xml.encode(), "layout.xml")[0]
    assert (len(list(page.lines)), "private" in page.text) == (5, False)


def test_a_layout_that_does_not_fit_is_refused(scan, sheet, tmp_path):
    for xml, phrase in (
        (to_page_xml(replace(sheet.truth("fas"), width=99)), "99 x"),
        ("<html/>", "not a usable PAGE"),
    ):
        (tmp_path / "layout.xml").write_text(xml)
        assert_refused(run(scan, "-", "--layout", tmp_path / "layout.xml"), 3, phrase)


def test_alto(scan, sheet, tmp_path):
    truth = sheet.truth("fas")
    page = recognised(scan, to_alto(truth), tmp_path)
    assert [line.box for line in page.lines] == [line.box for line in truth.lines]
    assert error(truth.text, page.text) < 0.02


def test_boxes_that_cannot_be_lines_are_named_and_their_text_is_not_lost(scan, sheet, tmp_path):
    truth = sheet.truth("fas")
    region = truth.regions[0]
    lines = tuple(replace(line, outline=region.outline, baseline=()) for line in region.lines)
    xml = to_page_xml(replace(truth, regions=(replace(region, lines=lines),)))
    (tmp_path / "layout.xml").write_text(xml)
    result = run(scan, "-", "--layout", tmp_path / "layout.xml")
    assert "cannot be lines: p0001_r001_l001" in result.stderr
    assert error(truth.text, result.stdout) < 0.02

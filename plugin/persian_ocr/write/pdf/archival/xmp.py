"""The XMP metadata of a PDF/A file. It may hold only known properties, each in its prescribed form."""

import re
from contextlib import suppress

import pikepdf
from lxml import etree
from pikepdf import Name, Pdf, Stream
from pikepdf.models.metadata import decode_pdf_date

from persian_ocr.write.tree import Node, printable

_SPACES = {
    "x": "adobe:ns:meta/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "xmp": "http://ns.adobe.com/xap/1.0/",
    "xmpMM": "http://ns.adobe.com/xap/1.0/mm/",
    "pdf": "http://ns.adobe.com/pdf/1.3/",
    "pdfaid": "http://www.aiim.org/pdfa/ns/id/",
}
# The properties that are carried over: the form of each, and its twin in the information dictionary.
_KEPT = {
    "dc:title": ("Alt", "/Title"),
    "dc:description": ("Alt", "/Subject"),
    "dc:rights": ("Alt", ""),
    "dc:creator": ("Seq", "/Author"),
    "dc:date": ("Seq", ""),
    **{
        f"dc:{name}": ("Bag", "")
        for name in ("subject", "publisher", "contributor", "language", "relation", "type")
    },
    **{f"dc:{name}": ("", "") for name in ("identifier", "source", "coverage", "format")},
    "pdf:Keywords": ("", "/Keywords"),
    "pdf:Producer": ("", "/Producer"),
    "xmp:CreatorTool": ("", "/Creator"),
    "xmp:CreateDate": ("", "/CreationDate"),
    "xmp:ModifyDate": ("", "/ModDate"),
    "xmp:MetadataDate": ("", ""),
    "xmpMM:DocumentID": ("", ""),
    "xmpMM:InstanceID": ("", ""),
}
_DATE = re.compile(r"\d{4}(-\d\d(-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?)?)?")
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_Values = list[tuple[str, str]]  # each with its language, if it has one


def _tag(name: str) -> str:
    prefix, _, local = name.partition(":")
    return f"{{{_SPACES[prefix]}}}{local}"


def _parsed(pdf: Pdf) -> Node | None:
    if isinstance(stream := pdf.Root.get("/Metadata"), Stream):
        with suppress(etree.XMLSyntaxError, pikepdf.PdfError):
            parser = etree.XMLParser(resolve_entities=False, recover=True)
            return etree.fromstring(stream.read_bytes(), parser)
    return None


def _descriptions(root: Node | None) -> list[Node]:
    return (
        []
        if root is None
        else [d for rdf in root.iter(_tag("rdf:RDF")) for d in rdf.iterchildren("*")]
    )


def _properties(pdf: Pdf) -> dict[str, _Values]:
    found: dict[str, _Values] = {}
    for description in _descriptions(_parsed(pdf)):
        found |= {str(tag): [(str(text), "")] for tag, text in description.items()}
        for node in description.iterchildren("*"):
            items = list(node.iter(_tag("rdf:li"))) or [node]
            found[str(node.tag)] = [(item.text or "", item.get(_LANGUAGE, "")) for item in items]
    found.pop(_tag("rdf:about"), None)
    return found


def claimed(pdf: Pdf) -> str:
    """The part and the level of PDF/A that it claims, such as 2b; or nothing."""
    found = _properties(pdf)
    stated = (found.get(_tag(f"pdfaid:{name}"), [("", "")]) for name in ("part", "conformance"))
    return "".join(values[0][0].strip() for values in stated).lower()


def _from_information(pdf: Pdf, key: str) -> _Values:
    if not key or not isinstance(value := pdf.docinfo.get(key), pikepdf.String):
        return []
    with suppress(ValueError, TypeError):
        return [(decode_pdf_date(str(value)).isoformat() if "Date" in key else str(value), "")]
    return []


def _store(pdf: Pdf, root: Node) -> None:
    head = '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>\n'.encode()
    data = head + etree.tostring(root, encoding="utf-8") + b'\n<?xpacket end="w"?>'
    pdf.Root.Metadata = pdf.make_stream(data, Type=Name.Metadata, Subtype=Name.XML)


def _restate(pdf: Pdf, claim: dict[str, str]) -> None:
    """Replaces the PDF/A claim in the file's metadata."""
    if not (descriptions := _descriptions(root := _parsed(pdf))):
        return
    assert root is not None
    etree.strip_attributes(root, _tag("pdfaid:*"))
    etree.strip_elements(root, _tag("pdfaid:*"))
    if claim:
        about = {_tag("rdf:about"): descriptions[0].get(_tag("rdf:about"), "")}
        node = descriptions[0].makeelement(
            _tag("rdf:Description"), about, {"pdfaid": _SPACES["pdfaid"]}
        )
        for name, value in claim.items():
            etree.SubElement(node, _tag(f"pdfaid:{name}")).text = value
        descriptions[-1].addnext(node)
    _store(pdf, root)


def claim_2b(pdf: Pdf) -> None:
    _restate(pdf, {"part": "2", "conformance": "B"})


def withdraw_claim(pdf: Pdf) -> None:
    _restate(pdf, {})


def rewrite(pdf: Pdf) -> bool:
    """Rebuilds the XMP from the old metadata and the info dictionary; returns whether any was left
    out.
    """
    old = _properties(pdf)
    root = etree.Element(_tag("x:xmpmeta"), nsmap={"x": _SPACES["x"]})
    rdf = etree.SubElement(root, _tag("rdf:RDF"), nsmap=_SPACES)
    description = etree.SubElement(rdf, _tag("rdf:Description"), {_tag("rdf:about"): ""})
    for name, (form, key) in _KEPT.items():
        values = [pair for pair in old.pop(_tag(name), []) if pair[0].strip()] or _from_information(
            pdf, key
        )
        values = [pair for pair in values if "date" not in name.lower() or _DATE.fullmatch(pair[0])]
        if not values:
            continue
        node = etree.SubElement(description, _tag(name))
        if not form:
            node.text = printable("; ".join(text for text, _ in values))
            continue
        items = etree.SubElement(node, _tag(f"rdf:{form}"))
        for text, language in values:
            stated = {_LANGUAGE: language or "x-default"} if form == "Alt" else {}
            etree.SubElement(items, _tag("rdf:li"), stated).text = printable(text)
    _store(pdf, root)
    return any(not tag.startswith((_tag("pdfaid:"), _tag("pdf:"))) for tag in old)

"""Whether the training data shares anything with a folder of test sets."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from scripts.training.data import corpus, split
from scripts.training.data.sources import files_of

_TELLING = 5  # fewest words of a Qur'an line that identify its sura; shorter lines recur


def _digests(folder: Path) -> dict[bytes, Path]:
    files = (path for path in files_of(folder) if path.suffix not in (".txt", ".tsv", ".json"))
    return {hashlib.sha256(path.read_bytes()).digest(): path for path in files}


def _repositories(folder: Path) -> dict[str, str]:
    """Maps each source repository to a data set that uses it."""
    return {
        row["repository"].casefold(): listing.parent.name
        for listing in folder.glob("*/SOURCE.tsv")
        for row in split.listed(listing.parent)
    }


def overlaps(data: Path, tests: Path) -> Iterator[str]:
    """Yields each overlap: an identical file, a shared repository, or a sura used on both sides."""
    ours, theirs = _digests(data), _digests(tests)
    yield from (f"{ours[key]} is {theirs[key]}" for key in sorted(ours.keys() & theirs.keys()))
    trained, tested = _repositories(data), _repositories(tests)
    for name in sorted(trained.keys() & tested.keys()):
        yield f"{trained[name]} and the test set {tested[name]} both draw on {name}"
    suras = (text for held_out in (False, True) for text in corpus.suras(data / "text", held_out))
    used = {line for text in suras for line in text.splitlines() if len(line.split()) >= _TELLING}
    for path in sorted(tests.rglob("*.xml")):
        lines = [node.text for node in etree.parse(path).iterfind(".//{*}TextLine/*/{*}Unicode")]
        if 2 * sum(line in used for line in lines) > len(lines):
            yield f"{path} is from a sura that is trained on"

"""CTC training, one shard of lines a round."""

import copy
import shutil
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from itertools import cycle
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor

from persian_ocr.learn import alphabet
from persian_ocr.learn.export import traineddata
from persian_ocr.learn.network import Recogniser, normalise
from persian_ocr.learn.optimiser import has_bfloat16
from persian_ocr.learn.restore import restore
from persian_ocr.lines.framing import HEIGHT
from persian_ocr.recognise import packed
from persian_ocr.recognise.engines import open_engine
from persian_ocr.recognise.weights import BLANK
from persian_ocr.text import signs
from scripts.training.data.alphabet import CLASSES, INDEX, MARKS, UNUSED, spelt
from scripts.training.lock import MODELS
from scripts.training.loop import Schedule, train
from scripts.training.models.recogniser.born_digital import pdf_lines
from scripts.training.models.recogniser.dataset import MIX, Lines, Sample
from scripts.training.run import Run

_BATCH = 11000  # px of line a step: about thirty lines
CONTINUES = True
WEIGHTS = {name: kind.weight for kinds in MIX.values() for name, kind in kinds.items()}
_SCHEDULE = Schedule(9000, 7e-4)
_PASSES = 3  # rounds over each shard, as drawing a line costs nearly as much as learning from it
_KEPT = 7  # shards in memory
_TRANSCRIBED = ("real", "pen")  # sources whose labels have no vowel marks
_PLAIN = 0.2  # share of drawn lines trained without the symbols that plain Tesseract's data lacks
_MARK_COST = 0.7  # penalty in nats for reading a vowel mark on a line whose label omits them
_OPTIONAL = [INDEX[mark] for mark in MARKS[1:]]


def _batches(samples: list[Sample], rng: Random) -> list[list[Sample]]:
    """Lines of like width together, so that little is padding."""
    batches: list[list[Sample]] = [[]]
    for sample in sorted(samples, key=lambda s: s.image.shape[1] * rng.uniform(0.96, 1.04)):
        if len(batches[-1]) * max(sample.image.shape[1], 200) > _BATCH:
            batches.append([])
        batches[-1].append(sample)
    rng.shuffle(batches)
    return batches


def _loss(model: Recogniser, batch: list[Sample], rng: Random) -> Tensor:
    # Few distinct shapes, because the convolutions are compiled anew for each.
    width = -(-max(s.image.shape[1] for s in batch) // 16) * 16
    lines = np.ones((len(batch), 1, HEIGHT, width), np.float32)
    for line, sample in zip(lines, batch, strict=True):
        # A fresh stretch and shift, so that a line seen again is not the same line.
        stretched = rng.randint(
            min(max(sample.image.shape[1], width - 48), width) * 15 // 16, width
        )
        stretched = min(stretched, sample.image.shape[1] * 9 // 8)
        squeeze = rng.choice((0, 0, 1, 2, 3))
        top = rng.randint(0, squeeze)
        image = np.full((HEIGHT, stretched), 255, np.uint8)
        image[top : HEIGHT - squeeze + top] = cv2.resize(
            sample.image, (stretched, HEIGHT - squeeze)
        )
        tones = (np.arange(256) / 255) ** rng.uniform(0.75, 1.35) * 255
        line[0, :, :stretched] = normalise(cv2.LUT(image, tones.astype(np.uint8)))
    spellings = [
        "fas" if rng.random() < {"fas": 0.3, "ara": 0.1, "clean": 0.15}.get(s.source, 0) else "ara"
        for s in batch
    ]
    plain = [s.source in (*_TRANSCRIBED, "pdf") or rng.random() < _PLAIN for s in batch]
    off = torch.zeros(len(batch), len(CLASSES))
    for row, spelling, bare in zip(off, spellings, plain, strict=True):
        row[[INDEX[sign] for sign in UNUSED[spelling] + signs.UNSPELT * bare]] = -50
    with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
        scores = model(torch.from_numpy(lines), off)
    # The labels of real lines omit vowel marks, so on them a mark counts as a penalised CTC blank.
    real = torch.tensor([s.source in _TRANSCRIBED for s in batch])
    either = torch.logaddexp(scores[:, :, BLANK], scores[:, :, _OPTIONAL].logsumexp(2) - _MARK_COST)
    blank = torch.where(real, either, scores[:, :, BLANK])
    marks = torch.zeros(len(batch), scores.shape[2])
    marks[:, _OPTIONAL] = -30.0 * real[:, None]
    scores = (
        torch.cat([scores[:, :, :BLANK], blank[:, :, None], scores[:, :, BLANK + 1 :]], 2) + marks
    )
    labels = [spelt(s.label, spelling) for s, spelling in zip(batch, spellings, strict=True)]
    labels = [
        signs.plain(label.replace(signs.UNKNOWN, "")) if bare else label
        for label, bare in zip(labels, plain, strict=True)
    ]
    # CTC needs each step's probabilities to sum to 1, so the penalty's mass goes to a spare class.
    spare = (1 - scores.exp().sum(2, keepdim=True)).clamp(1e-6).log()
    return model.loss(torch.cat([scores, spare], 2).log_softmax(2), labels)


def spelt_in(model: Recogniser, language: str) -> Recogniser:
    """Returns the model restricted to one language's code points."""
    return model.with_signs(alphabet.spelt(model.signs, language))


def error_rates(samples: list[Sample], readings: list[str]) -> dict[str, float]:
    """Character error in percent for each source; vowel marks do not count on real lines."""
    errors: Counter[str] = Counter()
    lengths: Counter[str] = Counter()
    for sample, reading in zip(samples, readings, strict=True):
        if sample.source in _TRANSCRIBED:
            unmarked = str.maketrans("", "", MARKS)
            label, reading = (
                signs.plain(text.translate(unmarked)) for text in (sample.label, reading)
            )
        else:
            label = sample.label
        errors[sample.source] += Levenshtein.distance(label, reading)
        lengths[sample.source] += len(sample.label)
    return {source: round(100 * errors[source] / lengths[source], 2) for source in sorted(lengths)}


def errors(run: Run, folder: Path) -> dict[str, float]:
    """Character error through Tesseract, with no help from the language."""
    samples, name = Lines(run, run.name).validation(), Path(MODELS[run.name].files[0]).stem
    raws = packed.read(open_engine("auto", folder, name), [sample.image for sample in samples])
    return error_rates(samples, [" ".join(word.text for word in raw.words) for raw in raws])


def _weighted_error(run: Run, folder: Path) -> float:
    return sum(WEIGHTS[kind] * error for kind, error in errors(run, folder).items())


def _mean(model: Recogniser, other: Recogniser) -> Recogniser:
    mean, weights = copy.deepcopy(model), other.state_dict()
    mean.load_state_dict(
        {name: (own + weights[name]) / 2 for name, own in model.state_dict().items()}
    )
    return mean


def _write(model: Recogniser, folder: Path, names: list[str]) -> None:
    folder.mkdir(exist_ok=True)
    for name in names:
        data = traineddata(spelt_in(model, "fas" if name == "fas" else "ara"), name)
        (folder / f"{name}.traineddata").write_bytes(data)


def build(run: Run) -> int:
    torch.manual_seed(run.seed)
    lines, names = Lines(run, run.name), [Path(file).stem for file in MODELS[run.name].files]
    model = Recogniser(CLASSES) if run.fresh else restore(run.shipped, names[0]).with_signs(CLASSES)
    start = copy.deepcopy(model)
    held_out, shards = lines.validation(), dict[int, Future[list[Sample]]]()
    if run.name == "naskh":  # before the fork, in which PyTorch may hang
        pdf_lines(run, False)

    def shard(number: int) -> Future[list[Sample]]:
        """Returns a shard, which a second process draws in the background."""
        if number not in shards:
            shards[number] = drawer.submit(lines.shard, number)
            shards.pop(number - _KEPT, None)
        return shards[number]

    def losses(number: int) -> Iterator[Tensor]:
        # Every third round takes a new shard, and those between go back to earlier ones.
        rng, newest = Random(number), number // _PASSES
        wanted = shard(max(newest - 2 * (number % _PASSES), 0))
        shard(newest + 1)
        return (_loss(model, batch, rng) for batch in cycle(_batches(wanted.result(), rng)))

    def progress() -> dict[str, float]:
        arabic = spelt_in(model, "ara")
        return error_rates(held_out, [arabic.read(sample.image) for sample in held_out])

    with ProcessPoolExecutor(1) as drawer:
        steps = train(run, model, _SCHEDULE, losses, progress)
    _write(model, run.out, names)
    if not run.fresh:
        # The mean of the old and new weights often keeps the strengths of both.
        _write(_mean(model, start), mean := run.out / "mean", names)
        if _weighted_error(run, mean) < _weighted_error(run, run.out):
            shutil.copytree(mean, run.out, dirs_exist_ok=True)
    return steps

"""CTC training, one shard a round, keeping the checkpoint that validates best."""

import json
import time
from collections import Counter
from concurrent.futures import Future, ProcessPoolExecutor
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor

from persian_ocr.learn import alphabet
from persian_ocr.learn.network import Recogniser, normalise
from persian_ocr.learn.optimiser import has_bfloat16
from persian_ocr.lines.framing import HEIGHT
from persian_ocr.recognise.weights import BLANK
from persian_ocr.text import signs
from scripts.training.optimise import Trainer
from scripts.training.recogniser.alphabet import CLASSES, INDEX, MARKS, UNUSED, spelt
from scripts.training.recogniser.dataset import Lines, Sample

_BATCH = 11000  # px of line a step: about thirty lines
_ROUND = 200  # steps: about one pass over a shard
_PASSES = 3  # over each shard, as drawing a line costs nearly as much as learning from it
# What each source of validation lines counts for, in choosing the checkpoint.
_CHOICE = {
    "fas": 1,
    "ara": 1,
    "clean": 1,
    "vowelled": 0.3,
    "cell": 0.5,
    "word": 0.2,
    "signs": 0.3,
    "eng": 0.6,
    "technical": 0.3,
    "form": 0.2,
    "quran": 0.2,
    "dense": 0.2,
    "metal": 0.4,
    "real": 2,
    "pdf": 1,
    "nastaliq": 1,
    "pen": 0.5,
    "other face": 0.5,
    "naskh": 0.1,
}
_TRANSCRIBED = ("real", "pen")  # sources whose labels have no vowel marks
_PLAIN = 0.2  # of drawn lines: trained without the signs that plain Tesseract's data lacks
_MARK_COST = 0.7  # nats for a mark on such a line, as most of them are not there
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
    # The real lines' transcribers left vowel marks out: there a mark counts as a poorer blank.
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
    # CTC's gradient assumes that each step's chances sum to one, so what a mark cost goes to a spare class.
    spare = (1 - scores.exp().sum(2, keepdim=True)).clamp(1e-6).log()
    return model.loss(torch.cat([scores, spare], 2).log_softmax(2), labels)


def spelt_in(model: Recogniser, language: str) -> Recogniser:
    """With only that language's codes."""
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


def train(model: Recogniser, lines: Lines, work: Path, steps: int, rate: float) -> None:
    """Leaves the best weights in `work`/best.pt; run again, it resumes."""
    torch.set_flush_denormal(True)
    start = {name: value.clone() for name, value in model.state_dict().items()}
    trainer = Trainer(model, work / "checkpoint.pt", steps, rate)
    held_out, log = lines.validation(), work / "log.jsonl"

    def validate() -> None:
        arabic = spelt_in(model, "ara")
        rates = error_rates(held_out, [arabic.read(sample.image) for sample in held_out])
        score = round(sum(rates.get(name, 0) * weight for name, weight in _CHOICE.items()), 2)
        earlier = log.read_text().splitlines() if log.exists() else []
        if all(score < json.loads(line)["score"] for line in earlier):
            torch.save(model.state_dict(), work / "best.pt")
        record = json.dumps({"step": trainer.step, "score": score} | rates)
        log.write_text("\n".join([*earlier, record, ""]))
        print(record, flush=True)

    if not log.exists():  # the weights that it starts from are the ones to beat
        validate()
    drawer, shards = ProcessPoolExecutor(1), dict[int, Future[list[Sample]]]()

    def shard(number: int) -> Future[list[Sample]]:
        if number not in shards:
            shards[number] = drawer.submit(lines.shard, number)
            shards.pop(number - 7, None)
        return shards[number]

    while trainer.step < steps:
        number, started = trainer.step // _ROUND, time.process_time()
        rng = Random(number)
        torch.manual_seed(number)
        # Every third round draws a new shard, and those between go back to earlier ones.
        newest = number // _PASSES
        wanted = shard(max(newest - 2 * (number % _PASSES), 0))
        shard(newest + 1)
        batches = _batches(wanted.result(), rng)
        losses = []
        for n in range(min(_ROUND, steps - trainer.step)):
            loss = _loss(model, batches[n % len(batches)], rng)
            trainer.learn(loss)
            losses.append(loss.item())
        trainer.save()
        seconds = time.process_time() - started
        print(f"step {trainer.step}: loss {np.mean(losses):.4f}, {seconds:.0f} s", flush=True)
        if number % 12 == 11 or steps - trainer.step < _ROUND:
            validate()
    # Half-way between two good networks, one trained on from the other, often lies a better one.
    model.load_state_dict(
        {name: (start[name] + end) / 2 for name, end in model.state_dict().items()}
    )
    validate()

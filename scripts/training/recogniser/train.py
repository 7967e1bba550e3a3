"""CTC training, one shard a round, keeping the checkpoint that validates best."""

import json
import time
from collections import Counter
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor
from torch.nn import functional

from persian_ocr.lines.framing import HEIGHT
from scripts.training.optimise import Trainer
from scripts.training.recogniser import dataset
from scripts.training.recogniser.alphabet import BLANK, INDEX, MARKS, spelt
from scripts.training.recogniser.dataset import Sample
from scripts.training.recogniser.network import STEP, Recogniser, normalise

_BATCH = 9000  # px of line a step: about twenty lines
_ROUND = 300  # steps: about one pass over a shard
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
        own = rng.randint(min(max(sample.image.shape[1], width - 48), width) * 15 // 16, width)
        own = min(own, sample.image.shape[1] * 9 // 8)
        squeeze = rng.choice((0, 0, 1, 2, 3))
        top = rng.randint(0, squeeze)
        image = np.full((HEIGHT, own), 255, np.uint8)
        image[top : HEIGHT - squeeze + top] = cv2.resize(sample.image, (own, HEIGHT - squeeze))
        line[0, :, :own] = normalise(image)
    spellings = [
        "fas" if rng.random() < (0.4 if s.source == "fas" else 0.15) else "ara" for s in batch
    ]
    scores = model(torch.from_numpy(lines), spellings)
    # The real lines' transcribers left vowel marks out: there a mark counts as a blank.
    real = torch.tensor([s.source == "real" for s in batch])
    blank = torch.where(real, scores[:, :, [BLANK, *_OPTIONAL]].logsumexp(2), scores[:, :, BLANK])
    marks = torch.zeros(len(batch), scores.shape[2])
    marks[:, _OPTIONAL] = -30.0 * real[:, None]
    scores = (
        torch.cat([scores[:, :, :BLANK], blank[:, :, None], scores[:, :, BLANK + 1 :]], 2) + marks
    )
    labels = [
        [INDEX[sign] for sign in spelt(s.label, spelling)]
        for s, spelling in zip(batch, spellings, strict=True)
    ]
    targets = torch.tensor([n for label in labels for n in label])
    steps = [width // STEP] * len(batch)
    total = functional.ctc_loss(
        scores.log_softmax(2), targets, steps, [len(label) for label in labels], BLANK, "sum", True
    )
    return total / max(len(targets), 300)


def error_rates(samples: list[Sample], readings: list[str]) -> dict[str, float]:
    """Character error in percent for each source; vowel marks do not count on real lines."""
    errors: Counter[str] = Counter()
    lengths: Counter[str] = Counter()
    for sample, reading in zip(samples, readings, strict=True):
        ignored = str.maketrans("", "", MARKS if sample.source == "real" else "")
        errors[sample.source] += Levenshtein.distance(
            sample.label.translate(ignored), reading.translate(ignored)
        )
        lengths[sample.source] += len(sample.label)
    return {source: round(100 * errors[source] / lengths[source], 2) for source in sorted(lengths)}


def train(data: Path, work: Path, steps: int, shards: int) -> None:
    """Leaves the best weights in `work`/best.pt; run again, it resumes."""
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    model = Recogniser()
    trainer = Trainer(model, work / "checkpoint.pt", steps, rate=3e-3)
    held_out, log = dataset.validation(data, work), work / "log.jsonl"
    while trainer.step < steps:
        number, started = trainer.step // _ROUND, time.process_time()
        rng = Random(number)
        torch.manual_seed(number)
        batches = _batches(dataset.shard(data, work, number % shards), rng)
        model.train()
        losses = []
        for n in range(min(_ROUND, steps - trainer.step)):
            loss = _loss(model, batches[n % len(batches)], rng)
            trainer.learn(loss)
            losses.append(loss.item())
        trainer.save()
        print(
            f"step {trainer.step}: loss {np.mean(losses):.4f}, {time.process_time() - started:.0f} s",
            flush=True,
        )
        if number % 5 == 4 or steps - trainer.step < 2 * _ROUND:
            model.eval()
            rates = error_rates(held_out, [model.read(s.image) for s in held_out])
            score = rates["fas"] + rates["ara"] + 2 * rates["real"]
            earlier = log.read_text().splitlines() if log.exists() else []
            if all(score < json.loads(line)["score"] for line in earlier):
                torch.save(model.state_dict(), work / "best.pt")
            record = json.dumps({"step": trainer.step, "score": round(score, 2)} | rates)
            log.write_text("\n".join([*earlier, record, ""]))
            print(record, flush=True)

"""The graph network in PyTorch, and its training. `persian_ocr.graph.network` runs the same layers."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from persian_ocr.graph.cues import TEXT_OF_EDGES, TEXT_OF_NODES
from persian_ocr.graph.measures import BY_NETWORK
from persian_ocr.graph.neighbours import Edges
from persian_ocr.graph.network import CLASSES, LIMIT, ROUNDS, sides
from persian_ocr.raster.geometry import Array
from scripts.training.lock import MODELS
from scripts.training.loop import Schedule, train
from scripts.training.models.structure.dataset import UNKNOWN, Sample, samples
from scripts.training.run import Run

CONTINUES = True
WEIGHTS = {
    f"{source} {part}": 1.0
    for source in ("generated", "tagged", "pdf")
    for part in ("edges", "nodes")
}
_SHAPES = {"gaps": (40, 7200), "structure": (56, 18_000)}  # the width of each, and its steps
# Learning rates from scratch, and from the shipped weights (for half the steps).
_RATES = (2.5e-3, 1e-3)
# The share of the shipped weights that is mixed back in. Without it, real pages are partly forgotten.
_KEPT = {"gaps": 0.0, "structure": 0.3}
_BATCH = 8  # graphs
_REAL = 0.4  # of each batch: pages that are not generated
# The share of graphs whose text features are hidden. As many lose the layout network's features.
_HIDDEN = 0.2
_NOISE, _DROPOUT = 0.06, 0.1  # on the measures, in standard deviations; and on the hidden layers


class _Layers(nn.Sequential):
    def __init__(self, inputs: int, hidden: int, outputs: int) -> None:
        super().__init__(nn.Linear(inputs, hidden), nn.ReLU(), nn.Linear(hidden, outputs))

    def forward(self, *inputs: Tensor) -> Tensor:
        hidden = self[1](self[0](torch.cat(inputs, 1)))
        return self[2](functional.dropout(hidden, _DROPOUT, self.training))


class Network(nn.Module):
    def __init__(self, samples: list[Sample], width: int) -> None:
        super().__init__()
        for part, rows in (
            ("node", [s.graph.of_nodes for s in samples]),
            ("edge", [s.graph.of_edges for s in samples]),
        ):
            measures = torch.from_numpy(np.vstack(rows))
            self.register_buffer(f"{part}_mean", measures.mean(0))
            self.register_buffer(
                f"{part}_spread", measures.std(0).clamp(0.1 if part == "node" else 0.15)
            )
            setattr(self, f"{part}_in", _Layers(measures.shape[1], 2 * width, width))
        self.edge_rounds = nn.ModuleList(_Layers(3 * width, width, width) for _ in range(ROUNDS))
        self.node_rounds = nn.ModuleList(_Layers(6 * width, width, width) for _ in range(ROUNDS))
        self.node_out, self.edge_out = (
            _Layers(width, width, len(CLASSES)),
            _Layers(3 * width, width, 4),
        )

    def _entered(self, part: str, measures: Array) -> Tensor:
        standard = (torch.from_numpy(measures) - getattr(self, f"{part}_mean")) / getattr(
            self, f"{part}_spread"
        )
        noise = _NOISE * self.training * torch.randn_like(standard)
        return getattr(self, f"{part}_in")(standard.clamp(-LIMIT, LIMIT) + noise)

    def forward(
        self, of_nodes: list[Array], of_edges: list[Array], edges: list[Edges]
    ) -> tuple[Tensor, Tensor]:
        """Logits, for several graphs at once."""
        counts = [len(rows) for rows in of_nodes]
        starts = np.cumsum([0, *counts])
        whole = Edges(
            np.concatenate(
                [links.first + start for links, start in zip(edges, starts, strict=False)]
            ),
            np.concatenate(
                [links.second + start for links, start in zip(edges, starts, strict=False)]
            ),
            np.concatenate([links.kind for links in edges]),
        )
        first, second, places = map(torch.from_numpy, (whole.first, whole.second, sides(whole)))
        nodes, links = (
            self._entered("node", np.vstack(of_nodes)),
            self._entered("edge", np.vstack(of_edges)),
        )
        heard_from = torch.bincount(places, minlength=4 * len(nodes)).clamp(1)[:, None]
        graph = torch.repeat_interleave(torch.tensor(counts))
        for for_edges, for_nodes in zip(self.edge_rounds, self.node_rounds, strict=True):
            links = links + for_edges(
                links, nodes.index_select(0, first), nodes.index_select(0, second)
            )
            heard = links.new_zeros(4 * len(nodes), links.shape[1]).index_add(
                0, places, links.repeat(2, 1)
            )
            page = torch.stack([of_page.mean(0) for of_page in nodes.split(counts)]).index_select(
                0, graph
            )
            nodes = nodes + for_nodes(nodes, (heard / heard_from).reshape(len(nodes), -1), page)
        return self.node_out(nodes), self.edge_out(links, nodes[first], nodes[second])


def _measures(sample: Sample, rng: Random, has_text: bool) -> tuple[Array, Array]:
    of_nodes, of_edges = sample.graph.of_nodes.copy(), sample.graph.of_edges.copy()
    if has_text and rng.random() < _HIDDEN:
        of_nodes[:, -TEXT_OF_NODES:], of_edges[:, -TEXT_OF_EDGES:] = 0, 0
    if rng.random() < _HIDDEN:
        of_nodes[:, BY_NETWORK] = 0
    return of_nodes, of_edges


def _loss(logits: tuple[Tensor, Tensor], batch: list[Sample]) -> Tensor:
    """Returns the batch's loss. Long pages are down-weighted, so that short rare ones count."""
    allowed = torch.from_numpy(np.vstack([s.classes for s in batch]))
    links = torch.from_numpy(np.concatenate([s.links for s in batch]))
    of_nodes = logits[0].logsumexp(1) - logits[0].masked_fill(~allowed, -1e4).logsumexp(1)
    of_edges = functional.cross_entropy(logits[1], links, ignore_index=UNKNOWN, reduction="none")
    weights = torch.tensor([(len(s.classes) + 10) ** -0.5 for s in batch])
    return sum(
        (losses * weights.repeat_interleave(torch.tensor(counts))).sum()
        for losses, counts in (
            (of_nodes, [len(s.classes) for s in batch]),
            (of_edges, [len(s.links) for s in batch]),
        )
    ) / len(batch)


def _wrong(model: Network, samples: list[Sample]) -> dict[str, float]:
    """For each source: the percentages of wrong edges and of wrong nodes."""
    wrong: Counter[tuple[str, int]] = Counter()
    for s in samples:
        with torch.no_grad():
            nodes, edges = (
                scores.argmax(1).numpy()
                for scores in model([s.graph.of_nodes], [s.graph.of_edges], [s.graph.edges])
            )
        known = s.links != UNKNOWN
        counts = (
            (edges != s.links)[known].sum(),
            known.sum(),
            (~s.classes[np.arange(len(nodes)), nodes]).sum(),
            len(nodes),
        )
        wrong.update({(s.source, n): int(count) for n, count in enumerate(counts)})
    return {
        f"{source} {part}": round(100 * wrong[source, n] / max(wrong[source, n + 1], 1), 3)
        for source in sorted({s.source for s in samples})
        for n, part in ((0, "edges"), (2, "nodes"))
    }


def _restored(path: Path, samples: list[Sample], width: int) -> Network:
    model = Network(samples, width)
    with np.load(path) as stored:
        model.load_state_dict({name: torch.tensor(stored[name]).float() for name in stored.files})
    return model.eval()


def errors(run: Run, folder: Path) -> dict[str, float]:
    """Returns the held-out errors, averaged over the model's networks."""
    held_out, width = samples(run, True), _SHAPES[run.name][0]
    each = [
        _wrong(_restored(folder / f, held_out, width), held_out) for f in MODELS[run.name].files
    ]
    return {kind: round(sum(one[kind] for one in each) / len(each), 3) for kind in each[0]}


def _losses(
    model: Network, lessons: list[Sample], has_text: bool, seed: str, number: int
) -> Iterator[Tensor]:
    rng = Random(f"{seed} {number}")
    made, real = (
        [s for s in lessons if (s.source == "generated") == generated and len(s.classes) > 1]
        for generated in (True, False)
    )
    while True:
        batch = [rng.choice(real if rng.random() < _REAL else made) for _ in range(_BATCH)]
        of_nodes, of_edges = zip(
            *(_measures(sample, rng, has_text) for sample in batch), strict=True
        )
        yield _loss(model(of_nodes, of_edges, [sample.graph.edges for sample in batch]), batch)


def build(run: Run) -> int:
    lessons, (width, steps) = samples(run, False), _SHAPES[run.name]
    steps, rate = (steps, _RATES[0]) if run.fresh else (steps // 2, _RATES[1])
    schedule = Schedule(steps, rate, muon=False, decay=0.08)
    kept = 0.0 if run.fresh else _KEPT[run.name]
    for n, file in enumerate(MODELS[run.name].files):
        torch.manual_seed(n + 10 * run.seed)
        model = (
            Network(lessons, width) if run.fresh else _restored(run.shipped / file, lessons, width)
        )
        start = {name: value.clone() for name, value in model.state_dict().items()}
        losses = partial(_losses, model, lessons, run.name == "structure", f"{file} {run.seed}")
        steps = train(
            run,
            model,
            schedule,
            losses,
            partial(_wrong, model, samples(run, True)),
            Path(file).stem,
        )
        arrays = {
            name: value.lerp(start[name], kept).numpy().astype(np.float16)
            for name, value in model.state_dict().items()
        }
        np.savez(run.out / file, allow_pickle=False, **arrays)
    return steps

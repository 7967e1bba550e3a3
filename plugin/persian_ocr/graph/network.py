"""The networks that label a graph, in numpy.

In each round an edge learns from its two nodes, and a node from its edges on each of four sides and
from the page as a whole. After a few rounds, a line knows the column and the table that it stands in.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from persian_ocr.graph.cues import cues
from persian_ocr.graph.measures import Measures
from persian_ocr.graph.neighbours import BESIDE, Edges, neighbours
from persian_ocr.graph.nodes import Nodes, Surroundings
from persian_ocr.raster.geometry import Array
from persian_ocr.raster.networks import softmax, stored_weights

STRUCTURE = ("structure-1", "structure-2")  # trained separately; their mean is steadier than either
ROUNDS = 4
LIMIT = 5  # standard deviations: features are clipped to this
# What the structure network says of an edge: apart; in one block or cell; in one row; the next block.
APART, SAME, ROW, NEXT = range(4)
# And of a node. Running heads and feet are one class, which their place tells apart.
CLASSES = (
    *("paragraph", "list-item", "heading", "caption", "footnote", "running", "page-number"),
    *("marginalia", "verse", "cell"),
)
_SIDES = 4  # of a node: left, right, below and above


@dataclass(frozen=True)
class Graph:
    of_nodes: Array
    of_edges: Array
    edges: Edges
    walled: Array  # for each edge, whether an upright rule parts its nodes


def graph_of(
    nodes: Nodes, around: Surroundings, whole_lines: bool, mirrored: bool = False
) -> Graph:
    """Builds the graph with its features.

    Stroke and text features are added only for `whole_lines`.
    """
    edges = neighbours(nodes)
    measures = Measures(nodes, edges, around)
    of_nodes, of_edges = measures.of_nodes(), measures.of_edges()
    if whole_lines:
        more = cues(nodes, edges, measures.spare, mirrored)
        of_nodes, of_edges = np.hstack([of_nodes, more[0]]), np.hstack([of_edges, more[1]])
    return Graph(of_nodes, of_edges, edges, measures.walled())


def sides(edges: Edges) -> Array:
    """A slot for each end of each edge: its node's number times four, plus the side of the node."""
    down = 2 * (edges.kind != BESIDE)
    return np.concatenate([_SIDES * edges.first + down, _SIDES * edges.second + down + 1])


@cache
def _weights(name: str) -> dict[str, Array]:
    return stored_weights(__package__, name)


def labels(name: str, graph: Graph) -> tuple[Array, Array]:
    """The probabilities of each node's classes and of each edge's, by the network of that name."""
    weights, edges = _weights(name), graph.edges

    def layers(part: str, *inputs: Array) -> Array:
        hidden = np.hstack(inputs) @ weights[f"{part}.0.weight"].T + weights[f"{part}.0.bias"]
        return np.asarray(
            hidden.clip(0) @ weights[f"{part}.2.weight"].T + weights[f"{part}.2.bias"]
        )

    def entered(part: str, measures: Array) -> Array:
        standard = (measures - weights[f"{part}_mean"]) / weights[f"{part}_spread"]
        return layers(f"{part}_in", standard.clip(-LIMIT, LIMIT))

    nodes, links, places = (
        entered("node", graph.of_nodes),
        entered("edge", graph.of_edges),
        sides(edges),
    )
    order = np.argsort(places, kind="stable")
    taken, starts, counts = np.unique(places[order], return_index=True, return_counts=True)
    for n in range(ROUNDS):
        links += layers(f"edge_rounds.{n}", links, nodes[edges.first], nodes[edges.second])
        heard = np.zeros((_SIDES * len(nodes), links.shape[1]), np.float32)
        if len(links):
            heard[taken] = np.add.reduceat(links[order % len(links)], starts) / counts[:, None]
        page = np.broadcast_to(nodes.mean(0), nodes.shape)
        nodes = nodes + layers(f"node_rounds.{n}", nodes, heard.reshape(len(nodes), -1), page)
    ends = nodes[edges.first], nodes[edges.second]
    return softmax(layers("node_out", nodes), 1), softmax(layers("edge_out", links, *ends), 1)

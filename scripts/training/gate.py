"""The gate: compares a new model with the shipped one on held-out data.

A worse one does not ship.
"""

from dataclasses import dataclass

_SETBACK = 0.25  # the error on one kind of sample may grow by this share, if the total improves
_NOISE = 0.02  # a rise below this share of the weighted total is ignored, as small sets are noisy


@dataclass(frozen=True)
class Comparison:
    old: dict[str, float]  # errors, by kind of sample
    new: dict[str, float]
    weights: dict[str, float]  # what each kind counts for

    def _sum(self, errors: dict[str, float]) -> float:
        return sum(self.weights[kind] * error for kind, error in errors.items())

    @property
    def objections(self) -> list[str]:
        """Returns the reasons not to ship the new files. The list is empty if they may ship."""
        noise = _NOISE * self._sum(self.old)
        worse = [
            f"it is much worse on {kind}"
            for kind, old in self.old.items()
            if self.new[kind] - old > _SETBACK * old
            and self.weights[kind] * (self.new[kind] - old) > noise
        ]
        # The comparison is written so that a NaN fails too.
        return worse + (
            [] if self._sum(self.new) <= self._sum(self.old) else ["it is worse as a whole"]
        )

    def __str__(self) -> str:
        rows = [(kind, old, self.new[kind]) for kind, old in self.old.items()]
        rows.append(("weighted sum", self._sum(self.old), self._sum(self.new)))
        return "\n".join(
            [f"{'':16}{'shipped':>9}{'new':>9}", *(f"{k:16}{a:9.3f}{b:9.3f}" for k, a, b in rows)]
        )

"""New files against the shipped ones, on the same held-out samples. A worse model does not ship."""

from dataclasses import dataclass

# One kind of sample may get this much worse, as a share of its error, while the whole gets better.
_SETBACK = 0.25
_NOISE = 0.02  # of the weighted sum: a smaller setback counts for nothing, as small sets are noisy


@dataclass(frozen=True)
class Comparison:
    old: dict[str, float]  # errors, by kind of sample
    new: dict[str, float]
    weights: dict[str, float]  # what each kind counts for

    def _sum(self, errors: dict[str, float]) -> float:
        return sum(self.weights[kind] * error for kind, error in errors.items())

    @property
    def objections(self) -> list[str]:
        """None, if the new files may ship."""
        noise = _NOISE * self._sum(self.old)
        worse = [
            f"it is much worse on {kind}"
            for kind, old in self.old.items()
            if self.new[kind] - old > _SETBACK * old
            and self.weights[kind] * (self.new[kind] - old) > noise
        ]
        # Written so that an error that is not a number objects too.
        return worse + (
            [] if self._sum(self.new) <= self._sum(self.old) else ["it is worse as a whole"]
        )

    def __str__(self) -> str:
        rows = [(kind, old, self.new[kind]) for kind, old in self.old.items()]
        rows.append(("weighted sum", self._sum(self.old), self._sum(self.new)))
        return "\n".join(
            [f"{'':16}{'shipped':>9}{'new':>9}", *(f"{k:16}{a:9.3f}{b:9.3f}" for k, a, b in rows)]
        )

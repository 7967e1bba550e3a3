import numpy as np
import pytest

from persian_ocr.raster.quantiles import median, quantile, weighted_quantile


@pytest.mark.parametrize("seed", range(10))
def test_quantiles_are_numpys(seed):
    rng = np.random.default_rng(seed)
    grays, share = rng.integers(0, 256, (seed + 1, 2 * seed + 1), np.uint8), rng.random()
    assert quantile(grays, share) == pytest.approx(np.quantile(grays, share))
    assert (quantile(grays, 0), quantile(grays, 1)) == (grays.min(), grays.max())
    values = rng.normal(size=seed + 1).tolist()
    assert median(values) == pytest.approx(np.median(values))


def test_a_weight_counts_as_so_many_copies():
    assert weighted_quantile([30, 10, 20], [5, 1, 1]) == 30
    assert weighted_quantile([30, 10, 20], [5, 1, 1], 0.25) == 20

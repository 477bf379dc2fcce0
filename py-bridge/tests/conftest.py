import numpy as np
import pytest


@pytest.fixture
def wave():
    random = np.random.default_rng(1)
    x = random.permutation(200).astype(float)
    return x, np.round(8 * np.sin(x / 30) + 2 * random.standard_normal(200))

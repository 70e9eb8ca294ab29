"""Attack a family of kernels of your own, beside weyl-cube. Writes attacks.svg."""

from collections.abc import Callable

import numpy as np
import treecode


def decaying(power: float) -> Callable[[int], treecode.Code]:
    """Random phases whose sizes fall as a power of the delay."""

    def code(n: int) -> treecode.Code:
        phases = np.exp(2j * np.pi * np.random.default_rng(0).random(n))
        return treecode.Code(toeplitz=phases / np.arange(1, n + 1) ** power)

    code.__name__ = f"decay {power}"
    return code


families = ["weyl-cube", decaying(0.25), decaying(1.0)]
rows = treecode.attack(family=families, n=[32, 64, 128], decoder="prefix-l1", decodes=40)
print(rows)
rows.figure().save("attacks.svg")

"""What a user would script in place of treecode: three solvers of the relaxation, and a beam search, in numpy."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pylops
import pyproximal
from numpy.typing import NDArray
from pyproximal.optimization.primaldual import PrimalDual
from scipy import fft, linalg

Array = NDArray[Any]
IsRight = Callable[[Array], bool]


@dataclass
class Toeplitz:
    """A = diag(scale) T diag(1 / scale), where T has this first column."""

    kernel: Array
    scale: Array | None = None

    @cached_property
    def spectrum(self) -> Any:
        return fft.fft(self.kernel, 2 * len(self.kernel))

    def times(self, x: Array) -> Any:
        sums = fft.ifft(self.spectrum * fft.fft(x if self.scale is None else x / self.scale, 2 * len(x)))[: len(x)]
        return sums if self.scale is None else self.scale * sums

    def adjoint(self, y: Array) -> Any:
        weighted = y if self.scale is None else y * self.scale.conj()
        sums = fft.ifft(self.spectrum.conj() * fft.fft(weighted, 2 * len(y)))[: len(y)]
        return (sums if self.scale is None else sums / self.scale.conj()).real


def soft(values: Array, threshold: float) -> Any:
    return values * np.maximum(1 - threshold / (np.abs(values) + 1e-300), 0)


def douglas_rachford(matrix: Toeplitz, z: Array, a: Array, is_right: IsRight) -> int:
    """Over-relaxed, on the circulant around an unscaled matrix. Returns its steps, and looks after every ten."""
    n, weight, relaxation = len(z), 0.7, 1.6
    gains, opposite = weight * matrix.spectrum, -np.arange(2 * n)
    adjoint_gains, power = gains.conj(), np.abs(gains) ** 2
    damping = 1 / (1 + (power + power[opposite]) / 2)
    syndrome = weight * (a - matrix.times(z))
    threshold = 0.15 * float(np.median(np.abs(syndrome))) + 1e-9
    symbols, coefficients = np.zeros(2 * n), np.zeros(2 * n, complex)
    near_symbols = np.zeros(2 * n)
    for step in range(1, 601):
        near_symbols[:n] = soft(symbols[:n], threshold)
        near = np.concatenate([syndrome + soft(coefficients[:n] - syndrome, threshold), coefficients[n:]])
        pulled = adjoint_gains * fft.fft(2 * near - coefficients)
        projected = damping * (fft.fft(2 * near_symbols - symbols) + (pulled + pulled[opposite].conj()) / 2)
        symbols += relaxation * (fft.irfft(projected[: n + 1]) - near_symbols)
        coefficients += relaxation * (fft.ifft(gains * projected) - near)
        if step % 10 == 0 and is_right(z + near_symbols[:n]):
            return step
    raise RuntimeError("the script did not find the message")


class Moduli(pyproximal.L1):  # type: ignore[misc]
    """PyProximal projects a dual vector onto a box, and complex entries need discs."""

    def proxdual(self, x: Array, tau: float) -> Any:
        moved = x - tau * self.g
        return moved / np.maximum(np.abs(moved), 1)


def primal_dual(matrix: Toeplitz, z: Array, a: Array, is_right: IsRight, balance: float) -> bool:
    """PyProximal, with `balance` the root of its primal step over its dual one. Returns whether it became right."""
    n = len(z)
    vector = np.random.default_rng(0).normal(size=n)
    for _ in range(15):
        vector = matrix.adjoint(matrix.times(vector / np.linalg.norm(vector)))
    norm = 1.05 * np.sqrt(np.linalg.norm(vector))

    def stop_if_right(shift: Array) -> None:
        if is_right(z + shift):
            raise StopIteration

    operator = pylops.FunctionOperator(matrix.times, matrix.adjoint, n, n, dtype=complex)
    terms = pyproximal.L1(), Moduli(g=a - matrix.times(z))
    steps = balance / norm, 1 / (balance * norm)
    try:
        PrimalDual(*terms, operator, np.zeros(n), *steps, y0=np.zeros(n, complex), niter=5000, callback=stop_if_right)
    except StopIteration:
        return True
    return False


def cone_product(u: Array, v: Array) -> Any:
    """The Jordan product of second-order cones. Each row is one cone, with its head first."""
    return np.c_[(u * v).sum(1), u[:, :1] * v[:, 1:] + v[:, :1] * u[:, 1:]]


def longest_step(point: Array, direction: Array) -> float:
    signs = np.array([1, -1, -1])
    a, b, c = ((u * v) @ signs for u, v in ((direction, direction), (point, direction), (point, point)))
    inverse_roots = (np.sqrt(np.maximum(b * b - a * c, 0)) - b) / c
    return float(1 / max(inverse_roots.max(), 1e-300))


def interior_point(dense: Array, z: Array, a: Array, gap: float = 1e-3) -> float:
    """Mehrotra's method with Nesterov-Todd scaling and dense normal equations. Returns the objective."""
    n, signs, stacked = len(z), np.array([1.0, -1, -1]), np.vstack([dense.real, dense.imag])

    def times(x: Array) -> Any:
        return np.c_[np.r_[x, stacked[:n] @ x], np.r_[np.zeros(n), stacked[n:] @ x]]

    def adjoint(y: Array) -> Any:
        return y[:n, 0] + y[n:].T.ravel() @ stacked

    errors = np.c_[np.r_[z, a.real], np.r_[np.zeros(n), a.imag]] - times(z)
    sizes = np.hypot(*errors.T)
    primal, dual = np.c_[sizes + sizes.mean(), errors], np.c_[np.ones(2 * n), np.zeros((2 * n, 2))]
    while (primal * dual).sum() > gap:
        primal_size, dual_size = (np.sqrt((v * v) @ signs)[:, None] for v in (primal, dual))
        w = primal / primal_size + signs * dual / dual_size
        w /= np.sqrt((w * w) @ signs)[:, None]
        root = (w + np.array([1, 0, 0])) / np.sqrt(2 * w[:, :1] + 2)
        scaling = np.sqrt(primal_size / dual_size)[:, :, None] * (2 * root[:, :, None] * root[:, None] - np.diag(signs))
        square, scaled = scaling @ scaling, np.einsum("kij,kj->ki", scaling, dual)
        # (I + 2qqᵀ)^(-1/2), where q is the tail of w.
        q, stretch = w[:, 1:], np.sqrt(1 + 2 * (w[:, 1:] ** 2).sum(1))[:, None, None]
        half = np.eye(2) - 2 * q[:, :, None] * q[:, None] / (stretch * (stretch + 1))
        half *= np.sqrt(dual_size / primal_size)[:, :, None]
        rows = np.vstack([half[n:, k, :1] * stacked[:n] + half[n:, k, 1:] * stacked[n:] for k in (0, 1)])
        curvature, normal = half @ half, rows.T @ rows
        normal[np.diag_indices(n)] += curvature[:n, 0, 0] + 1e-14 * normal.diagonal()
        factor = linalg.cho_factor(normal, overwrite_a=True, check_finite=False)
        excess = cone_product(scaled, scaled)
        for is_corrector in (False, True):
            head = (scaled * excess) @ signs / ((scaled * scaled) @ signs)
            quotient = np.c_[head, (excess[:, 1:] - head[:, None] * scaled[:, 1:]) / scaled[:, :1]]
            aim = -np.einsum("kij,kj->ki", scaling, quotient)
            pull = adjoint(dual[:, 1:] + np.einsum("kij,kj->ki", curvature, aim[:, 1:]))
            change = times(linalg.cho_solve(factor, pull, check_finite=False))
            dual_move = np.c_[np.zeros(2 * n), np.einsum("kij,kj->ki", curvature, aim[:, 1:] - change)]
            primal_move = np.c_[aim[:, 0] - (square[:, 0] * dual_move).sum(1), change]
            length = min(1, 0.99 * longest_step(primal, primal_move), 0.99 * longest_step(dual, dual_move))
            if not is_corrector:
                scaled_move = np.einsum("kij,kj->ki", scaling, dual_move)
                excess += cone_product(-quotient - scaled_move, scaled_move)
                excess[:, 0] -= (1 - length) ** 3 * (primal * dual).sum() / (2 * n)
        primal, dual = primal + length * primal_move, dual + length * dual_move
    return float(np.hypot(*primal[:, 1:].T).sum())


def m_algorithm(matrix: Toeplitz, z: Array, a: Array, bits: int, width: int) -> Array:
    """For a message of bits. Each path carries its own future coefficients, in singles, and a link to its parent."""
    kernel = matrix.kernel.astype(np.complex64)
    future, scores, links = np.zeros((1, len(z)), np.complex64), np.zeros(1, np.int16), []
    for j, symbol in enumerate(z.astype(int)):
        miss = future[:, 0] + (kernel[0] * symbol - a[j])
        children = np.repeat(scores, 2)
        children[symbol::2] += np.maximum(abs(miss.real), abs(miss.imag)) <= 0.501 / 2**bits
        kept = np.argsort(-children, kind="stable")[:width]
        scores, future = children[kept], future[kept >> 1, 1:]
        future[kept & 1 == 1] += kernel[1 : len(z) - j]
        links.append(kept)
    message, path = [], 0
    for kept in reversed(links):
        path, symbol = divmod(kept[path], 2)
        message.append(symbol)
    return np.array(message[::-1])

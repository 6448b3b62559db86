"""Array types, and small operations on stacks of matrices."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Complexes = NDArray[np.complex128]
Flags = NDArray[np.bool_]
Matrices = TypeVar("Matrices", bound=NDArray[Any])


def adjoint(matrices: Matrices) -> Matrices:
    result: Matrices = matrices.conj().swapaxes(-1, -2)
    return result


def matrix_power(matrices: Matrices, exponent: float, floor: float = 0.0) -> Matrices:
    """Returns a power of positive-definite matrices. It is Hermitian, so each output stays near its own channel."""
    values, vectors = np.linalg.eigh(matrices)
    result: Matrices = (vectors * np.maximum(values, floor)[..., None, :] ** exponent) @ adjoint(vectors)
    return result


def outer(vectors: Complexes) -> Complexes:
    return vectors[..., :, None] * vectors.conj()[..., None, :]

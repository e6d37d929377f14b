import numba
import numpy as np

from cebench.jit import simd


@numba.njit
def _all_lanes(rows, out, start, length):
    n = rows.shape[1]
    simd.copy(rows[0], out[0][:n])
    simd.clip(rows[0], rows[1], rows[2], out[1][:n])
    simd.splice(out[2][:n], rows[0], rows[1], rows[2], rows[3], 0.7, start, length)
    simd.copy(rows[0], out[3][:n])
    simd.mirror(out[3][:n], rows[1], rows[2])
    simd.copy(rows[0], out[4][:n])
    simd.add_multiple(out[4][:n], rows[1], 0.7)
    out[5][:n] = simd.inner(rows[0], rows[1])
    return simd.outside(rows[0], rows[1], rows[2])


def test_vector_loops_equal_numpy_and_stay_within_their_arrays():
    rng = np.random.default_rng(0)
    for n in list(range(1, 12)) * 20:
        rows, out = rng.normal(size=(4, n)) + np.array([[0], [-2], [2], [0]]), np.full((6, n + 4), 99.0)
        (x, a, b, c), start, length = rows, rng.integers(n), rng.integers(1, n + 1)
        assert _all_lanes(rows, out, start, length) == ((x < a) | (x > b)).any()
        mirrored = np.fmin(np.fmax(x, a + (a - x)), b - (x - b))
        spliced = np.where((np.arange(n) - start) % n < length, a + 0.7 * (b - c), x)
        assert np.array_equal(out[:5, :n], [x, np.fmin(np.fmax(x, a), b), spliced, mirrored, x + 0.7 * a])
        assert abs(out[5, 0] - x @ a) < 1e-13
        assert (out[:, n:] == 99).all()

import numba
import numpy as np
import pytest

from cebench.jit.pointers import local


@numba.njit
def reversed_through_local(values, room):
    spare = local(room)
    for j in range(len(spare)):
        spare[j] = values[j]
    for j in range(len(spare)):
        values[j] = spare[len(spare) - 1 - j]


@pytest.mark.parametrize(("n", "own_room"), [(1, False), (32, False), (33, True), (5000, True)])
def test_a_short_vector_gets_room_on_the_stack_and_a_long_one_keeps_its_own(n, own_room):
    values, room = np.arange(1.0, n + 1), np.zeros(n)
    reversed_through_local(values, room)
    assert values.tolist() == list(range(n, 0, -1))
    assert room.any() == own_room

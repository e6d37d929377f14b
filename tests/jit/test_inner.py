import numba
import numpy as np
import pytest

from cebench.jit.decorators import jit


@jit
def doubled(x):
    if not len(x):
        raise ValueError("it is empty")
    twice = np.empty(len(x))
    twice[0] = 2 * x[0]
    return twice


def test_an_inner_function_has_machine_code_only_within_its_callers():
    caller = numba.njit(lambda x: doubled(x)[0])
    assert caller(np.ones(1)) == 2 == doubled(np.ones(1))[0]
    with pytest.raises(ValueError, match="it is empty"):
        caller(np.ones(0))
    (compiled,) = doubled.overloads.values()
    assert not compiled.library.get_pointer_to_function(compiled.fndesc.llvm_cpython_wrapper_name)
    assert "define" not in str(compiled.library._shell)

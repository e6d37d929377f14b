import json
import math

import numpy as np
import pytest

from cebench.store.records import Run


@pytest.mark.parametrize("error", ['é "quoted"\n', "a file name with the byte \udc80"])
def test_a_line_keeps_every_bit_and_any_text_and_has_null_for_what_is_not_finite(error):
    x = np.random.default_rng(0).integers(0, 2**64, 2000, np.uint64).view(float)
    x = np.r_[x[np.isfinite(x)], -0.0, 5e-324, 1e16]
    line = Run("key", 1, "ok", x=x.tolist(), g=[math.nan, -math.inf], error=error).line()
    read = json.loads(line)
    assert line.startswith('{"key":"key","run":1,"') and "\n" not in line
    assert np.array(read["x"]).tobytes() == x.tobytes()
    assert (read["g"], read["error"]) == ([None, None], error)

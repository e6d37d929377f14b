import signal
import time

import pytest

from cebench.core.interrupts import interruptible


def test_ctrl_c_is_put_off_until_llvms_bindings_have_returned():
    bindings = {"__name__": "llvmlite.binding.linker", "signal": signal}
    with pytest.raises(KeyboardInterrupt), interruptible(lambda error: None):
        exec("signal.raise_signal(signal.SIGINT); detached = True", bindings)
        for _ in range(1000):
            time.sleep(0.01)
    assert bindings["detached"]

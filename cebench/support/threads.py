"""Holds numerical libraries to one thread, since the runs already fill the cores."""

import os

_NAMES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_SAVED = "CEBENCH_USERS_"


def one_thread() -> dict[str, str]:
    """The environment variables to set. They keep the user's own values, for `users_threads`."""
    saved = {_SAVED + name: os.environ.get(_SAVED + name, os.environ.get(name, "1")) for name in _NAMES}
    return saved | dict.fromkeys(_NAMES, "1")


def users_threads() -> dict[str, str]:
    """The variables as the user set them, for an external program."""
    return {name: os.environ[_SAVED + name] for name in _NAMES if _SAVED + name in os.environ}

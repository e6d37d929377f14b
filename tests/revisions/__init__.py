"""Keeps cebench/revisions.json up to date: `make revisions`."""

import os
import sys

from cebench.support.threads import one_thread

if "numpy" not in sys.modules:
    os.environ.update(one_thread())  # as the command does, since BLAS gives other last bits with more threads

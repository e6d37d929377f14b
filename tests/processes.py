"""Starts the command as a process of its own, and watches it."""

import subprocess
import sys
import time
from pathlib import Path

import psutil


def start(*arguments, **options):
    words = [sys.executable, "-m", "cebench", *map(str, arguments)]
    return psutil.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def until(condition):
    """Wait for a condition. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def stored_lines(folder="results/study"):
    path = Path(folder, "runs.jsonl")
    return path.read_bytes().count(b"\n") if path.exists() else 0


def ended(pid):
    try:
        return gone(psutil.Process(pid))
    except psutil.NoSuchProcess:
        return True


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True

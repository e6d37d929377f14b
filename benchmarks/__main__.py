"""python -m benchmarks [NAME...]"""

import sys
from importlib import import_module

DEFAULT = [
    "pygmo_de",
    "cec2017",
    "protocol",
    "first_run",
    "commands",
    "overheads",
    "calls",
    "population",
    "scale",
    "libraries",
]
NAMES = [*DEFAULT, "hard_problems", "ablation"]

for name in sys.argv[1:] or DEFAULT:
    if name not in NAMES:
        sys.exit(f"unknown benchmark '{name}'. Choose from: {', '.join(NAMES)}")
    print(f"\n# {name}", flush=True)
    import_module(f"benchmarks.{name}").main()

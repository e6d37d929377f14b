description: The CEC 2017 suite at 30 variables, by the protocols of 2017 to 2026
runs: 25
seed: 1
budget: 20000*n
checkpoints: [10%, 50%, 100%]
uscore_samples: 2000
equality_tolerance: 1e-4
problems: [cec2017-d30]    # for all four sizes: --set problems=cec2017
algorithms:
  - rde26
  - emag-es
  # - mine.py:search       # your own: this one line gives it every table
tables:
  [cec2017-results, cec-complexity, cec2017-entrants, cec2017-uscores-2024, cec2017-uscores-2026, cec2017-ranking]
check:
  runs: 15
  budget: 1000*n
  uscore_samples: 10
  problems: [cec2017-c02-d10-i1, cec2017-c17-d10-i1]

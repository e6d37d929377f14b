description: The CEC 2010 competition, by its official protocol
runs: 25
seed: 1
budget: 20000*n
checkpoints: [10%, 50%, 100%]
equality_tolerance: 1e-4
problems: [cec2010]        # at 10 and at 30 variables
algorithms:
  - edeag
  # - mine.py:search       # your own: this one line gives it every table
tables: [cec2010-results, cec-complexity, cec2010-entrants, cec2010-ranking]
check:
  runs: 15
  budget: 2000*n
  problems: [cec2010-c01-d10-i1, cec2010-c06-d10-i1, cec2010-c13-d10-i1]

description: The CEC 2020 competition on real-world problems, by its official protocol
runs: 25
seed: 1
budget: 1e5                # for up to 10 variables
checkpoints: [10%, 20%, 30%, 40%, 50%, 60%, 70%, 80%, 90%, 100%]
equality_tolerance: 1e-4
problems: [cec2020]
overrides:
  rc02: &up-to-30 {budget: 2e5}
  rc16: *up-to-30
  rc26: *up-to-30
  rc33: *up-to-30
  rc44..rc50: *up-to-30
  rc06..rc07: {budget: 4e5}
  rc34: &up-to-150 {budget: 8e5}
  rc37..rc43: *up-to-150
  rc51..rc57: *up-to-150
  rc35..rc36: {budget: 1e6}
algorithms:
  - colshade
  # - mine.py:search       # your own: this one line gives it every table
tables: [cec2020-results, cec2020-complexity, cec2020-entrants, cec2020-ranking]
check:
  runs: 15
  budget: 2e4
  checkpoints: [100%]
  problems: [rc01, rc09, rc17, rc18]

description: Tables 1-3 of the EA-PS paper
runs: 50
seed: 1
budget: 200000                  # a cap: runs stop by their own rule
problems: [p1, tp3, tp4, tp5, tp6, tp8]
algorithms:
  - name: eaps                  # the paper's parameters, with six departures that the tables name
    label: EA-PS
  - name: eaps                  # one setting for all problems; see docs/papers/eaps.md
    label: EA-PS improved
    agreements: 5
    reinsert: false
    scaling: initial
    penalty_growth: 1.2
    local_budget: 2000
  # - {name: eaps, label: EA-PS literal, literal: true}   # the paper's words, with no departure
tables: [eaps-1, eaps-2, eaps-3]

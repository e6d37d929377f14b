description: Every method of cebench's own on g01-g13, at one budget and tolerance
runs: 25
seed: 1
budget: 200000
equality_tolerance: 1e-4
problems: [g01..g13]
algorithms:                     # each with its defaults
  - auto
  - edea
  - edeg
  - colshade
  - edeag
  - rde26
  - emag-es
  - sr
  - isres
  - smes
  - atmes
  - aschea
  - alpha-simplex
  - hm
  - fsa
  - nm-pso
  - deb-ga
  - eaps
  - single-penalty
  - adaptive-normalization
  - genocop2
  - {name: genocop1, problems: [g01]}   # the only one whose constraints are all linear
tables: [ranking, median]
check: {runs: 12, budget: 20000}

source: >-
  Datta, Costa, Deb and Gaspar-Cunha, An evolutionary algorithm based pattern search approach for constrained
  optimization (KanGAL report 2013006)
methods:                         # the paper gives the number of runs for EA-PS alone; the others' are recalled
  eaps:
    name: EA-PS
    runs: 50
    standard:
      {crossover_rate: 0.9, crossover_index: 10, mutation_index: 100, period: 5, tolerance: 0.0001, agreements: 1,
       reinsert: true, scaling: none, slope_factor: 1, fallback_penalty: null, local_budget: null, penalty_growth: 1,
       front_limit: null, feasible_stop: false, worst_of: front, creep: 0, evaluate_pattern: false}
    unless_recorded: {feasible_stop: true, worst_of: population, creep: 1.0e-6, evaluate_pattern: true}
  deb-ga:
    name: Deb's GA
    runs: 50
    overrides:
      {tp3: {budget: 65000}, tp4: {budget: 320080}, tp5: {budget: 350070}, tp6: {budget: 250000}, tp8: {budget: 350000}}
  single-penalty: {name: Single penalty, runs: 50}
  adaptive-normalization: {name: Adaptive norm., runs: 50}
  hm: {name: HM, runs: 20}
  sr: {name: SR, runs: 30}
  aschea: {name: ASCHEA, runs: 31}
  smes: {name: SMES, runs: 30}
  fsa: {name: FSA, runs: 30}
  atmes: {name: ATMES, runs: 30}
  nm-pso: {name: NM-PSO, runs: 30}
tables:
  1: {title: "Table 1: evaluations (EA + local) and f on P1", layout: by-evaluations}
  2: {title: "Table 2: evaluations (EA + local) and f", layout: by-evaluations}
  3: {title: "Table 3: best, mean and worst f", layout: best-mean-worst}
errata:
  - where: {problem: tp3, algorithm: eaps, statistic: median_evaluations}
    note: Its parts add up to 4,702.
  - where: {problem: tp5, algorithm: eaps, statistic: median_evaluations}
    note: Its parts add up to 6,622.
  - where: {problem: tp8, algorithm: single-penalty, statistic: median_evaluations}
    note: Its parts add up to 13,071.
  - where: {problem: tp8, algorithm: adaptive-normalization, statistic: worst_evaluations}
    note: Its parts add up to 3,273.
  - where: {printed: "-30,649,552"}
    read_as: "-30649.552"
    note: A misprint for -30,649.552.
  - where: {problem: tp6, printed: "-30665.540"}
    note: Below the optimum, -30665.5387, so infeasible or misprinted.
  - where: {problem: tp5, algorithm: hm, statistic: mean}
    read_as: "681.16"
    note: Below the best and the optimum; we guess 681.16.
  - where: {problem: tp6, algorithm: hm, statistic: mean}
    read_as: "-30655.3"
    note: Better than the best; we guess -30655.3.

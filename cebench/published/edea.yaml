source: Takahama and Sakai, Fast and stable constrained optimization by the ε constrained differential evolution
methods:
  edea:
    name: εDE
    runs: 30
    standard:
      {budget: 200000, population: 40, F: 0.7, CR: 0.9, base: rand, crossover: exp, control: equalities,
       cp: 5, theta: 0.2, Tc: 0.8, violation: sum, p: 1, delta: 0}
    overrides: {g12: {budget: 20000}}
    only_with_equalities: [delta, cp, theta, Tc]
  sr:
    name: SR
    runs: 30
    standard: {budget: 350000, offspring: 200, delta: 0.0001}
    overrides: {g12: {budget: 35000}}
    only_with_equalities: [delta]
  smes:
    name: SMES
    runs: 30
    standard: {budget: 240000, offspring: 300, delta0: 0.001, delta: 0.0004}
    overrides: {g13: {delta0: 3, delta: 0.00003}}
    only_with_equalities: [delta0, delta]
  alpha-simplex: {name: αSimplex, runs: 30}
exact_optima: {g03: 1, g05: 5126.498110, g11: 0.75, g13: 0.053950}   # at δ = 0, to the digits of Table 2
tables:
  2:
    title: "Table 2: εDE with the standard settings"
    layout: summary
    columns:
      violation: violation
      objective_evaluations_to_best: "#func"
      constraint_evaluations_to_best: "#const"
      seconds: time(s)
    note: >-
      violation, #func, #const and time are means over the runs; #func and #const count up to the answer. Our copy
      of the paper has kept them on its last row only, where the time is 0.22 s on a 1.3 GHz Pentium III.
  3: {title: "Table 3: best values", layout: methods}
  4: {title: "Table 4: median values", layout: methods}
  5: {title: "Table 5: mean values", layout: methods}
  6: {title: "Table 6: worst values", layout: methods}
  7: {title: "Table 7: standard deviations", layout: methods}
  8: {title: "Table 8: mean values with varying F", layout: sweep}
  9: {title: "Table 9: mean values with varying CR", layout: sweep}
  10: {title: "Table 10: mean values with varying cp", layout: sweep}
errata:
  - where: {problem: g09, printed: "630.63"}
    read_as: "680.63"
    note: A misprint for 680.63.
  - where: {problem: g09, printed: "630.630"}
    read_as: "680.630"
    note: A misprint for 680.63.
  - where: {problem: g04, printed: "-30665.538670"}
    read_as: "-30665.53867"
    note: Ten significant digits and a padding zero; the optimum is -30665.538672.
  - where: {table: 6, algorithm: alpha-simplex, printed: "0.784187"}
    note: Repeats the mean of Table 5, though the deviation is not 0.
  - where: {table: 6, algorithm: alpha-simplex, printed: "0.066770"}
    note: Repeats the mean of Table 5, though the deviation is not 0.
  - where: {table: 7, problem: g05, algorithm: edea}
    note: Table 2 has 1.819e-12; a deviation printed as 0 is round-off.

source: Michalewicz and Attia, Evolutionary optimization of constrained problems
methods:
  genocop2:
    name: Genocop II
    runs: 10
    standard:
      {population: 70, a: 0.25, b: 2, delta: 0.01, generations: 1000, release: satisfied, penalty: two-sided,
       temperature: {initial: 1, factor: 0.1, sequence: null}}
    overrides: {genocop-4: {temperature: {initial: 5, factor: 0.5, sequence: null}}}
tables:                          # `active` is the printed column of active constraints, a row an iteration
  example:
    title: The worked example
    layout: progress
    active: [none, c1, c1]
    note: x2 may have either sign, since the problem is symmetric.
  1:
    title: "Table 1: progress on test case 2"
    layout: progress
    active: [none, c2, "c1, c2", "c1, c2", "c1, c2"]
    note: Printed row 2 is 0.04 from the minimiser of the penalised function.
  2:
    title: "Table 2: progress on test case 3"
    layout: progress
    active: ["c1, c2", "c1, c2", "c1, c2", "c1, c2", "c1, c2", "c1, c2", "c1, c2", "c1, c2", "c1, c2", "c1, c2",
             "c1, c2", "c1, c2", "c1, c2"]
    note: >-
      Printed rows 4-10 are not minimisers of the penalised function, and rows 0 and 1 list a constraint that has
      ample slack.
  3:
    title: "Table 3: progress on test case 4"
    layout: progress
    active: ["c1, c2", c1, c1, c1]
    note: >-
      The printed rows do not fit the stated temperatures. Rows 2 and 3 are as near the boundary as τ = 0.05 and 0.01
      would bring them.
  4:
    title: "Table 4: progress on test case 5"
    layout: progress
    active: [c1, c1, c1, c1, c1, c1, c1]
    note: >-
      Printed row 3 is not a minimiser of the penalised function, and rows 4-6 are one temperature late. Row 0 lists
      c1, but row 1 is the minimiser without it.

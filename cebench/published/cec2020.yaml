# The statistics are computed from the sheets of "Code used For Ranking.zip", which hold each entrant's 25 final runs.
# EnMODE's are from its own result files, which differ from its sheet and give the official totals of the slides.
source: >-
  the entrants' statistics are computed from their final runs, in GitHub's
  P-N-Suganthan/2020-RW-Constrained-Optimisation; the organisers' slides are there too
methods:
  SASS: {name: SASS, runs: 25, figures: from logs}
  COLSHADE: {name: COLSHADE, runs: 25, figures: from logs}
  sCMAgES: {name: sCMAgES, runs: 25, figures: from logs}
  EnMODE: {name: EnMODE, runs: 25, figures: from logs}
  BPMAgES: {name: BPMAgES, runs: 25, figures: from logs}
  VMCH: {name: VMCH, runs: 25, figures: from logs}
  DEQL: {name: DEQL, runs: 25, figures: from logs}
  FCHA: {name: FCHA, runs: 25, figures: from logs}
tables:
  entrants:
    title: CEC 2020, beside the eight entrants
    layout: cec2020-statistics
errata:
  - where: {problem: rc28, algorithm: SASS}
    note: &altered From an altered copy of the problem, in which an integer variable is not rounded.
  - {where: {problem: rc28, algorithm: sCMAgES}, note: *altered}
  - {where: {problem: rc28, algorithm: BPMAgES}, note: *altered}
  - {where: {problem: rc30, algorithm: BPMAgES}, note: *altered}
  - where: {problem: rc28, algorithm: DEQL}
    note: &unreachable Below the optimum of the organisers' code, so it cannot have come from that code.
  - {where: {problem: rc28, algorithm: FCHA}, note: *unreachable}
  - {where: {problem: rc22, algorithm: DEQL}, note: *unreachable}

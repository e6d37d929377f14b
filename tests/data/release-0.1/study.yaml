runs: 1
budget: 8
problems:
  - g01..g24
  - designs
  - p1
  - tp3..tp8
  - genocop-example
  - genocop-1..genocop-5
  - {name: can, variables: {r: [1, 20], k: {values: [1, 2]}}, maximize: k - r^2, subject_to: [r*k >= 4, r < 9]}
  - mine.py:problem
  - {name: wing, variables: {span: [5, 20]}, command: [echo, 1 -1], inequalities: 1, files: [mine.py]}
algorithms:
  - edea
  - {name: edea, label: other, problems: g05, F: 0.5, checkpoints: [2, 4], inequality_tolerance: 0.1, stop_at_success: true}
  - {name: mine.py:search, problems: [g06, can, disc], step: 0.5}
  - {name: adaptive-normalization, problems: g01}
  - {name: alpha-simplex, problems: g01}
  - {name: aschea, problems: g01}
  - {name: atmes, problems: g01}
  - {name: auto, problems: g01}
  - {name: colshade, problems: g01}
  - {name: deb-ga, problems: g01}
  - {name: eaps, problems: g01}
  - {name: edeg, problems: g01}
  - {name: fsa, problems: g01}
  - {name: genocop1, problems: g01}
  - {name: genocop2, problems: g01}
  - {name: hm, problems: g01}
  - {name: isres, problems: g01}
  - {name: nm-pso, problems: g01}
  - {name: single-penalty, problems: g01}
  - {name: smes, problems: g01}
  - {name: sr, problems: g01}

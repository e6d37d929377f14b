description: εDEag, RDE26 and εMAg-ES on a generated instance of CEC 2017, at 10 variables
runs: 25
seed: 1
budget: 20000*n
problems: [cec2017-d10-i1]
algorithms: [edeag, rde26, emag-es]
check:
  runs: 12
  budget: 3e4
  problems: [cec2017-c01-d10-i1, cec2017-c07-d10-i1, cec2017-c13-d10-i1, cec2010-c04-d10-i1]

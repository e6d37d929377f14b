description: εDE beside SciPy, NLopt, pymoo and pycma, through one evaluator
# Three are extras: pip install nlopt pymoo cma
runs: 12
seed: 1
budget: 20000
problems: [g04, g06, g08, g11]
algorithms:
  - edea
  - scipy-de
  - scipy-slsqp
  - nlopt-isres
  - pymoo-de
  - pycma
  - {name: scipy-cobyqa, label: scipy-cobyqa (100 evaluations), budget: 100}  # it takes milliseconds a point
tables: [summary]
check: {budget: 2000}

description: A problem that is another program
runs: 2
budget: 60

problems:
  - name: wing
    variables: {span: [5, 20], chord: [0.5, 3]}
    command: [simulate.py]            # started in this folder, once an evaluation
    inequalities: 2
    timeout: 60
    on_failure: infeasible            # or stop, or retry

algorithms:
  - {name: edea, population: 10}

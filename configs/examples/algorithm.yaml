description: Your own algorithms beside εDE
runs: 5
budget: 5000
problems: [g06, g08]

algorithms:
  - name: mine.py:search
    label: mine
    step: [0.01, 0.3]       # the function's keyword arguments are its parameters
  - {name: de.py:search, label: my DE}
  - {name: edea, label: εDE}

description: "An algorithm in C. Build it first, in this folder: cc -O2 -o es es.c -lm"
runs: 5
budget: 5000
problems: [g06, g08]

algorithms:
  - name: my-es
    command: [./es, "{sigma}", "{equality_tolerance}"]
    files: [es.c]
    sigma: [0.1, 0.3]       # a name in braces is a parameter
  - {name: edea, label: εDE}

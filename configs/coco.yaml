description: COCO's bbob-constrained at 10 variables; it needs `pip install coco-experiment`
runs: 1                         # COCO varies the instance, and not the seed
seed: 1
budget: 1000*n
stop_at_success: true           # at COCO's final target, 1e-8
problems: [coco-d10]            # instance 1. COCO's full 15 are coco-d10-i1..coco-d10-i15
algorithms:
  - auto
  - scipy-slsqp
  # - mine.py:search            # your own; `cebench submission coco` then writes the logs for cocopp
tables: [summary, ranking]
check: {runs: 12, budget: 300, problems: [coco-f01-d3-i1, coco-f20-d3-i1, coco-f45-d3-i1]}

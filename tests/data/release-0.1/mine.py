import cebench

problem = cebench.Problem("disc", [(-2, 2), (-2, 2)], lambda x: x[0] + x[1], lambda x: [x @ x - 1])


def search(evaluate, rng, *, step=0.1):
    while True:
        evaluate(step * rng.uniform(evaluate.lower, evaluate.upper))

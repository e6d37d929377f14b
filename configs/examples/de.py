import numpy as np


def search(evaluate, rng, *, population: int = 40, F: float = 0.7, CR: float = 0.9):
    """DE/rand/1/bin with Deb's feasibility rules, a generation at once."""
    lower, upper, everyone = evaluate.lower, evaluate.upper, np.arange(population)
    first = evaluate(rng.uniform(lower, upper, (population, evaluate.n)))
    x, f, excess = first.x, first.f, first.excess
    while True:  # evaluate ends the run once the budget is spent
        others = rng.random((population, population - 1)).argsort(axis=1)[:, :3]
        a, b, c = x[(everyone + 1 + others.T) % population]
        crossed = rng.random(x.shape) < CR
        crossed[everyone, rng.integers(evaluate.n, size=population)] = True
        u = np.where(crossed, a + F * (b - c), x)
        trial = evaluate(np.where(u < lower, (lower + x) / 2, np.where(u > upper, (upper + x) / 2, u)))
        wins = (trial.excess < excess) | ((trial.excess == excess) & (trial.f <= f))
        x[wins], f[wins], excess[wins] = trial.x[wins], trial.f[wins], trial.excess[wins]

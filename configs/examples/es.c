/* A (1+1) evolution strategy that talks to cebench. Build it with: cc -O2 -o es es.c -lm */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int n, inequalities, equalities;

static double uniform(void) { return (rand() + 0.5) / (RAND_MAX + 1.0); }
static double normal(void) { return sqrt(-2 * log(uniform())) * cos(6.283185307179586 * uniform()); }

/* The next number from cebench. The input ends when the budget is spent, and so does the program. */
static double next(void) {
    double value;
    if (scanf("%lf", &value) != 1) exit(0);
    return value;
}

/* Prints x, and reads its f and how far it passes the constraints. */
static void evaluate(const double *x, double tolerance, double *f, double *excess) {
    for (int j = 0; j < n; j++) printf("%.17g ", x[j]);
    printf("\n");
    fflush(stdout);
    *f = next();
    *excess = isfinite(*f) ? 0 : INFINITY;
    for (int j = 0; j < inequalities; j++) *excess += fmax(next(), 0);
    for (int j = 0; j < equalities; j++) *excess += fmax(fabs(next()) - tolerance, 0);
}

int main(int argc, char **argv) {
    double sigma = argc > 1 ? atof(argv[1]) : 0.1, tolerance = argc > 2 ? atof(argv[2]) : 1e-4;
    n = next(), inequalities = next(), equalities = next();
    next(); /* the budget */
    srand(next());

    double *lower = malloc(4 * n * sizeof(double)), *upper = lower + n, *best = upper + n, *x = best + n;
    for (int j = 0; j < n; j++) lower[j] = next();
    for (int j = 0; j < n; j++) upper[j] = next();
    for (int j = 0; j < n; j++) best[j] = lower[j] + uniform() * (upper[j] - lower[j]);

    double best_f, best_excess, f, excess;
    evaluate(best, tolerance, &best_f, &best_excess);
    for (;;) {
        double step = sigma * pow(10, -3 * uniform());
        for (int j = 0; j < n; j++)
            x[j] = fmin(fmax(best[j] + step * (upper[j] - lower[j]) * normal(), lower[j]), upper[j]);
        evaluate(x, tolerance, &f, &excess);
        if (excess < best_excess || (excess == best_excess && f <= best_f)) {
            memcpy(best, x, n * sizeof(double));
            best_f = f, best_excess = excess;
        }
    }
}

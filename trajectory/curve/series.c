#include "trajectory/curve/curve.h"

#include "lib/base/dense.h"

void series_table_fill(struct series_table *table)
{
    double cosines[2 * SERIES_DEGREE];
    for (int i = 0; i <= SERIES_DEGREE; i++) {
        const double cosine = sin(M_PI * (SERIES_DEGREE - 2 * i) / (2 * SERIES_DEGREE));
        cosines[i] = cosines[(2 * SERIES_DEGREE - i) % (2 * SERIES_DEGREE)] = cosine;
        table->nodes[i] = (1 - cosine) / 2;
    }
    for (int k = 0; k < SERIES_NODES; k++)
        for (int i = 0; i < SERIES_NODES; i++)
            table->transform[k][i] = cosines[k * (SERIES_DEGREE - i) % (2 * SERIES_DEGREE)] *
                                     (k % SERIES_DEGREE ? 2 : 1) * (i % SERIES_DEGREE ? 2 : 1) /
                                     (2 * SERIES_DEGREE);
}

/* Differences from the middle value keep the round-off in proportion to the motion. */
void series_fit(const struct series_table *table, const double *values, size_t n, double *series)
{
    const double *middle = values + SERIES_DEGREE / 2 * n;
    for (size_t k = 0; k < SERIES_NODES; k++)
        for (size_t j = 0; j < n; j++) {
            double sum = 0;
            for (size_t i = 0; i < SERIES_NODES; i++)
                sum += table->transform[k][i] * (values[i * n + j] - middle[j]);
            series[k * n + j] = k ? sum : sum + middle[j];
        }
}

/* The polynomials T_k(2 u - 1) and their derivatives follow from T_{k+1} = 2 w T_k - T_{k-1}. */
void series_at(const double *series, size_t n, double u, int order, double *x)
{
    const double w = 2 * u - 1;
    double t[3][SERIES_NODES] = {{1, w}, {0, 2}, {0, 0}};
    for (size_t k = 2; k < SERIES_NODES; k++) {
        t[0][k] = 2 * w * t[0][k - 1] - t[0][k - 2];
        t[1][k] = 2 * w * t[1][k - 1] + (4 * t[0][k - 1] - t[1][k - 2]);
        t[2][k] = 2 * w * t[2][k - 1] + (8 * t[1][k - 1] - t[2][k - 2]);
    }
    for (size_t j = 0; j < n; j++) {
        double sums[3] = {0};
        for (size_t k = SERIES_NODES; k-- > 0;) {
            sums[0] += series[k * n + j] * t[0][k];
            sums[1] += series[k * n + j] * t[1][k];
            sums[2] += series[k * n + j] * t[2][k];
        }
        for (size_t row = 0; row < 3 && (int)row <= order; row++)
            x[row * n + j] = sums[row];
    }
}

double series_tail(const double *series, size_t n, size_t j, size_t degree)
{
    return larger(fabs(series[degree * n + j]), fabs(series[(degree - 1) * n + j]));
}

/* The fourth derivative of T_k is greatest at 1 (Markov), and dw/du is 2. */
double series_fourth_derivative(const double *series, size_t n, size_t j)
{
    double bound = 0;
    for (size_t k = 4; k < SERIES_NODES; k++) {
        const double square = (double)(k * k);
        bound += fabs(series[k * n + j]) * square * (square - 1) * (square - 4) * (square - 9);
    }
    return bound * 16 / 105;
}

void series_reverse(double *series, size_t n)
{
    for (size_t k = 1; k < SERIES_NODES; k += 2)
        scale_vector(series + k * n, -1, n);
}

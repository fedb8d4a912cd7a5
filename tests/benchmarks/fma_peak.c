/* Independent chains of multiply-adds on registers alone: the most that one core can do. */
typedef double vec __attribute__((vector_size(8 * LANES)));

enum { CHAINS = 12 };

double run_chains(long rounds, double x, double c) {
    vec chain[CHAINS], total = {0};
    for (int k = 0; k < CHAINS; k++) chain[k] = total + (double)k;
    for (long round = 0; round < rounds; round++) {
#pragma GCC unroll 12
        for (int k = 0; k < CHAINS; k++) chain[k] = chain[k] * x + c;
    }
    for (int k = 0; k < CHAINS; k++) total += chain[k];
    double sum = 0;
    for (int lane = 0; lane < LANES; lane++) sum += total[lane];
    return sum;
}

/* The first tier: a stream in each lane, Halley's iteration on the discount factor, and one careful
 * pass that both rounds the rate and proves it unique by Pleier's balances. */

enum { MAX_LOCKSTEP_TERMS = 4096 };

/* Ordered and trimmed streams of at least two payments, and what becomes of them. */
typedef struct {
    stream rows[BLOCK];
    double rate[BLOCK], growth[BLOCK];
    int count[BLOCK];     /* of rates; 0 where nothing is proved */
    uint32_t by_balances; /* a bit for each row that Pleier's theorem settled */
} block;

/* Rounds and counts the rates of vector w, from its careful pass at x. */
INLINE void conclude(block *streams, terms f, layout form, uint32_t ticks_per_year, size_t w,
                     vec degree, vec x, evaluation at) {
    vec rate, growth, one = vec_set(1.0), distance = degree * vec_abs(x - one);
    located near = locate(at, twofold_of(x), f.count, degree);
    /* Then every power of x lies within e^-200 and e^200, which limits what underflow costs. */
    mask moderate = vec_less(distance, vec_set(200.0) * vec_min(x, one));
    unsigned found = mask_bits(mask_and(near.found, moderate));
    unsigned balances = mask_bits(vec_less(vec_set(UNDERFLOW_ALLOWANCE), at.least_margin));
    unsigned rounded = found & mask_bits(round_rate(near, ticks_per_year, true, &rate, &growth));
    double *rates = streams->rate + w * LANES, *growths = streams->growth + w * LANES;
    vec_store(rates, rate);
    vec_store(growths, growth);

    unsigned unique = found & balances;
    if (unique & ~rounded & mask_bits(vec_less(distance, vec_set(0x1p-20)))) {
        unsigned tiny =
            unique & round_near_zero(f, form, w, degree, ticks_per_year, &rate, &growth);
        store_chosen_lanes(rates, rate, tiny);
        store_chosen_lanes(growths, growth, tiny);
        rounded |= tiny;
    }
    int *counts = streams->count + w * LANES;
    for (size_t lane = 0; lane < LANES; lane++) counts[lane] = (rounded & unique) >> lane & 1;
    streams->by_balances |= (rounded & unique) << w * LANES;
    if (rounded & ~unique)
        count_by_sign_rules(f, w, rounded & ~unique, streams->rows + w * LANES, rates, at.slope,
                            counts);
}

INLINE void solve_in_lockstep(block *streams, layout form, uint32_t ticks_per_year, double *room,
                              size_t longest, size_t width) {
    terms f = transpose(streams->rows, form, room, longest, width);
    double degrees[BLOCK];
    unsigned closing_costs = 0;
    for (size_t lane = 0; lane < width * LANES; lane++) {
        stream row = streams->rows[lane];
        size_t last = row.count - 1;
        degrees[lane] = (double)(form == DENSE ? (int64_t)last : row.ticks[last] - row.ticks[0]);
        closing_costs |= f.amounts[last * f.stride + lane] < 0;
    }
    vec degree[SOLVER_WIDTH], x[SOLVER_WIDTH];
    FOR_EACH_VECTOR(w, width) degree[w] = vec_load(degrees + w * LANES);
    bool plain_loans = iterate(f, form, degree, closing_costs, x, width) && form == DENSE;

    twofold point[SOLVER_WIDTH];
    evaluation at[SOLVER_WIDTH];
    FOR_EACH_VECTOR(w, width) point[w] = twofold_of(x[w]);
    /* The dense pass is short of registers, and the sparse one waits on long chains. */
    size_t together = form == DENSE ? smaller(width, 2) : width;
    for (size_t w = 0; w < width; w += together) {
        terms part = f;
        part.amounts += w * LANES;
        part.gaps += w * LANES;
        part.amounts_ahead += 8 * w * LANES * f.count;
        if (plain_loans) careful_pass(part, form, true, point + w, at + w, together);
        else careful_pass(part, form, false, point + w, at + w, together);
    }
    streams->by_balances = 0;
    FOR_EACH_VECTOR(w, width) conclude(streams, f, form, ticks_per_year, w, degree[w], x[w], at[w]);
}

/* The first tier: Descartes' and Norström's rules, for lanes whose balances prove nothing. */

/* A running total has a sure sign when it exceeds this share of its terms' sizes. */
#define TOTAL_MARGIN 0x1p-36

typedef struct {
    vec sign, travel; /* the last sign other than 0, and the way that it has come from 0 */
} sign_walk;

INLINE void walk_to(sign_walk *walk, vec value) {
    const vec zero = vec_set(0.0);
    vec sign = vec_select(vec_less(zero, value), vec_set(1.0), walk->sign);
    sign = vec_select(vec_less(value, zero), vec_set(-1.0), sign);
    *walk = (sign_walk){sign, walk->travel + vec_abs(sign - walk->sign)};
}

INLINE vec changes_of(sign_walk walk) { return (walk.travel - vec_set(1.0)) * vec_set(0.5); }

INLINE vec changes_of_amounts(terms f, size_t w) {
    sign_walk walk = {vec_set(0.0), vec_set(0.0)};
    for (size_t j = 0; j < f.count; j++) walk_to(&walk, term(f.amounts, f, DENSE, j, w));
    return changes_of(walk);
}

/* Infinite where the sign of a total is not sure. */
INLINE vec changes_of_totals(terms f, size_t w, bool backwards) {
    const vec zero = vec_set(0.0), endless = vec_set(INFINITY);
    sign_walk walk = {zero, zero};
    vec total = zero, size = zero, least_margin = zero;
    for (size_t j = 0; j < f.count; j++) {
        vec amount = term(f.amounts, f, DENSE, backwards ? f.count - 1 - j : j, w);
        total += amount;
        size += vec_abs(amount);
        least_margin = vec_min(least_margin, vec_fma(vec_set(-TOTAL_MARGIN), size, vec_abs(total)));
        walk_to(&walk, total);
    }
    vec changes = vec_select(vec_less(least_margin, zero), endless, changes_of(walk));
    return vec_select(is_between(size, 0x1p-500, 0x1p500), changes, endless);
}

/* Then netting the amounts of each tick leaves the signs at both ends as they are. */
INLINE bool ends_stand_alone(stream row) {
    size_t last = row.count - 1;
    return tick_at(row, 0) < tick_at(row, 1) && tick_at(row, last - 1) < tick_at(row, last);
}

/* Each `solved` lane of vector w has a simple root at `rates`, where f has the sign of `slope` as
 * its slope. Where a rule shows that this is the rate which a batch reports, `counts` receives the
 * number of rates. */
static void count_by_sign_rules(terms f, size_t w, unsigned solved, const stream *rows,
                                const double *rates, vec slope, int *counts) {
    double above[LANES], below[LANES], changes[LANES], slopes[LANES];
    vec_store(above, changes_of_totals(f, w, false));
    vec_store(below, changes_of_totals(f, w, true));
    vec_store(slopes, slope);
    bool have_changes = false;
    for (size_t lane = 0; lane < LANES; lane++) {
        double rate = rates[lane];
        if (!(solved >> lane & 1) || rate == 0 || !ends_stand_alone(rows[lane])) continue;
        if (above[lane] == (rate > 0) && below[lane] <= 1) {
            counts[lane] = (int)(above[lane] + below[lane]);
            continue;
        }
        if (!have_changes) vec_store(changes, changes_of_amounts(f, w));
        have_changes = true;
        /* Of two rates, f rises through the higher one. */
        if (changes[lane] == 2 && (slopes[lane] > 0) == (rate < 0)) counts[lane] = 2;
    }
}

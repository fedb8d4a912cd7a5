/* The second tier: from a bracket to the doubles nearest to its rate. */

enum { MAX_BRACKET_STEPS = 200, MAX_CAREFUL_PASSES = 3 };

static terms shared_terms(half_line f) {
    uint64_t any_gap = 0;
    for (size_t j = 0; j < f.count; j++) any_gap |= (uint64_t)f.gaps[j];
    return (terms){f.amounts, f.tails, f.gaps, f.count, 1, f.count, bit_length(any_gap), 0, 0};
}

/* Halley's iteration, with bisection wherever it leaves the bracket or stalls. Proves nothing. */
static double approach(terms f, bracket around, double degree) {
    double low = around.low, high = around.high, x = high, last = INFINITY, before_last = INFINITY;
    for (int steps = 0; steps < MAX_BRACKET_STEPS; steps++) {
        vec point = vec_set(x);
        jet at;
        quick_pass(f, SHARED, &point, &at, 1);
        *(sign_of(first_lane(at.value)) == around.first_sign ? &low : &high) = x;
        double step = first_lane(halley_step(at, vec_set(0.0))), next = fma(x, step, x);
        bool inside = low <= next && next <= high;
        if (inside && fabs(step) * degree < 0x1p-16) return next;
        if (!inside || fabs(step) > before_last / 4) next = sqrt(low) * sqrt(high);
        if (!(low < next && next < high)) break;
        before_last = last;
        last = fabs(next - x) / x;
        x = next;
    }
    return x;
}

static bool round_in_bracket(half_line f, bracket around, pv_root *root) {
    terms shared = shared_terms(f);
    twofold x = twofold_of(vec_set(approach(shared, around, degree_of(f))));
    for (int pass = 0; pass < MAX_CAREFUL_PASSES; pass++) {
        double centre = first_lane(x.head);
        if (!(around.low <= centre && centre <= around.high)) return false;
        evaluation at;
        careful_pass(shared, SHARED, false, &x, &at, 1);
        located near = locate(at, x, f.count, vec_set(degree_of(f)));
        /* The root that was located must be the one in the bracket. */
        double reach = first_lane(near.reach) + 8 * UNIT;
        bool inside = around.low < centre * (1 - reach) && centre * (1 + reach) < around.high;
        vec rate, growth;
        if (inside && mask_bits(round_rate(near, f.ticks_per_year, f.discounts, &rate, &growth))) {
            *root = (pv_root){first_lane(rate), first_lane(growth)};
            return true;
        }
        x = near.root;
    }
    return false;
}

/* `total` is f(1), and is not 0. */
static bool round_next_to_one(half_line f, tally total, pv_root *root) {
    if (!(fabs(total.head) < 0x1p-20 * (double)f.count)) return false;
    double per_year = f.discounts ? f.ticks_per_year : -(double)f.ticks_per_year;
    vec rate, growth, degree = vec_set(degree_of(f));
    unsigned rounded =
        round_near_zero(shared_terms(f), SHARED, 0, degree, per_year, &rate, &growth);
    *root = (pv_root){first_lane(rate), first_lane(growth)};
    return rounded && (root->rate > 0) == f.discounts;
}

/* The second tier: from a bracket to the doubles nearest to its rate. */

enum { MAX_BRACKET_STEPS = 200, MAX_CAREFUL_PASSES = 3 };

static terms shared_terms(half_line f) {
    uint64_t any_gap = 0;
    for (size_t j = 0; j < f.count; j++) any_gap |= (uint64_t)f.gaps[j];
    return (terms){f.amounts, f.tails, f.gaps, f.count, 1, f.count, bit_length(any_gap), 0};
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
        careful_pass(shared, SHARED, &x, &at, 1);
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

/* A rate so close to 0 that 1 + rate has too few digits for it, from a series in the rate itself.
 * `total` is f(1), and is not 0. */
static bool round_near_zero(half_line f, tally total, pv_root *root) {
    /* With t_j the signed time in years: f = total - moment r + bend r^2 + ... */
    double per_year = f.discounts ? f.ticks_per_year : -(double)f.ticks_per_year;
    double span = degree_of(f) / fabs(per_year) + 2;
    if (!(fabs(total.head) < 0x1p-20 * (double)f.count)) return false;
    tally ticks_moment = {0, 0, 0};
    double bend = 0, size = 0;
    for (size_t j = 0; j < f.count; j++) {
        double a = f.amounts[j], k = f.exponents[j], product = a * k, t = k / per_year;
        add_to(&ticks_moment, product);
        add_to(&ticks_moment, fma(a, k, -product));
        add_to(&ticks_moment, f.tails[j] * k);
        ticks_moment.lost += UNIT * fabs(f.tails[j] * k);
        bend += a * t * (t + 1) / 2;
        size += fabs(a);
    }
    ticks_moment = settled(ticks_moment);
    twofold inverse =
        twofold_reciprocal((twofold){vec_set(ticks_moment.head), vec_set(ticks_moment.tail)});
    twofold first = twofold_product((twofold){vec_set(total.head), vec_set(total.tail)},
                                    twofold_product(inverse, twofold_of(vec_set(per_year))));
    double r = first_lane(first.head), moment = ticks_moment.head / per_year;
    double curvature = 1.01 * span * span * size / fabs(moment) * fabs(r);
    double inexact =
        2 * (total.lost / fabs(total.head) + ticks_moment.lost / fabs(ticks_moment.head));
    double error =
        curvature * (curvature + ((double)f.count + 16) * UNIT) + inexact + 32 * UNIT * UNIT;
    bool on_this_side = (r > 0) == f.discounts;
    if (!(on_this_side && curvature < 0x1p-20 && inexact < 0x1p-20 && fabs(r) > 0x1p-800))
        return false;

    vec tail = first.tail + vec_set(bend / moment * r * r), radius = vec_set(error * fabs(r));
    vec one = vec_set(1.0), head = one + first.head, rate, growth;
    /* The tail of 1 + r has the roundings of two sums. */
    vec growth_radius = vec_fma(vec_set(2 * UNIT), vec_abs(tail), radius);
    mask rounded = mask_and(
        rounds_alike(first.head, tail, radius, &rate),
        rounds_alike(head, sum_error(one, first.head, head) + tail, growth_radius, &growth));
    *root = (pv_root){first_lane(rate), first_lane(growth)};
    return mask_bits(rounded);
}

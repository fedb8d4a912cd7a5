/* The rates of a level-payment stream: `first` now, `middle` at times 1..n-1, and `last` at n.
 *
 * Newton's method runs on ln(money in / money out), both discounted, as a function of the force of
 * interest y. That is nearly linear, and costs the same for any n. */

enum { MAX_RATE_STEPS = 40 };

typedef struct {
    vec first, middle, last, n;
} level_stream;

/* Discounted payments of one sign, and their mean time. */
typedef struct {
    vec value, time;
} money;

INLINE money money_in(vec first, vec middle, vec last, vec middle_time, vec n) {
    const vec zero = vec_set(0.0);
    middle = vec_max(middle, zero), last = vec_max(last, zero);
    vec value = vec_max(first, zero) + middle + last;
    return (money){value, vec_fma(middle, middle_time, last * n) / value};
}

typedef struct {
    vec step, slope;
    vec curvature; /* bounds the size of the second derivative */
} newton_move;

INLINE newton_move move_from(level_stream s, twofold y) {
    const vec one = vec_set(1.0);
    /* A negative force is a positive one with time reversed. */
    mask reversed = is_negative(y.head);
    twofold down = negated_if(vec_less(-vec_set(DBL_TRUE_MIN), y.head), y);
    vec count = s.n - one, span = -down.head * count;
    exponential each = exponential_of(down), all = exponential_of(times(down, count));
    vec v = grown(one, each), v_all = grown(one, all);
    vec annuity = v * vec_select(is_below(span, 0x1p-60), count, all.less_one / each.less_one);
    vec time = vec_select(is_below(span, 0x1p-12),
                          vec_fma(span, vec_set(-1.0 / 12), vec_set(0.5)) * count +
                              vec_fma(down.head, vec_set(-1.0 / 12), vec_set(0.5)),
                          count * v_all / all.less_one - one / each.less_one);
    vec first = vec_select(reversed, s.last, s.first), middle = s.middle * annuity;
    vec last = vec_select(reversed, s.first, s.last) * v * v_all;
    money in = money_in(first, middle, last, time, s.n);
    money out = money_in(-first, -middle, -last, time, s.n);
    vec slope = vec_select(reversed, in.time - out.time, out.time - in.time);
    return (newton_move){-logarithm(twofold_of(in.value / out.value)).head / slope, slope,
                         s.n * (in.time + out.time)};
}

/* Next to 0 the discounted amounts cancel, but their plain sum can be formed exactly. So the force
 * comes from reverting the series total - m1 y + m2 y^2 / 2 - m3 y^3 / 6. */
INLINE twofold sharpened_near_zero(level_stream s, twofold y, vec pmt, vec pv, vec fv) {
    twofold ends = exact_sum(pv, fv), payments = times(twofold_of(pmt), s.n);
    twofold sum = exact_sum(ends.head, payments.head);
    vec total = sum.head + (sum.tail + (ends.tail + payments.tail));
    vec t1 = s.n * (s.n - vec_set(1.0)) * vec_set(0.5), at_n = s.last * s.n;
    vec t2 = t1 * vec_fma(s.n, vec_set(2.0 / 3), vec_set(-1.0 / 3));
    vec m1 = vec_fma(s.middle, t1, at_n), size = vec_fma(vec_abs(s.middle), t1, vec_abs(at_n));
    vec b = vec_fma(s.middle, t2, at_n * s.n) / (m1 + m1);
    vec c = vec_fma(s.middle * t1, t1, at_n * s.n * s.n) / (vec_set(6.0) * m1);
    vec y0 = total / m1 + vec_set(0.0);
    vec near = vec_fma(y0 * y0, vec_fma(vec_fma(b + b, b, -c), y0, b), y0);
    vec reach = (vec_abs(y.head) + vec_abs(y0)) * s.n * size / m1;
    return twofold_select(is_below(reach, 0x1p-14), twofold_of(near), y);
}

INLINE mask is_moderate(vec amount) {
    vec size = vec_select(is_zero(amount), vec_set(1.0), vec_abs(amount));
    return mask_and(vec_less(vec_set(0x1p-300), size), is_below(size, 0x1p300));
}

/* The only or the higher rate if `side` is 1, and the lower of two if it is -1. */
INLINE vec level_rate(vec n, vec pmt, vec pv, vec fv, vec when, double side) {
    const vec zero = vec_set(0.0), one = vec_set(1.0), undecided = vec_set(INFINITY);
    mask single = is_zero(n - one);
    level_stream s = {vec_fma(when, pmt, pv), vec_select(single, zero, pmt),
                      vec_fma(one - when, pmt, fv), n};
    mask two_changes = mask_and(is_negative(s.first * s.middle), is_negative(s.last * s.middle));
    if (side < 0 && !mask_bits(two_changes)) return vec_set(NAN);
    vec most = vec_max(vec_max(s.first, s.middle), s.last);
    vec least = vec_min(vec_min(s.first, s.middle), s.last);
    mask sought = side < 0 ? two_changes : is_negative(most * least);

    /* Of two rates, each is approached from outside: from that of a perpetuity. */
    vec end = side < 0 ? s.last : s.first, outward = end * vec_set(side);
    twofold y = twofold_of(zero);
    if (mask_bits(two_changes)) {
        twofold outside = logarithm(exact_sum(one, vec_abs(s.middle / end)));
        y = twofold_select(two_changes, times(outside, vec_set(side)), y);
    }
    vec rise = zero;
    mask moving = sought;
    for (int steps = 0; steps < MAX_RATE_STEPS && mask_bits(moving); steps++) {
        newton_move move = move_from(s, y);
        twofold sum = exact_sum(y.head, move.step);
        y = twofold_select(moving, exact_sum(sum.head, sum.tail + y.tail), y);
        /* Kantorovich: a root is this near, even if rounding hid 32u of the residual. */
        vec reach = vec_abs(move.step) + vec_set(32 * UNIT) / vec_abs(move.slope);
        mask settled = mask_and(is_below(reach * move.curvature / move.slope, 0.125),
                                is_below(move.step * move.step * move.curvature, UNIT / 8));
        rise = vec_select(mask_and(moving, settled), move.slope, rise);
        moving = mask_and(moving, mask_and(is_zero(rise), is_finite(move.step)));
    }
    /* Two roots are distinct if the value crosses 0 in opposite directions. */
    mask found = is_positive(vec_select(two_changes, rise * outward, vec_abs(rise)));
    vec rate = less_one(exponential_of(sharpened_near_zero(s, y, pmt, pv, fv)));
    rate = vec_select(sought, vec_select(found, rate, undecided), vec_set(NAN));

    vec term = vec_select(single, vec_set(2.0), n);
    mask usual = mask_and(mask_and(vec_less(vec_set(2 - 2 * UNIT), term), is_below(term, 0x1p50)),
                          mask_and(mask_and(is_moderate(s.first), is_moderate(s.last)),
                                   mask_and(is_moderate(s.middle), vec_less(least, most))));
    mask valid =
        mask_and(mask_and(is_finite(n), is_finite(pmt)), mask_and(is_finite(pv), is_finite(fv)));
    return vec_select(valid, vec_select(usual, rate, undecided), vec_set(NAN));
}

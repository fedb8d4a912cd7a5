/* The level-payment equation, solved for each of its quantities but the rate:
 *
 *     pv g + pmt (1 + rate when) (g - 1) / rate + fv = 0,  where g = (1 + rate)^n. */

/* Stands in for any smaller rate, 0 among them: g - 1 is then n times it, without rounding. */
#define LEAST_RATE 0x1p-400

typedef struct {
    vec rate;
    twofold force; /* ln(1 + rate) */
} interest;

INLINE interest interest_over(vec n, vec rate) {
    vec stand_in = vec_select(is_below(n, 0x1p300), vec_set(LEAST_RATE), vec_set(NAN));
    rate = vec_select(is_below(rate, LEAST_RATE), stand_in, rate);
    return (interest){rate, logarithm(exact_sum(vec_set(1.0), rate))};
}

/* Of g and 1 / g over n >= 0 periods, the one that is at most 1. It cannot overflow. */
INLINE exponential shrinkage(interest i, vec n) {
    return exponential_of(times(negated_if(is_positive(i.rate), i.force), n));
}

/* What one period adds to a balance. It keeps its digits if the payment only just covers interest.
 */
INLINE vec net_change(vec balance, vec pmt, vec rate, vec when) {
    twofold earning = exact_sum(balance, pmt * when);
    return vec_fma(earning.tail, rate, vec_fma(earning.head, rate, pmt));
}

INLINE vec future_value(interest i, vec n, vec pmt, vec pv, vec when) {
    twofold x = times(i.force, n);
    exponential g = exponential_of(x);
    vec payment = vec_fma(pmt * when, i.rate, pmt), annuity = g.less_one / i.rate;
    /* Where g grows, it multiplies only the first period's net change, so pv g need not cancel. */
    mask grows = is_positive(x.head);
    vec moving = vec_select(grows, net_change(pv, pmt, i.rate, when) * annuity, pv * g.mantissa);
    vec value = -(scaled(moving, g.k) + vec_select(grows, pv, payment * annuity));
    return vec_select(vec_less(x.head, vec_set(INFINITY)), value, vec_set(NAN));
}

INLINE vec level_payment(interest i, vec n, vec pv, vec fv, vec when) {
    exponential g = shrinkage(i, vec_abs(n));
    mask grows = is_positive(vec_select(is_negative(n), -i.rate, i.rate));
    vec debt = vec_select(grows, pv, fv) + grown(vec_select(grows, fv, pv), g);
    vec annuity = vec_abs(g.less_one / i.rate) * vec_fma(when, i.rate, vec_set(1.0));
    return vec_select(is_negative(n), debt, -debt) / annuity;
}

INLINE vec interest_part(interest i, vec rate, vec per, vec n, vec pv, vec fv, vec when) {
    const vec one = vec_set(1.0);
    vec done = per - one;
    exponential past = shrinkage(i, done), future = shrinkage(i, n - done);
    vec whole = less_one(shrinkage(i, n));
    /* The balance is pv times the share still owed, less fv times the share repaid. */
    vec owed = pv * (less_one(future) / whole), repaid = fv * (less_one(past) / whole);
    vec balance =
        vec_select(is_positive(i.rate), owed - grown(repaid, future), grown(owed, past) - repaid);
    vec part = -balance * rate / vec_fma(when, i.rate, one);
    mask before_any_interest = mask_and(is_zero(done), is_positive(when));
    part = vec_select(mask_and(before_any_interest, is_finite(part)), vec_set(0.0), part);
    return vec_select(is_negative(done), vec_set(NAN), part);
}

INLINE vec principal_part(interest i, vec per, vec n, vec pv, vec fv, vec when) {
    const vec one = vec_set(1.0);
    vec done = per - one, first = vec_abs(i.rate) / less_one(shrinkage(i, n));
    exponential share = shrinkage(i, vec_select(is_positive(i.rate), n - done, done));
    vec part = grown((pv + fv) * first, share) / vec_fma(when, i.rate, one);
    mask before_any_interest = mask_and(is_zero(done), is_positive(when));
    if (mask_bits(before_any_interest))
        part = vec_select(before_any_interest, level_payment(i, n, pv, fv, when), part);
    return vec_select(is_negative(done), vec_set(NAN), part);
}

INLINE vec period_count(vec rate, vec pmt, vec pv, vec fv, vec when) {
    const vec one = vec_set(1.0), infinity = vec_set(INFINITY);
    vec change = net_change(pv, pmt, rate, when);
    vec linear = -(pv + fv) / change, gain = linear * rate; /* g - 1 */
    vec g = net_change(-fv, pmt, rate, when) / change;
    mask shrinks = vec_less(gain, vec_set(-0.5));
    vec x = logarithm(twofold_select(shrinks, twofold_of(g), exact_sum(one, gain))).head;
    x = vec_select(is_zero(g), -infinity, x);
    vec n = x / logarithm(exact_sum(one, rate)).head;
    n = vec_select(mask_and(is_below(rate, 0x1p-60), is_below(gain, 0x1p-60)), linear, n);
    mask never = mask_and(mask_and(is_zero(rate), is_zero(pmt)), is_finite(pv + fv));
    return vec_select(never, infinity, n);
}

/* The rate at which `start` grows to `end` in n periods. */
INLINE vec mean_rate(vec n, vec start, vec end) {
    vec g = end / start;
    twofold x = logarithm((twofold){g, vec_fma(-g, start, end) / start});
    vec force = x.head / n;
    return less_one(exponential_of((twofold){force, (vec_fma(-force, n, x.head) + x.tail) / n}));
}

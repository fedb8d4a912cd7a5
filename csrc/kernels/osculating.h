/* Schöbe's osculating inverse of a present value, which is one step of Halley's method. */

INLINE void osculating_block(numbers payments, double price, const double *rates, double *steps,
                             size_t at, size_t width, size_t lanes) {
    FOR_EACH_VECTOR(w, width) {
        vec rate = load_lanes(rates + at + w * LANES, lanes), growth = vec_set(1.0) + rate;
        vec v = vec_set(1.0) / growth, value = vec_set(0.0), first = value, second = value;
        /* The sums of A_t v^t times 1, t and t (t + 1) / 2. */
        for (size_t t = payments.count; t-- > 1;) {
            value = (value + vec_set(payments.head[t])) * v;
            first = vec_fma(first, v, value);
            second = vec_fma(second, v, first);
        }
        vec newton = ((vec_set(price) - vec_set(payments.head[0])) - value) / first;
        vec step = growth * newton / vec_fma(newton, second / first, vec_set(1.0));
        store_lanes(steps + at + w * LANES,
                    vec_select(vec_less(vec_set(0.0), growth), rate - step, vec_set(NAN)), lanes);
    }
}

static void osculating_steps(numbers payments, double price, numbers rates, double *steps) {
    FOR_EACH_BLOCK(rates.count, 1, osculating_block, payments, price, rates.head, steps);
}

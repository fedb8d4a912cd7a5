/* The value of a periodic stream, at its start or at its end, at many rates. */

INLINE void net_value_block(numbers amounts, numbers rates, bool at_end, double *values, size_t at,
                            size_t width, size_t lanes) {
    const vec one = vec_set(1.0), zero = vec_set(0.0);
    size_t last = amounts.count - 1, start = at_end ? 0 : last;
    twofold v[COMPENSATED_WIDTH];
    compensated state[COMPENSATED_WIDTH];
    mask in_domain[COMPENSATED_WIDTH];
    FOR_EACH_VECTOR(w, width) {
        vec rate = load_lanes(rates.head + at + w * LANES, lanes), growth = one + rate;
        vec rest = sum_error(one, rate, growth) + load_tails(rates, at + w * LANES, lanes);
        twofold q = {growth + rest, sum_error(growth, rest, growth + rest)};
        /* The tail of an infinite rate is NaN. */
        mask endless = vec_less(vec_set(DBL_MAX), growth);
        in_domain[w] = vec_less(zero, vec_select(endless, one, q.head));
        v[w] = at_end ? q : twofold_select(endless, twofold_of(zero), twofold_reciprocal(q));
        state[w] =
            (compensated){vec_set(amounts.head[start]), vec_set(tail_at(amounts, start)), zero};
    }
    for (size_t done = 1; done <= last; done++) {
        size_t t = at_end ? done : last - done;
        vec head = vec_set(amounts.head[t]), tail = vec_set(tail_at(amounts, t));
        FOR_EACH_VECTOR(w, width)
            state[w] = compensated_step(state[w], v[w].head, v[w].tail, head, tail, true);
    }
    FOR_EACH_VECTOR(w, width)
        store_lanes(values + at + w * LANES,
                    vec_select(in_domain[w], compensated_value(state[w]), vec_set(NAN)), lanes);
}

static void net_values(numbers amounts, numbers rates, bool at_end, double *values) {
    FOR_EACH_BLOCK(rates.count, 2, net_value_block, amounts, rates, at_end, values);
}

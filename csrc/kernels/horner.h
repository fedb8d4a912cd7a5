/* Plain Horner at many points. */

INLINE void horner_block(numbers c, const double *x, double *values, size_t at, size_t width,
                         size_t lanes) {
    vec point[PLAIN_WIDTH], sum[PLAIN_WIDTH];
    FOR_EACH_VECTOR(w, width) {
        point[w] = load_lanes(x + at + w * LANES, lanes);
        sum[w] = vec_set(c.head[0]);
    }
    for (size_t j = 1; j < c.count; j++) {
        vec coefficient = vec_set(c.head[j]);
        FOR_EACH_VECTOR(w, width) sum[w] = vec_fma(sum[w], point[w], coefficient);
    }
    FOR_EACH_VECTOR(w, width) store_lanes(values + at + w * LANES, sum[w], lanes);
}

static void horner(numbers c, numbers x, double *values) {
    FOR_EACH_BLOCK(x.count, PLAIN_WIDTH, horner_block, c, x.head, values);
}

/* The complete Horner scheme, with a running error bound for each entry.
 *
 * Entry j of row k is x * (entry j - 1 of row k) + (entry j of row k - 1). Each coefficient moves
 * every row on by one entry. Those updates are independent, and need one cell of memory a row. */

enum { SCHEME_WIDTH = 4 };

/* A row's latest entry, within u * units of the exact one. */
typedef struct {
    vec value[SCHEME_WIDTH], units[SCHEME_WIDTH];
} scheme_cell;

/* k! as mantissa * 2^exponent, since it overflows from k = 171 while k! b may not. */
typedef struct {
    double mantissa;
    size_t exponent;
} factorial;

INLINE factorial next_factorial(factorial f, size_t k) {
    int shift;
    double fraction = frexp(f.mantissa * (double)k, &shift);
    return (factorial){2 * fraction, f.exponent + (size_t)(shift - 1)};
}

INLINE vec scale_up(vec a, size_t exponent) {
    /* 2^2100 takes every non-zero double to infinity. */
    size_t left = smaller(exponent, 2100);
    for (; left > 60; left -= 60) a *= vec_set(0x1p60);
    return a * vec_set((double)(UINT64_C(1) << left));
}

INLINE double coefficient_units(numbers c, size_t j) {
    return tail_at(c, j) != 0 ? fabs(c.head[j]) + UNDERFLOW_UNITS : 0.0;
}

INLINE void store_result(scheme_request to, bool bounded, size_t index, vec value, vec bound,
                         size_t lanes) {
    store_lanes(to.values + index, value, lanes);
    if (bounded) {
        mask known = mask_and(is_finite(value), is_finite(bound));
        store_lanes(to.bounds + index, vec_select(known, bound, vec_set(INFINITY)), lanes);
    }
}

/* Stores the entries that coefficient j completed: entry j - k of each row k. */
INLINE void store_entries(scheme_request to, bool bounded, const scheme_cell *cells, size_t count,
                          size_t j, size_t at, size_t width, size_t lanes) {
    for (size_t k = 0, row_start = 0; k < smaller(j + 1, to.rows); row_start += count - k, k++)
        FOR_EACH_VECTOR(w, width)
            store_result(to, bounded, (row_start + j - k) * to.stride + at + w * LANES,
                         cells[k].value[w], cells[k].units[w] * vec_set(UNIT_WITH_SLACK), lanes);
}

INLINE void store_row_ends(scheme_request to, bool bounded, const scheme_cell *cells, size_t at,
                           size_t width, size_t lanes) {
    factorial f = {1.0, 0};
    for (size_t k = 0; k < to.rows; k++) {
        bool scaled = to.output == PV_DERIVATIVES && k > 1;
        size_t index = to.output == PV_DERIVATIVES ? k : to.rows - 1 - k;
        if (scaled) f = next_factorial(f, k);
        FOR_EACH_VECTOR(w, width) {
            vec value = cells[k].value[w], units = cells[k].units[w];
            if (scaled) {
                /* k - 1 roundings in the factorial, and one in the product. */
                units =
                    vec_fma(vec_set((double)k), vec_abs(value), units + vec_set(UNDERFLOW_UNITS));
                units *= vec_set(f.mantissa);
                value *= vec_set(f.mantissa);
            }
            store_result(to, bounded, index * to.stride + at + w * LANES,
                         scale_up(value, f.exponent),
                         scale_up(units * vec_set(UNIT_WITH_SLACK), f.exponent), lanes);
        }
    }
}

INLINE void advance_cell(scheme_cell *cell, size_t w, bool bounded, vec x, vec x_rounded, vec above,
                         vec above_units) {
    vec old = cell->value[w], value = vec_fma(old, x, above);
    cell->value[w] = value;
    if (bounded) {
        vec carried = vec_fma(x_rounded, vec_abs(old), cell->units[w]);
        vec added = above_units + (vec_abs(value) + vec_set(UNDERFLOW_UNITS));
        cell->units[w] = vec_fma(carried, vec_abs(x), added);
    }
}

INLINE void scheme_block(numbers c, numbers x, scheme_request to, bool bounded, scheme_cell *cells,
                         size_t at, size_t width, size_t lanes) {
    vec point[SCHEME_WIDTH], rounded[SCHEME_WIDTH];
    FOR_EACH_VECTOR(w, width) {
        point[w] = load_lanes(x.head + at + w * LANES, lanes);
        rounded[w] = where_nonzero(load_tails(x, at + w * LANES, lanes), vec_set(1.0));
        for (size_t k = 0; k < to.rows; k++) {
            cells[k].value[w] = vec_set(c.head[0]);
            cells[k].units[w] = vec_set(coefficient_units(c, 0));
        }
    }
    if (to.output == PV_ENTRIES) store_entries(to, bounded, cells, c.count, 0, at, width, lanes);
    for (size_t j = 1; j < c.count; j++) {
        for (size_t k = smaller(j, to.rows) - 1; k > 0; k--)
            FOR_EACH_VECTOR(w, width)
                advance_cell(cells + k, w, bounded, point[w], rounded[w], cells[k - 1].value[w],
                             cells[k - 1].units[w]);
        vec coefficient = vec_set(c.head[j]), units = vec_set(coefficient_units(c, j));
        FOR_EACH_VECTOR(w, width)
            advance_cell(cells, w, bounded, point[w], rounded[w], coefficient, units);
        if (to.output == PV_ENTRIES)
            store_entries(to, bounded, cells, c.count, j, at, width, lanes);
    }
    if (to.output != PV_ENTRIES) store_row_ends(to, bounded, cells, at, width, lanes);
}

static pv_error scheme(numbers c, numbers x, scheme_request to) {
    scheme_cell *cells = aligned_alloc(64, to.rows * sizeof *cells);
    if (!cells) return PV_OUT_OF_MEMORY;
    if (to.bounds) FOR_EACH_BLOCK(x.count, SCHEME_WIDTH, scheme_block, c, x, to, true, cells);
    else FOR_EACH_BLOCK(x.count, SCHEME_WIDTH, scheme_block, c, x, to, false, cells);
    free(cells);
    return PV_OK;
}

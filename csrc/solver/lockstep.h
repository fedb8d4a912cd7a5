/* The first tier: a stream in each lane, Halley's iteration on the discount factor, and one careful
 * pass that both rounds the rate and proves it unique by Pleier's balances. */

enum { BLOCK = SOLVER_WIDTH * LANES, MAX_LOCKSTEP_TERMS = 4096, MAX_HALLEY_PASSES = 12 };

/* Ordered and trimmed streams of at least two payments, and what becomes of them. */
typedef struct {
    stream rows[BLOCK];
    double rate[BLOCK], growth[BLOCK];
} block;

INLINE double lane_sign(stream row) { return row.amounts[0] < 0 ? 1.0 : -1.0; }

/* Writes the rows as columns, each turned so that its first amount is negative. */
INLINE terms transpose(const stream *rows, layout form, double *room, size_t longest,
                       size_t width) {
    size_t stride = width * LANES, shortest = longest;
    double *amounts = room, *gaps = room + longest * stride, signs[BLOCK];
    const double *starts[BLOCK];
    for (size_t lane = 0; lane < stride; lane++) {
        starts[lane] = rows[lane].amounts;
        signs[lane] = lane_sign(rows[lane]);
        shortest = smaller(shortest, rows[lane].count);
    }
    FOR_EACH_VECTOR(w, width) {
        vec sign = vec_load(signs + w * LANES), first, second;
        for (size_t pair = 0; pair < shortest; pair += 2) {
            size_t j = smaller(pair, shortest - 2);
            vec_load_columns(starts + w * LANES, j, &first, &second);
            vec_store(amounts + j * stride + w * LANES, first * sign);
            vec_store(amounts + (j + 1) * stride + w * LANES, second * sign);
        }
    }
    for (size_t lane = 0; shortest < longest && lane < stride; lane++)
        for (size_t j = shortest; j < longest; j++)
            amounts[j * stride + lane] = j < rows[lane].count ? signs[lane] * starts[lane][j] : 0.0;

    uint64_t any_gap = 0;
    for (size_t lane = 0; form == SPARSE && lane < stride; lane++) {
        const int64_t *ticks = rows[lane].ticks;
        size_t j = 0;
        for (; j + 1 < rows[lane].count; j++) {
            int64_t gap = ticks[j + 1] - ticks[j];
            any_gap |= (uint64_t)gap;
            gaps[j * stride + lane] = (double)gap;
        }
        for (; j < longest; j++) gaps[j * stride + lane] = 0.0;
    }
    uintptr_t ahead = (uintptr_t)(starts[stride - 1] + rows[stride - 1].count);
    return (terms){amounts, NULL, gaps, longest, stride, shortest, bit_length(any_gap), ahead};
}

/* The first step, from x = 1, where a pass needs no powers. The centre is the mean time of the
 * negative amounts. A lane without a positive amount becomes NaN, and so holds up no other. */
INLINE void start_at_one(terms f, layout form, vec *x, vec *centre, size_t width) {
    const vec zero = vec_set(0.0), one = vec_set(1.0);
    FOR_EACH_VECTOR(w, width) {
        jet at = {zero, zero, zero};
        vec out = zero, out_moment = zero;
        for (size_t j = f.count; j-- > 0;) {
            vec amount = term(f.amounts, f, form, j, w);
            if (form == DENSE) {
                at.second += at.first;
                at.first += at.value;
                out_moment += out;
            } else {
                vec gap = term(f.gaps, f, form, j, w), first = vec_fma(gap, at.value, at.first);
                at.second = vec_fma(gap, first + at.first, at.second);
                at.first = first;
                out_moment = vec_fma(gap, out, out_moment);
            }
            at.value += amount;
            out += vec_min(amount, zero);
        }
        if (form == DENSE) at.second = vec_fma(vec_set(2.0), at.second, at.first);
        centre[w] = out_moment / out;
        x[w] = vec_select(vec_less(out, at.value), one + halley_step(at, centre[w]), vec_set(NAN));
    }
}

INLINE void iterate(terms f, layout form, const vec *degree, vec *x, size_t width) {
    vec centre[SOLVER_WIDTH];
    jet at[SOLVER_WIDTH];
    start_at_one(f, form, x, centre, width);
    unsigned moving = 1;
    for (int pass = 0; moving && pass < MAX_HALLEY_PASSES; pass++) {
        quick_pass(f, form, x, at, width);
        moving = 0;
        FOR_EACH_VECTOR(w, width) {
            vec step = halley_step(at[w], centre[w]);
            x[w] = vec_fma(x[w], step, x[w]);
            /* The error is now about the cube of this product. */
            moving |= mask_bits(vec_less(vec_set(0x1p-10), vec_abs(step) * degree[w]));
        }
    }
}

/* Returns a bit for each row whose rate is proved. `room` holds 2 * longest * BLOCK doubles. */
INLINE uint32_t solve_in_lockstep(block *streams, layout form, uint32_t ticks_per_year,
                                  double *room, size_t longest, size_t width) {
    terms f = transpose(streams->rows, form, room, longest, width);
    double degrees[BLOCK];
    for (size_t lane = 0; lane < width * LANES; lane++) {
        stream row = streams->rows[lane];
        degrees[lane] = (double)(tick_at(row, row.count - 1) - tick_at(row, 0));
    }
    vec degree[SOLVER_WIDTH], x[SOLVER_WIDTH];
    FOR_EACH_VECTOR(w, width) degree[w] = vec_load(degrees + w * LANES);
    iterate(f, form, degree, x, width);

    twofold point[SOLVER_WIDTH];
    evaluation at[SOLVER_WIDTH];
    FOR_EACH_VECTOR(w, width) point[w] = twofold_of(x[w]);
    /* The dense pass is short of registers, and the sparse one waits on long chains. */
    size_t together = form == DENSE ? smaller(width, 2) : width;
    for (size_t w = 0; w < width; w += together) {
        terms part = f;
        part.amounts += w * LANES;
        part.gaps += w * LANES;
        part.ahead += 8 * w * LANES * f.count;
        careful_pass(part, form, point + w, at + w, together);
    }

    uint32_t proved = 0;
    FOR_EACH_VECTOR(w, width) {
        vec rate, growth, one = vec_set(1.0);
        mask rounded = round_rate(locate(at[w], point[w], f.count, degree[w]), ticks_per_year, true,
                                  &rate, &growth);
        /* Then every power of x lies within e^-200 and e^200, which limits what underflow costs. */
        mask moderate =
            vec_less(degree[w] * vec_abs(x[w] - one), vec_set(200.0) * vec_min(x[w], one));
        mask balances = vec_less(vec_set(UNDERFLOW_ALLOWANCE), at[w].least_margin);
        proved |= mask_bits(mask_and(rounded, mask_and(moderate, balances))) << w * LANES;
        vec_store(streams->rate + w * LANES, rate);
        vec_store(streams->growth + w * LANES, growth);
    }
    return proved;
}

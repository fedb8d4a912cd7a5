/* Horner passes over sparse polynomials f(x) = sum a_j x^(k_j), one polynomial a lane.
 * Derivatives are taken with theta = x d/dx, so that steps and errors in x are relative. */

enum { SOLVER_WIDTH = 4, MAX_GAP_BITS = 32 };

typedef enum {
    DENSE,  /* k_j = j; `gaps` is not read */
    SPARSE, /* each lane has its own gaps */
    SHARED  /* one polynomial in every lane, with tails */
} layout;

/* Term j of a lane is at j * stride + lane. Its gap is k_(j+1) - k_j. For SPARSE, the last
 * gap is the least of the others, and `gap_bits` covers their excess over it. */
typedef struct {
    const double *amounts, *tails, *gaps;
    size_t count, stride;
    size_t shortest; /* from this term on, a lane may hold padding */
    int gap_bits;
    /* Where the next streams probably lie; never read through. */
    uintptr_t amounts_ahead, ticks_ahead;
} terms;

INLINE int bit_length(uint64_t value) { return value ? 64 - __builtin_clzll(value) : 0; }

/* For whole numbers from 0 on. */
INLINE int bits_of_largest(vec a) {
    double lanes[LANES];
    vec_store(lanes, a);
    uint64_t any = 0;
    for (size_t lane = 0; lane < LANES; lane++) any |= (uint64_t)(int64_t)lanes[lane];
    return bit_length(any);
}

INLINE vec term(const double *array, terms f, layout form, size_t j, size_t w) {
    return form == SHARED ? vec_set(array[j]) : vec_load(array + j * f.stride + w * LANES);
}

INLINE int bits_of_gap(terms f, layout form, size_t j) {
    return form == SHARED ? bit_length((uint64_t)f.gaps[j]) : f.gap_bits;
}

/* Adding it moves a whole number into the low bits of its encoding. */
#define TO_BITS 0x1p52

INLINE vec least_gap(terms f, layout form, size_t w) {
    return form == SPARSE ? term(f.gaps, f, form, f.count - 1, w) : vec_set(0.0);
}

/* A power of x is that for the least gap, times those for the bits of the excess. */
INLINE twofold power_for_least_gap(twofold x, vec least, layout form, bool with_tail) {
    const twofold one = twofold_of(vec_set(1.0));
    twofold power = one;
    for (int bit = form == SPARSE ? bits_of_largest(least) : 0; bit-- > 0;) {
        twofold factor = twofold_select(vec_has_bit(least + vec_set(TO_BITS), bit), x, one);
        if (with_tail) power = twofold_product(twofold_product(power, power), factor);
        else power.head *= power.head * factor.head;
    }
    return power;
}

typedef struct {
    vec value, first, second; /* f, theta f and theta^2 f */
} jet;

/* No error bound: this pass only steers the iteration. */
INLINE void quick_pass(terms f, layout form, const vec *x, jet *out, size_t width) {
    const vec zero = vec_set(0.0), one = vec_set(1.0);
    jet at[SOLVER_WIDTH];
    FOR_EACH_VECTOR(w, width) at[w] = (jet){term(f.amounts, f, form, f.count - 1, w), zero, zero};
    if (form == DENSE) {
        for (size_t j = f.count - 1; j-- > 0;)
            FOR_EACH_VECTOR(w, width) {
                at[w].second = vec_fma(at[w].second, x[w], at[w].first);
                at[w].first = vec_fma(at[w].first, x[w], at[w].value);
                at[w].value = vec_fma(at[w].value, x[w], term(f.amounts, f, form, j, w));
            }
        FOR_EACH_VECTOR(w, width) {
            vec first = x[w] * at[w].first;
            out[w] = (jet){at[w].value, first, vec_fma((x[w] + x[w]) * x[w], at[w].second, first)};
        }
        return;
    }
    vec squares[MAX_GAP_BITS][SOLVER_WIDTH];
    vec even[SOLVER_WIDTH], odd[SOLVER_WIDTH], offset[SOLVER_WIDTH];
    FOR_EACH_VECTOR(w, width) {
        squares[0][w] = x[w];
        even[w] = power_for_least_gap(twofold_of(x[w]), least_gap(f, form, w), form, false).head;
        odd[w] = even[w] * x[w];
        offset[w] = vec_set(TO_BITS) - least_gap(f, form, w);
    }
    for (int bit = 1; bit < f.gap_bits; bit++)
        FOR_EACH_VECTOR(w, width) squares[bit][w] = squares[bit - 1][w] * squares[bit - 1][w];
    for (size_t j = f.count - 1; j-- > 0;) {
        vec gap[SOLVER_WIDTH], power[SOLVER_WIDTH];
        FOR_EACH_VECTOR(w, width) {
            gap[w] = term(f.gaps, f, form, j, w);
            power[w] = vec_select(vec_has_bit(gap[w] + offset[w], 0), odd[w], even[w]);
        }
        for (int bit = 1; bit < bits_of_gap(f, form, j); bit++)
            FOR_EACH_VECTOR(w, width)
                power[w] *= vec_select(vec_has_bit(gap[w] + offset[w], bit), squares[bit][w], one);
        FOR_EACH_VECTOR(w, width) {
            vec first = vec_fma(gap[w], at[w].value, at[w].first);
            at[w].second = vec_fma(gap[w], first + at[w].first, at[w].second) * power[w];
            at[w].first = first * power[w];
            at[w].value = vec_fma(at[w].value, power[w], term(f.amounts, f, form, j, w));
        }
    }
    FOR_EACH_VECTOR(w, width) out[w] = at[w];
}

/* Halley's relative step for f(x) / x^centre, which has the roots of f and can be far straighter.
 * Safeguards: at most eight Newton steps long, and it at most halves x. */
INLINE vec halley_step(jet f, vec centre) {
    vec slope = vec_fma(-centre, f.value, f.first);
    vec bend = vec_fma(-centre, f.first + slope, f.second) - slope;
    vec inverse = vec_set(1.0) / slope, newton = f.value * inverse;
    vec damping = vec_fma(vec_set(-0.5) * newton, bend * inverse, vec_set(1.0));
    return vec_max(vec_set(-0.5), -newton / vec_max(vec_set(0.125), damping));
}

/* A balance counts as positive when it exceeds this share of its terms' sizes. */
#define BALANCE_MARGIN 0x1p-20

typedef struct {
    vec value, slope; /* f, compensated, and theta f */
    vec size;         /* the sum of |a_j| x^(k_j) */
    vec least_margin; /* of the partial sums before the last, over their margins */
} evaluation;

/* For DENSE, x has no tail. In `plain_loans`, only the first amount is negative. Then Descartes'
 * rule stands in for the margins, and the size follows from the value. */
INLINE void careful_pass(terms f, layout form, bool plain_loans, const twofold *x, evaluation *out,
                         size_t width) {
    const vec zero = vec_set(0.0), endless = vec_set(INFINITY);
    const twofold one = twofold_of(vec_set(1.0));
    compensated sum[SOLVER_WIDTH];
    evaluation at[SOLVER_WIDTH];
    twofold squares[MAX_GAP_BITS][SOLVER_WIDTH], even[SOLVER_WIDTH], odd[SOLVER_WIDTH];
    vec offset[SOLVER_WIDTH];
    FOR_EACH_VECTOR(w, width) {
        vec last = term(f.amounts, f, form, f.count - 1, w);
        sum[w] = (compensated){last, form == SHARED ? vec_set(f.tails[f.count - 1]) : zero, zero};
        at[w] = (evaluation){zero, zero, vec_abs(last), endless};
        squares[0][w] = x[w];
        even[w] = power_for_least_gap(x[w], least_gap(f, form, w), form, true);
        odd[w] = form == SPARSE ? twofold_product(even[w], x[w]) : x[w];
        offset[w] = vec_set(TO_BITS) - least_gap(f, form, w);
    }
    for (int bit = 1; form != DENSE && bit < f.gap_bits; bit++)
        FOR_EACH_VECTOR(w, width)
            squares[bit][w] = twofold_product(squares[bit - 1][w], squares[bit - 1][w]);

    for (size_t j = f.count - 1; j-- > 0;) {
        /* This pass leaves memory idle, so it fetches as many amounts as it uses. */
        for (size_t lane = 0; form != SHARED && lane < width * LANES; lane += 8) {
            size_t distance = 8 * ((f.count - 2 - j) * width * LANES + lane);
            __builtin_prefetch((const void *)(f.amounts_ahead + distance));
            if (form == SPARSE) __builtin_prefetch((const void *)(f.ticks_ahead + distance));
        }
        vec gap[SOLVER_WIDTH];
        twofold power[SOLVER_WIDTH];
        FOR_EACH_VECTOR(w, width) {
            gap[w] = form == DENSE ? zero : term(f.gaps, f, form, j, w);
            power[w] = form == DENSE
                           ? x[w]
                           : twofold_select(vec_has_bit(gap[w] + offset[w], 0), odd[w], even[w]);
        }
        for (int bit = 1; form != DENSE && bit < bits_of_gap(f, form, j); bit++)
            FOR_EACH_VECTOR(w, width)
                power[w] =
                    twofold_product(power[w], twofold_select(vec_has_bit(gap[w] + offset[w], bit),
                                                             squares[bit][w], one));
        FOR_EACH_VECTOR(w, width) {
            vec amount = term(f.amounts, f, form, j, w), balance = sum[w].sum;
            vec tail = form == SHARED ? vec_set(f.tails[j]) : zero;
            vec margin = vec_fma(vec_set(-BALANCE_MARGIN), at[w].size, balance);
            if (j + 1 >= f.shortest)
                margin = vec_select(vec_less(zero, at[w].size), margin, endless);
            at[w].least_margin = vec_min(margin, at[w].least_margin);
            if (form == DENSE) at[w].slope = vec_fma(at[w].slope, power[w].head, balance);
            else at[w].slope = vec_fma(gap[w], balance, at[w].slope) * power[w].head;
            at[w].size = vec_fma(at[w].size, power[w].head, vec_abs(amount));
            sum[w] =
                compensated_step(sum[w], power[w].head, power[w].tail, amount, tail, form != DENSE);
        }
    }
    FOR_EACH_VECTOR(w, width) {
        at[w].value = sum[w].sum + sum[w].correction;
        if (form == DENSE) at[w].slope *= x[w].head;
        if (plain_loans) {
            at[w].size = vec_fma(vec_set(-2.0), term(f.amounts, f, form, 0, w), at[w].value);
            at[w].least_margin = endless;
        }
        out[w] = at[w];
    }
}

/* The first tier's way to a point near each lane's root. It proves nothing, and may fail. */

enum { MAX_HALLEY_PASSES = 12 };

/* At x = 1, where a pass needs no powers. */
typedef struct {
    vec value, first, second; /* as in a jet */
    vec out, out_moment;      /* the negative amounts, summed plainly and times their exponents */
} moments;

INLINE void add_term(moments *m, layout form, vec gap, vec amount) {
    if (form == DENSE) {
        /* As products, two of the sums go to units that would stand idle. */
        m->second = vec_fma(vec_set(2.0), m->first, m->second);
        m->first += m->value;
    } else {
        vec first = vec_fma(gap, m->value, m->first);
        m->second = vec_fma(gap, first + m->first, m->second);
        m->first = first;
    }
    m->out_moment = vec_fma(gap, m->out, m->out_moment);
    m->value += amount;
    m->out += vec_min(amount, vec_set(0.0));
}

/* Of vectors `from` on. With `opens`, it leaves out the negative amounts after the last positive.
 */
INLINE void moments_pass(terms f, layout form, bool opens, size_t from, moments *out,
                         size_t width) {
    const vec zero = vec_set(0.0);
    moments m[SOLVER_WIDTH];
    vec largest[SOLVER_WIDTH];
    FOR_EACH_VECTOR(w, width) {
        m[w] = (moments){zero, zero, zero, zero, zero};
        largest[w] = zero;
    }
    for (size_t j = f.count; j-- > 0;)
        FOR_EACH_VECTOR(w, width) {
            vec amount = term(f.amounts, f, form, j, from + w);
            largest[w] = vec_max(largest[w], amount);
            if (opens) amount = vec_select(vec_less(zero, largest[w]), amount, zero);
            vec gap = form == DENSE ? vec_set(1.0) : term(f.gaps, f, form, j, from + w);
            add_term(m + w, form, gap, amount);
        }
    FOR_EACH_VECTOR(w, width) {
        if (form == DENSE) m[w].second += m[w].first;
        out[w] = m[w];
    }
}

APART void list_moments(const terms *f, layout form, moments *all, size_t width) {
    for (size_t w = 0; w < width; w += 2) {
        if (form == SPARSE && width == 1) moments_pass(*f, SPARSE, false, w, all + w, 1);
        else if (form == SPARSE) moments_pass(*f, SPARSE, false, w, all + w, 2);
        else if (width == 1) moments_pass(*f, DENSE, false, w, all + w, 1);
        else moments_pass(*f, DENSE, false, w, all + w, 2);
    }
}

/* A lane without a positive amount becomes NaN, and so holds up no other. */
INLINE vec unless_hopeless(moments m, vec x) {
    return vec_select(vec_less(m.out, m.value), x, vec_set(NAN));
}

/* The centre is the mean time of the negative amounts. */
INLINE vec start_for_any(moments m, vec *centre) {
    *centre = m.out_moment / m.out;
    return unless_hopeless(m,
                           vec_set(1.0) + halley_step((jet){m.value, m.first, m.second}, *centre));
}

/* Halley's step for the logarithm of the repayments' value, which is nearly straight in ln x.
 * Padé approximants stand in for ln and exp. */
INLINE vec start_for_loans(moments m) {
    const vec one = vec_set(1.0), half = vec_set(0.5), fifteen = vec_set(15.0);
    vec repaid = m.value - m.out, q = m.value / (repaid - m.out), inverse = one / m.first;
    vec half_log =
        q * vec_fma(vec_set(-4.0) * q, q, fifteen) / vec_fma(vec_set(-9.0) * q, q, fifteen);
    vec per_mean = repaid * inverse, spread = vec_fma(m.second * inverse, per_mean, -one);
    vec damping = vec_max(vec_set(0.25), vec_fma(-half_log, spread, one));
    vec half_step = vec_max(-half * damping, vec_min(half * damping, half_log * per_mean));
    return unless_hopeless(m, (damping - half_step) / (damping + half_step));
}

/* After a step, the error is about the cube of this product. */
INLINE unsigned is_long_step(vec step, vec degree) {
    return mask_bits(vec_less(vec_set(0x1p-10), vec_abs(step) * degree));
}

/* Returns whether all negative amounts fall on the first tick, which is exact. */
INLINE bool iterate(terms f, layout form, const vec *degree, bool closing_costs, vec *x,
                    size_t width) {
    moments all[SOLVER_WIDTH];
    vec centre[SOLVER_WIDTH], late_outlays = vec_set(0.0);
    list_moments(&f, form, all, width);
    FOR_EACH_VECTOR(w, width) late_outlays += all[w].out_moment;
    bool plain_loans =
        mask_bits(vec_less(vec_abs(late_outlays), vec_set(DBL_TRUE_MIN))) == (1u << LANES) - 1;
    FOR_EACH_VECTOR(w, width) {
        centre[w] = vec_set(0.0);
        x[w] = plain_loans ? start_for_loans(all[w]) : start_for_any(all[w], centre + w);
    }
    /* A profitable stream with a closing cost has a rate on each side of 0. Without that cost, the
     * first step heads for the positive one. */
    for (size_t w = 0; closing_costs && w < width; w++) {
        mask profits = vec_less(vec_set(0.0), all[w].value);
        moments_pass(f, form, true, w, all + w, 1);
        vec open_centre, start = start_for_any(all[w], &open_centre);
        x[w] = vec_select(profits, start, x[w]);
        centre[w] = vec_select(profits, open_centre, centre[w]);
    }

    /* A rate this small needs a smaller error than others to be rounded. */
    unsigned moving = closing_costs;
    FOR_EACH_VECTOR(w, width)
        moving |= is_long_step(x[w] - vec_set(1.0), vec_set(16.0) * degree[w]);
    jet at[SOLVER_WIDTH];
    for (int pass = 0; moving && pass < MAX_HALLEY_PASSES; pass++) {
        quick_pass(f, form, x, at, width);
        moving = 0;
        FOR_EACH_VECTOR(w, width) {
            vec step = halley_step(at[w], centre[w]);
            x[w] = vec_fma(x[w], step, x[w]);
            moving |= is_long_step(step, degree[w]);
        }
    }
    return plain_loans;
}

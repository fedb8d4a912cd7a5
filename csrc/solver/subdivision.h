/* The second tier: cuts 0 < x <= 1 into pieces on which f has no root, or is monotone. */

/* A piece is judged by the first ORDER rows of the complete Horner scheme. */
enum { ORDER = 8, MAX_PIECES = 4000, MAX_TERM_VISITS = 100000000 };

/* Holds exactly one root, which is simple. f has the sign `first_sign` at `low`. */
typedef struct {
    double low, high;
    int first_sign;
} bracket;

/* Has exponent - 1 roundings, like any chain of products. */
INLINE double power_of(double base, double exponent) {
    double power = 1;
    for (uint64_t left = (uint64_t)exponent;; base *= base) {
        if (left & 1) power *= base;
        if (!(left >>= 1)) return power;
    }
}

/* Bounds the relative error of a plain Horner sum whose terms each have up to 32 roundings. */
INLINE double plain_error(half_line f) {
    return 1.01 * UNIT * ((double)f.count + degree_of(f) + 32);
}

/* An x up to which the constant term outweighs all others; 0 if none is found. */
static double root_free_radius(half_line f) {
    for (double x = 0.5; x > 0x1p-600; x *= x) {
        double others = 0;
        for (size_t j = f.count - 1; j > 0; j--)
            others = (others + fabs(f.amounts[j])) * power_of(x, f.gaps[j - 1]);
        if (1.01 * others + UNDERFLOW_ALLOWANCE < fabs(f.amounts[0])) return x;
    }
    return 0;
}

typedef enum { NEGATIVE = -1, MONOTONE, POSITIVE, TOO_WIDE, LOST_IN_ROUNDING } verdict;

static verdict judge_piece(half_line f, double low, double high) {
    static const double reciprocals[ORDER] = {1,      1. / 2, 1. / 3, 1. / 4,
                                              1. / 5, 1. / 6, 1. / 7, 1. / 8};
    /* The piece lies within middle (1 +- h), and that lies below top. */
    double middle = (low + high) / 2;
    double h = fmax(middle - low, high - middle) / middle * (1 + 4 * UNIT);
    double top = middle * (1 + h) * (1 + 4 * UNIT);

    /* row_end[i] = sum a_j C(k_j, i) middle^(k_j) is the coefficient of y^i in f(middle (1 + y)).
     */
    double row_end[ORDER] = {0}, size = 0, slope_size = 0, rest_size = 0;
    double gap = 0, at_middle = 1, at_top = 1;
    for (size_t j = f.count; j-- > 0;) {
        if (f.gaps[j] != gap) {
            gap = f.gaps[j];
            at_middle = power_of(middle, gap);
            at_top = power_of(top, gap);
        }
        double weighted = f.amounts[j], k = f.exponents[j];
        size = fma(size, at_top, fabs(weighted));
        slope_size = fma(slope_size, at_top, fabs(weighted) * k);
        FOR_EACH_VECTOR(i, ORDER) {
            row_end[i] = fma(row_end[i], at_middle, weighted);
            weighted *= (k - (double)i) * reciprocals[i];
        }
        rest_size = fma(rest_size, at_top, fabs(weighted));
    }

    double spread = rest_size, slope_spread = ORDER * rest_size;
    for (size_t i = ORDER - 1; i > 1; i--) {
        spread = fma(spread, h, fabs(row_end[i]));
        slope_spread = fma(slope_spread, h, (double)i * fabs(row_end[i]));
    }
    double value = fabs(row_end[0]), slope = fabs(row_end[1]);
    double noise = plain_error(f) * size + UNDERFLOW_ALLOWANCE;
    double slope_noise = plain_error(f) * slope_size + UNDERFLOW_ALLOWANCE;
    if (value > 1.01 * (fma(spread, h, slope) * h + noise))
        return row_end[0] > 0 ? POSITIVE : NEGATIVE;
    if (slope > 1.01 * (slope_spread * h + slope_noise)) return MONOTONE;
    /* The sizes are those at the top, so they speak for the middle in a narrow piece only. */
    bool narrow = h * degree_of(f) < 1;
    return narrow && value < 2 * noise && slope < 2 * slope_noise ? LOST_IN_ROUNDING : TOO_WIDE;
}

/* Brackets every root in start < x < 1, given that f has none up to `start`, and the sign of f(1).
 * If f(1) = 0, success also proves that root simple. */
static bool subdivide(half_line f, double start, int sign_at_one, bracket *found, size_t *count) {
    size_t pieces = smaller(MAX_PIECES, MAX_TERM_VISITS / f.count);
    double known_up_to = start, low = start, width = 1;
    int sign = sign_of(f.amounts[0]);
    *count = 0;
    while (low < 1) {
        double high = fmin(1.0, fma(low, width, low));
        if (pieces-- == 0 || high == low || *count + 2 > PV_MAX_ROOTS) return false;
        verdict piece = judge_piece(f, low, high);
        if (piece == LOST_IN_ROUNDING) return false;
        if (piece == TOO_WIDE) {
            width = (high - low) / low * 0.4;
            continue;
        }
        /* Between two root-free pieces lie only monotone ones, and so one root at most. */
        if (piece == (verdict)-sign) found[(*count)++] = (bracket){known_up_to, low, sign};
        if (piece != MONOTONE) {
            sign = (int)piece;
            known_up_to = high;
        }
        low = high;
        width = fmin(2.0, 1.4 * width);
    }
    if (sign_at_one == -sign) found[(*count)++] = (bracket){known_up_to, 1.0, sign};
    return true;
}

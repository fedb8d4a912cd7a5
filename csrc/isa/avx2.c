/* The vector layer for AVX2 with FMA. */
#include "../internal.h"

#if defined(__x86_64__)
#include <immintrin.h>

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define KERNEL_TABLE pv_avx2_kernels
enum { LANES = 4, PLAIN_WIDTH = 10, COMPENSATED_WIDTH = 4 };

typedef __m256d vec;
typedef __m256d mask;

INLINE vec vec_set(double a) { return _mm256_set1_pd(a); }
INLINE vec vec_load(const double *from) { return _mm256_loadu_pd(from); }
INLINE void vec_store(double *to, vec a) { _mm256_storeu_pd(to, a); }
INLINE vec vec_fma(vec a, vec b, vec c) { return _mm256_fmadd_pd(a, b, c); }
INLINE vec vec_abs(vec a) { return _mm256_andnot_pd(vec_set(-0.0), a); }
INLINE mask vec_less(vec a, vec b) { return _mm256_cmp_pd(a, b, _CMP_LT_OQ); }
INLINE vec vec_select(mask m, vec yes, vec no) { return _mm256_blendv_pd(no, yes, m); }
INLINE mask mask_and(mask a, mask b) { return _mm256_and_pd(a, b); }
INLINE unsigned mask_bits(mask m) { return (unsigned)_mm256_movemask_pd(m); }
INLINE vec vec_min(vec a, vec b) { return _mm256_min_pd(a, b); }
INLINE vec vec_max(vec a, vec b) { return _mm256_max_pd(a, b); }

/* Only the top bit of a mask's lane is ever read. */
INLINE mask vec_has_bit(vec a, int bit) {
    return _mm256_castsi256_pd(
        _mm256_sllv_epi64(_mm256_castpd_si256(a), _mm256_set1_epi64x(63 - bit)));
}

INLINE vec vec_power_of_two(vec k) {
    __m256i bits = _mm256_castpd_si256(k + vec_set(0x1p52 + 1023));
    return _mm256_castsi256_pd(_mm256_slli_epi64(bits, 52));
}

INLINE vec vec_exponent(vec a) {
    vec low_bits = _mm256_castsi256_pd(_mm256_srli_epi64(_mm256_castpd_si256(a), 52));
    return _mm256_or_pd(low_bits, vec_set(0x1p52)) - vec_set(0x1p52 + 1023);
}

INLINE vec load_two_pairs(const double *low, const double *high) {
    return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(low)), _mm_loadu_pd(high), 1);
}

INLINE void vec_load_columns(const double *const *rows, size_t at, vec *first, vec *second) {
    vec even = load_two_pairs(rows[0] + at, rows[2] + at);
    vec odd = load_two_pairs(rows[1] + at, rows[3] + at);
    *first = _mm256_unpacklo_pd(even, odd);
    *second = _mm256_unpackhi_pd(even, odd);
}

#include "../kernels/table.h"

#if defined(__clang__)
#pragma clang attribute pop
#endif
#endif

/* The vector layer for AVX-512F. */
#include "../internal.h"

#if defined(__x86_64__)
#include <immintrin.h>

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx512f,fma"))), apply_to = function)
#else
#pragma GCC target("avx512f,fma")
#endif

#define KERNEL_TABLE pv_avx512_kernels
enum { LANES = 8, PLAIN_WIDTH = 10, COMPENSATED_WIDTH = 4 };

typedef __m512d vec;
typedef __mmask8 mask;

INLINE vec vec_set(double a) { return _mm512_set1_pd(a); }
INLINE vec vec_load(const double *from) { return _mm512_loadu_pd(from); }
INLINE void vec_store(double *to, vec a) { _mm512_storeu_pd(to, a); }
INLINE vec vec_fma(vec a, vec b, vec c) { return _mm512_fmadd_pd(a, b, c); }
INLINE vec vec_abs(vec a) { return _mm512_abs_pd(a); }
INLINE mask vec_less(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE vec vec_select(mask m, vec yes, vec no) { return _mm512_mask_blend_pd(m, no, yes); }
INLINE mask mask_and(mask a, mask b) { return a & b; }
INLINE unsigned mask_bits(mask m) { return m; }
INLINE vec vec_min(vec a, vec b) { return _mm512_min_pd(a, b); }
INLINE vec vec_max(vec a, vec b) { return _mm512_max_pd(a, b); }

INLINE mask vec_has_bit(vec a, int bit) {
    return _mm512_test_epi64_mask(_mm512_castpd_si512(a), _mm512_set1_epi64(1LL << bit));
}

INLINE vec vec_power_of_two(vec k) { return _mm512_scalef_pd(vec_set(1.0), k); }
INLINE vec vec_exponent(vec a) { return _mm512_getexp_pd(a); }

INLINE __m256d load_two_pairs(const double *low, const double *high) {
    return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(low)), _mm_loadu_pd(high), 1);
}

/* A pair from every other row. */
INLINE vec load_four_pairs(const double *const *rows, size_t at) {
    return _mm512_insertf64x4(_mm512_castpd256_pd512(load_two_pairs(rows[0] + at, rows[2] + at)),
                              load_two_pairs(rows[4] + at, rows[6] + at), 1);
}

INLINE void vec_load_columns(const double *const *rows, size_t at, vec *first, vec *second) {
    vec even = load_four_pairs(rows, at), odd = load_four_pairs(rows + 1, at);
    *first = _mm512_unpacklo_pd(even, odd);
    *second = _mm512_unpackhi_pd(even, odd);
}

#include "../kernels/table.h"

#if defined(__clang__)
#pragma clang attribute pop
#endif
#endif

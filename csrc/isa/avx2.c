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

#include "../kernels/table.h"

#if defined(__clang__)
#pragma clang attribute pop
#endif
#endif

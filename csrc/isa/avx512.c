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

#include "../kernels/table.h"

#if defined(__clang__)
#pragma clang attribute pop
#endif
#endif

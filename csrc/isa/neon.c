/* The vector layer for NEON, which every 64-bit Arm processor has. */
#include "../internal.h"

#if defined(__aarch64__)
#include <arm_neon.h>

#define KERNEL_TABLE pv_neon_kernels
enum { LANES = 2, PLAIN_WIDTH = 12, COMPENSATED_WIDTH = 4 };

typedef float64x2_t vec;
typedef uint64x2_t mask;

INLINE vec vec_set(double a) { return vdupq_n_f64(a); }
INLINE vec vec_load(const double *from) { return vld1q_f64(from); }
INLINE void vec_store(double *to, vec a) { vst1q_f64(to, a); }
INLINE vec vec_fma(vec a, vec b, vec c) { return vfmaq_f64(c, a, b); }
INLINE vec vec_abs(vec a) { return vabsq_f64(a); }
INLINE mask vec_less(vec a, vec b) { return vcltq_f64(a, b); }
INLINE vec vec_select(mask m, vec yes, vec no) { return vbslq_f64(m, yes, no); }
INLINE mask mask_and(mask a, mask b) { return vandq_u64(a, b); }
INLINE vec vec_min(vec a, vec b) { return vminq_f64(a, b); }
INLINE vec vec_max(vec a, vec b) { return vmaxq_f64(a, b); }

INLINE unsigned mask_bits(mask m) {
    return (unsigned)((vgetq_lane_u64(m, 0) & 1) | (vgetq_lane_u64(m, 1) & 2));
}

INLINE mask vec_has_bit(vec a, int bit) {
    return vtstq_u64(vreinterpretq_u64_f64(a), vdupq_n_u64(UINT64_C(1) << bit));
}

INLINE vec vec_power_of_two(vec k) {
    uint64x2_t bits = vreinterpretq_u64_f64(k + vec_set(0x1p52 + 1023));
    return vreinterpretq_f64_u64(vshlq_n_u64(bits, 52));
}

INLINE vec vec_exponent(vec a) {
    return vcvtq_f64_u64(vshrq_n_u64(vreinterpretq_u64_f64(a), 52)) - vec_set(1023.0);
}

INLINE void vec_load_columns(const double *const *rows, size_t at, vec *first, vec *second) {
    vec even = vld1q_f64(rows[0] + at), odd = vld1q_f64(rows[1] + at);
    *first = vzip1q_f64(even, odd);
    *second = vzip2q_f64(even, odd);
}

#include "../kernels/table.h"
#endif

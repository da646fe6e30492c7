/* The loops of lines.h on whole vectors. They are called only if the processor has AVX2. */
#include <immintrin.h>

#define FM_AVX2 __attribute__((target("avx2"))) static
#define fm_below(a, b) _mm256_cmp_pd(a, b, _CMP_LT_OQ)
#define fm_bits(mask) ((uint32_t)_mm256_movemask_pd(mask))

FM_AVX2 inline __m256d fm_load(fm_line line, int32_t j) {
    __m256d v = line.is_single ? _mm256_cvtps_pd(_mm_loadu_ps((const float *)line.data + j))
                               : _mm256_loadu_pd((const double *)line.data + j);
    return _mm256_mul_pd(_mm256_set1_pd(line.sign), v);
}

FM_AVX2 inline __m256d fm_load_priced(fm_line line, const double *price, int32_t j) {
    return _mm256_add_pd(fm_load(line, j), _mm256_loadu_pd(price + j));
}

FM_AVX2 inline __m256d fm_are_odd(__m256d v, double most) {
    __m256d size = _mm256_andnot_pd(_mm256_set1_pd(-0.0), v);
    return _mm256_and_pd(_mm256_cmp_pd(size, _mm256_set1_pd(most), _CMP_NLT_UQ),
                         _mm256_cmp_pd(v, _mm256_set1_pd(HUGE_VAL), _CMP_NEQ_UQ));
}

FM_AVX2 inline int32_t fm_append_bits(uint32_t bits, int32_t j, int32_t *places, int32_t count) {
    for (; bits; bits &= bits - 1) places[count++] = j + __builtin_ctz(bits);
    return count;
}

FM_AVX2 int fm_add_prices_avx2(fm_line line, const double *price, int32_t n, double most,
                               double *values, double *minima) {
    __m256d odd = _mm256_setzero_pd(), least[FM_GROUPS / 4];
    int32_t j, k, size = line.is_single ? 4 : 8;
    for (k = 0; k < FM_GROUPS / 4; k++) least[k] = _mm256_set1_pd(HUGE_VAL);
    for (j = 0; j < n; j += FM_GROUPS) {
        for (k = 0; k < FM_GROUPS / 4; k++) {
            __m256d v = fm_load_priced(line, price, j + 4 * k);
            /* The processor's own prefetching stops at the end of each page. */
            if (k % 2 == 0)
                __builtin_prefetch((const char *)line.data + (j + 4LL * k) * size + 2048);
            _mm256_storeu_pd(values + j + 4 * k, v);
            least[k] = _mm256_min_pd(v, least[k]);
            if (most < HUGE_VAL) odd = _mm256_or_pd(odd, fm_are_odd(v, most));
        }
    }
    for (k = 0; k < FM_GROUPS / 4; k++) _mm256_storeu_pd(minima + 4 * k, least[k]);
    return fm_bits(odd) != 0;
}

FM_AVX2 int fm_lower_minima_avx2(fm_line line, double base, int32_t n, double most,
                                 double *minima) {
    __m256d odd = _mm256_setzero_pd();
    int32_t j;
    for (j = 0; j < n; j += 4) {
        __m256d v = fm_load(line, j), reduced = _mm256_sub_pd(v, _mm256_set1_pd(base));
        _mm256_storeu_pd(minima + j, _mm256_min_pd(reduced, _mm256_loadu_pd(minima + j)));
        odd = _mm256_or_pd(odd, fm_are_odd(v, most));
    }
    return fm_bits(odd) != 0;
}

FM_AVX2 int32_t fm_list_below_avx2(const double *values, int32_t n, double bar, int32_t *places) {
    int32_t j, k, count = 0;
    for (j = 0; j < n; j += 32) {
        uint32_t bits = 0;
        for (k = 0; k < 32; k += 4)
            bits |= fm_bits(fm_below(_mm256_loadu_pd(values + j + k), _mm256_set1_pd(bar))) << k;
        count = fm_append_bits(bits, j, places, count);
    }
    return count;
}

FM_AVX2 int32_t fm_list_nearer_avx2(fm_line line, const double *price, double base,
                                    const double *distance, int32_t n, double bar,
                                    int32_t *places) {
    int32_t j, k, count = 0;
    for (j = 0; j < n; j += 16) {
        uint32_t bits = 0;
        for (k = 0; k < 16; k += 4) {
            __m256d v = _mm256_add_pd(_mm256_set1_pd(base), fm_load_priced(line, price, j + k));
            __m256d most = _mm256_min_pd(_mm256_loadu_pd(distance + j + k), _mm256_set1_pd(bar));
            bits |= fm_bits(fm_below(v, most)) << k;
        }
        count = fm_append_bits(bits, j, places, count);
    }
    return count;
}

FM_AVX2 inline __m256d fm_relax(__m256d costs, const double *price, double base, double *distance) {
    __m256d v = _mm256_add_pd(_mm256_set1_pd(base), _mm256_add_pd(costs, _mm256_load_pd(price)));
    v = _mm256_min_pd(v, _mm256_load_pd(distance));
    _mm256_store_pd(distance, v);
    return v;
}

FM_AVX2 inline uint32_t fm_equal_bits(const double *values, __m256d wanted) {
    return fm_bits(_mm256_cmp_pd(_mm256_load_pd(values), wanted, _CMP_EQ_OQ));
}

FM_AVX2 int32_t fm_relax_and_pick_avx2(fm_line line, const double *price, double base,
                                       const uint16_t *vacant, int32_t n, double *distance,
                                       double *minima) {
    __m256d block, least = _mm256_set1_pd(HUGE_VAL);
    int32_t j, k, nearest = -1;
    line.is_single = 0;
    for (j = 0; j + FM_BLOCK <= n; j += FM_BLOCK) {
        block = fm_relax(fm_load(line, j), price + j, base, distance + j);
        for (k = 4; k < FM_BLOCK; k += 4)
            block = _mm256_min_pd(
                block, fm_relax(fm_load(line, j + k), price + j + k, base, distance + j + k));
        _mm256_store_pd(minima + j / 4, block);
        least = _mm256_min_pd(least, block);
    }
    for (k = j, block = _mm256_set1_pd(HUGE_VAL); k < n; k += 4) {
        __m256i lanes = _mm256_setr_epi64x(0, 1, 2, 3);
        __m256d costs = _mm256_maskload_pd((const double *)line.data + k,
                                           _mm256_cmpgt_epi64(_mm256_set1_epi64x(n - k), lanes));
        costs = _mm256_mul_pd(_mm256_set1_pd(line.sign), costs);
        block = _mm256_min_pd(block, fm_relax(costs, price + k, base, distance + k));
    }
    _mm256_store_pd(minima + j / 4, block);
    least = _mm256_min_pd(least, block);
    least = _mm256_min_pd(least, _mm256_permute2f128_pd(least, least, 1));
    least = _mm256_min_pd(least, _mm256_permute_pd(least, 5));
    for (j = 0; j < n; j += 32 * FM_BLOCK) {
        uint32_t blocks = 0;
        for (k = 0; k < 32 && j + k * FM_BLOCK < n; k++)
            blocks |= (uint32_t)(fm_equal_bits(minima + j / 4 + 4 * k, least) != 0) << k;
        for (; blocks; blocks &= blocks - 1) {
            int32_t first = j + FM_BLOCK * __builtin_ctz(blocks);
            uint32_t ties = 0, ends = vacant[first / FM_BLOCK];
            if (nearest >= 0 && !ends) continue;
            for (k = 0; k < FM_BLOCK; k += 4)
                ties |= fm_equal_bits(distance + first + k, least) << k;
            if (ties & ends) return first + __builtin_ctz(ties & ends);
            if (nearest < 0) nearest = first + __builtin_ctz(ties);
        }
    }
    return nearest;
}

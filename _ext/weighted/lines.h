/* Loops over one line of a dense matrix: plain ones for any cost, and AVX2 for real costs.
 *
 * Both forms give the same results, bit for bit. A line holds costs, or float32 if `is_single`, and
 * is read times `sign`. Only real costs have such lines or a sign other than 1.
 */
#define FM_GROUPS 32
#define FM_BLOCK 16

typedef struct {
    const void *data;
    int is_single;
    double sign;
} fm_line;

#if FM_IS_REAL
#define fm_at(line, j) \
    ((line).sign * ((line).is_single ? ((const float *)(line).data)[j] \
                                     : ((const double *)(line).data)[j]))
#define fm_is_odd(v, most) (!((v) > -(most) && ((v) < (most) || (v) == HUGE_VAL)))
#else
#define fm_at(line, j) (((const fm_cost *)(line).data)[j])
#define fm_is_odd(v, most) 0
#endif

#if FM_IS_REAL && defined(__GNUC__) && defined(__x86_64__)
#include "lines_avx2.h"
#define fm_has_vectors() __builtin_cpu_supports("avx2")
#define FM_VECTORS(statement) if (vectors) { statement; }
#else
#define fm_has_vectors() 0
#define FM_VECTORS(statement)
#endif

/* values = line + price, and the least of each group of columns that agree modulo FM_GROUPS.
 * Returns whether a value is NaN, or as large as `most` without being +inf. */
static int fm_add_prices(int vectors, fm_line line, const fm_cost *price, int32_t n, double most,
                         fm_cost *values, fm_cost *minima) {
    int32_t j;
    int is_odd = 0;
    for (j = 0; j < FM_GROUPS; j++) minima[j] = FM_ABSENT;
    j = 0;
    FM_VECTORS(j = n - n % FM_GROUPS;
               is_odd = fm_add_prices_avx2(line, price, j, most, values, minima))
    for (; j < n; j++) {
        fm_cost v = values[j] = fm_at(line, j) + price[j];
        minima[j % FM_GROUPS] = v < minima[j % FM_GROUPS] ? v : minima[j % FM_GROUPS];
        is_odd |= fm_is_odd(v, most);
    }
    return is_odd;
}

/* minima = min(minima, line - base). Returns what fm_add_prices does, for the line itself. */
static int fm_lower_minima(int vectors, fm_line line, fm_cost base, int32_t n, double most,
                           fm_cost *minima) {
    int32_t j = 0;
    int is_odd = 0;
    FM_VECTORS(j = n - n % 4; is_odd = fm_lower_minima_avx2(line, base, j, most, minima))
    for (; j < n; j++) {
        fm_cost v = fm_at(line, j);
        minima[j] = v - base < minima[j] ? v - base : minima[j];
        is_odd |= fm_is_odd(v, most);
    }
    return is_odd;
}

/* List the places whose value is below `bar`, and count them. `places` has room for n + 1. */
static int32_t fm_list_below(int vectors, const fm_cost *values, int32_t n, fm_cost bar,
                             int32_t *places) {
    int32_t j = 0, count = 0;
    FM_VECTORS(j = n - n % 32; count = fm_list_below_avx2(values, j, bar, places))
    for (; j < n; j++) {
        places[count] = j;
        count += values[j] < bar;
    }
    return count;
}

/* The same for the places where base + line + price is below both `distance` and `bar`. */
static int32_t fm_list_nearer(int vectors, fm_line line, const fm_cost *price, fm_cost base,
                              const fm_cost *distance, int32_t n, fm_cost bar, int32_t *places) {
    int32_t j = 0, count = 0;
    FM_VECTORS(j = n - n % 16;
               count = fm_list_nearer_avx2(line, price, base, distance, j, bar, places))
    for (; j < n; j++) {
        fm_cost v = base + (fm_at(line, j) + price[j]);
        places[count] = j;
        count += (v < bar) & (v < distance[j]);
    }
    return count;
}

#if FM_IS_REAL
/* Lower each distance to base + line + price, and return the first nearest column: of those whose
 * bit in `vacant` is set, if there is one. `line` holds doubles. The other arrays are aligned, and
 * padded to whole blocks with infinite prices and distances. `minima` is scratch memory. */
static int32_t fm_relax_and_pick(int vectors, fm_line line, const double *price, double base,
                                 const uint16_t *vacant, int32_t n, double *distance,
                                 double *minima) {
    int32_t j, nearest = 0;
    int is_vacant = 0;
    FM_VECTORS(return fm_relax_and_pick_avx2(line, price, base, vacant, n, distance, minima))
    for (j = 0; j < n; j++) {
        double v = base + (line.sign * ((const double *)line.data)[j] + price[j]);
        v = distance[j] = v < distance[j] ? v : distance[j];
        if (v <= distance[nearest]) {
            int bit = vacant[j / FM_BLOCK] >> j % FM_BLOCK & 1;
            if (v < distance[nearest] || bit > is_vacant) nearest = j, is_vacant = bit;
        }
    }
    return nearest;
}
#endif

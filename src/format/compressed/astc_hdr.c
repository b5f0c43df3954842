#include "format/compressed/astc_hdr.h"

enum {
    ONE = 0x780,
    LARGEST = 0xfff,
    LARGEST_HALF = 0x7bff,
};

/* The destination of a bit whose meaning depends on the submode. */
struct spare_bit {
    uint8_t field, bit;
};

static void set_greys(int32_t ends[2][4], int32_t first, int32_t second)
{
    for (uint32_t c = 0; c < 3; c++) {
        ends[0][c] = first;
        ends[1][c] = second;
    }
}

static void decode_close_greys(const uint8_t *v, int32_t ends[2][4])
{
    uint32_t is_coarse = v[0] >> 7, offset_bits = 4 + is_coarse;
    int32_t base = (v[1] >> offset_bits << 7 | (v[0] & 0x7f)) << (1 + is_coarse);
    set_greys(ends, base, base + (int32_t)(tp_bits_at(v[1], 0, offset_bits) << (1 + is_coarse)));
}

/* The brightest channel is stored as if it were red. */
static void restore_major(int32_t ends[2][4], uint32_t major)
{
    for (uint32_t end = 0; end < 2; end++) {
        int32_t brightest = ends[end][0];
        ends[end][0] = ends[end][major];
        ends[end][major] = brightest;
    }
}

static void decode_color_and_scale(const uint8_t *v, int32_t ends[2][4])
{
    enum {
        R,
        G,
        B,
        S
    };
    static const struct {
        uint8_t shift;
        struct spare_bit spares[7];
    } submodes[] = {
        {1, {{R, 9}, {R, 8}, {R, 7}, {R, 10}, {R, 6}, {S, 6}, {S, 5}}},
        {1, {{R, 8}, {G, 5}, {R, 7}, {B, 5}, {R, 6}, {R, 10}, {R, 9}}},
        {2, {{R, 9}, {R, 8}, {R, 7}, {R, 6}, {S, 7}, {S, 6}, {S, 5}}},
        {3, {{R, 8}, {G, 5}, {R, 7}, {B, 5}, {R, 6}, {S, 6}, {S, 5}}},
        {4, {{G, 6}, {G, 5}, {B, 6}, {B, 5}, {R, 6}, {R, 7}, {S, 5}}},
        {5, {{G, 6}, {G, 5}, {B, 6}, {B, 5}, {R, 6}, {S, 6}, {S, 5}}},
    };
    uint32_t submode = v[0] >> 6, major = v[1] >> 7 | v[2] >> 7 << 1;
    if (major == 3) {
        major = submode % 3;
        submode = submode == 3 ? 5 : 4;
    }

    const int32_t spares[] = {v[1] >> 6, v[1] >> 5, v[2] >> 6, v[2] >> 5,
                              v[3] >> 7, v[3] >> 6, v[3] >> 5};
    int32_t fields[] = {v[0] & 0x3f, v[1] & 0x1f, v[2] & 0x1f, v[3] & 0x1f};
    for (size_t i = 0; i < TP_ARRAY_SIZE(spares); i++) {
        struct spare_bit to = submodes[submode].spares[i];
        fields[to.field] |= (spares[i] & 1) << to.bit;
    }

    int32_t unit = 1 << submodes[submode].shift;
    for (uint32_t c = R; c <= B; c++) {
        int32_t value = c == R || submode == 5 ? fields[c] : fields[R] - fields[c];
        ends[0][c] = (value - fields[S]) * unit;
        ends[1][c] = value * unit;
    }
    restore_major(ends, major);
}

static void decode_two_colors(const uint8_t *v, int32_t ends[2][4])
{
    /* The second end's red and its drops to green and blue, then the drops to the first end. */
    enum {
        A,
        B0,
        B1,
        C,
        D0,
        D1
    };
    static const struct {
        uint8_t d_bits;
        struct spare_bit spares[6];
    } submodes[] = {
        {7, {{B0, 6}, {B1, 6}, {D0, 6}, {D1, 6}, {D0, 5}, {D1, 5}}},
        {6, {{B0, 6}, {B1, 6}, {B0, 7}, {B1, 7}, {D0, 5}, {D1, 5}}},
        {7, {{A, 9}, {C, 6}, {D0, 6}, {D1, 6}, {D0, 5}, {D1, 5}}},
        {6, {{B0, 6}, {B1, 6}, {A, 9}, {C, 6}, {D0, 5}, {D1, 5}}},
        {5, {{B0, 6}, {B1, 6}, {B0, 7}, {B1, 7}, {A, 9}, {A, 10}}},
        {6, {{A, 9}, {A, 10}, {C, 7}, {C, 6}, {D0, 5}, {D1, 5}}},
        {5, {{B0, 6}, {B1, 6}, {A, 11}, {C, 6}, {A, 9}, {A, 10}}},
        {6, {{A, 9}, {A, 10}, {A, 11}, {C, 6}, {D0, 5}, {D1, 5}}},
    };
    uint32_t major = v[4] >> 7 | v[5] >> 7 << 1;
    if (major == 3) {
        for (uint32_t i = 0; i < 6; i++)
            ends[i % 2][i / 2] = i < 4 ? v[i] << 4 : (v[i] & 0x7f) << 5;
        return;
    }

    uint32_t submode = v[1] >> 7 | v[2] >> 7 << 1 | v[3] >> 7 << 2;
    const int32_t spares[] = {v[2] >> 6, v[3] >> 6, v[4] >> 6, v[5] >> 6, v[4] >> 5, v[5] >> 5};
    int32_t fields[] = {
        v[0] | (v[1] & 0x40) << 2, v[2] & 0x3f, v[3] & 0x3f, v[1] & 0x3f, v[4] & 0x1f, v[5] & 0x1f};
    for (size_t i = 0; i < TP_ARRAY_SIZE(spares); i++) {
        struct spare_bit to = submodes[submode].spares[i];
        fields[to.field] |= (spares[i] & 1) << to.bit;
    }

    int32_t unit = 8 >> (submode / 2);
    for (uint32_t c = 0; c < 3; c++) {
        int32_t value = fields[A] - (c ? fields[A + c] : 0);
        int32_t drop = c ? tp_sign_extend((uint32_t)fields[C + c], submodes[submode].d_bits) : 0;
        ends[0][c] = (value - fields[C] - drop) * unit;
        ends[1][c] = value * unit;
    }
    restore_major(ends, major);
}

static void decode_alphas(const uint8_t *v, int32_t ends[2][4])
{
    uint32_t submode = v[0] >> 7 | v[1] >> 7 << 1;
    int32_t first = v[0] & 0x7f, second = v[1] & 0x7f;
    if (submode == 3) {
        ends[0][3] = first << 5;
        ends[1][3] = second << 5;
        return;
    }
    /* The second value is a signed offset, below the top bits of the first. */
    uint32_t offset_bits = 6 - submode;
    int32_t base = second >> offset_bits << 7 | first, unit = 16 >> submode;
    ends[0][3] = base * unit;
    ends[1][3] = (base + tp_sign_extend((uint32_t)second, offset_bits)) * unit;
}

uint32_t tp_astc_hdr_endpoints(uint32_t mode, const uint8_t *values, int32_t ends[2][4])
{
    if (mode == 2 && values[0] <= values[1])
        set_greys(ends, values[0] * 16, values[1] * 16);
    else if (mode == 2)
        set_greys(ends, values[1] * 16 + 8, values[0] * 16 - 8);
    else if (mode == 3)
        decode_close_greys(values, ends);
    else if (mode == 7)
        decode_color_and_scale(values, ends);
    else
        decode_two_colors(values, ends);

    for (uint32_t end = 0; end < 2; end++)
        ends[end][3] = mode == 14 ? values[6 + end] : ONE;
    if (mode == 15)
        decode_alphas(&values[6], ends);
    for (uint32_t i = 0; i < 8; i++)
        ends[i / 4][i % 4] = TP_CLAMP(ends[i / 4][i % 4], 0, LARGEST);
    return mode == 14 ? 0x7 : 0xf;
}

uint32_t tp_astc_hdr_to_half(uint32_t value)
{
    /* Three straight lines stand for the exponential between two powers of two. */
    uint32_t fraction = value & 0x7ff;
    uint32_t mantissa =
        3 * fraction + (TP_MAX(fraction, 512u) - 512) + (TP_MAX(fraction, 1536u) - 1536);
    return TP_MIN((value >> 11 << 10) + (mantissa >> 3), (uint32_t)LARGEST_HALF);
}

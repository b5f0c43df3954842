#include "format/compressed/astc_integers.h"

/* A value is a digit of base 3 or 5, or none (base 1), above some plain bits. */
struct range {
    uint8_t base, bits;
};

static const struct range ranges[] = {
    {1, 1}, {3, 0}, {1, 2}, {5, 0}, {3, 1}, {1, 3}, {5, 1}, {3, 2}, {1, 4}, {5, 2}, {3, 3},
    {1, 5}, {5, 3}, {3, 4}, {1, 6}, {5, 4}, {3, 5}, {1, 7}, {5, 5}, {3, 6}, {1, 8},
};

uint32_t tp_astc_sequence_bits(uint32_t range, uint32_t count)
{
    uint32_t base = ranges[range].base;
    uint32_t digit_bits = base == 3 ? (8 * count + 4) / 5 : base == 5 ? (7 * count + 2) / 3 : 0;
    return digit_bits + count * ranges[range].bits;
}

static void unpack_trits(uint32_t packed, uint32_t trits[5])
{
    uint32_t rest = packed & 31, top = packed >> 7, middle = tp_bits_at(packed, 5, 2);
    if (tp_bits_at(packed, 2, 3) == 7) {
        rest = packed >> 5 << 2 | (packed & 3);
        trits[3] = trits[4] = 2;
    } else {
        trits[3] = middle == 3 ? top : middle;
        trits[4] = middle == 3 ? 2 : top;
    }

    uint32_t low = rest & 3, next = tp_bits_at(rest, 2, 2);
    trits[0] = low == 3 ? TP_MIN(next, 2) : low;
    trits[1] = low == 3 ? rest >> 4 : TP_MIN(next, 2);
    trits[2] = low == 3 || next == 3 ? 2 : rest >> 4;
}

static void unpack_quints(uint32_t packed, uint32_t quints[3])
{
    uint32_t rest = packed & 31, top = packed >> 5;
    quints[2] = top;
    if (tp_bits_at(packed, 1, 2) == 3) {
        if (!top) {
            quints[0] = quints[1] = 4;
            quints[2] = packed & 1 ? 4 : tp_bits_at(packed, 3, 2);
            return;
        }
        rest = (rest & ~6u) | (3 - top) << 1;
        quints[2] = 4;
    }
    quints[0] = (rest & 7) == 5 ? rest >> 3 : rest & 7;
    quints[1] = (rest & 7) == 5 ? 4 : rest >> 3;
}

/* Each value is its digit above its plain bits. */
static void read_sequence(struct tp_bits bits, struct range range, uint32_t count, uint8_t *values)
{
    /* A group's digits are packed together, and the pieces follow each value's plain bits. */
    static const uint8_t trit_pieces[] = {2, 2, 1, 2, 1}, quint_pieces[] = {3, 2, 2};
    const uint8_t *pieces = range.base == 3 ? trit_pieces : quint_pieces;
    uint32_t group = range.base == 3 ? 5 : 3;

    for (uint32_t first = 0; first < count; first += group) {
        uint32_t size = TP_MIN(group, count - first), packed = 0, digits[5] = {0};
        for (uint32_t i = 0, shift = 0; i < size; shift += pieces[i++]) {
            values[first + i] = (uint8_t)tp_take_bits(&bits, range.bits);
            if (range.base > 1)
                packed |= tp_take_bits(&bits, pieces[i]) << shift;
        }
        if (range.base == 3)
            unpack_trits(packed, digits);
        else if (range.base == 5)
            unpack_quints(packed, digits);
        for (uint32_t i = 0; i < size; i++)
            values[first + i] |= (uint8_t)(digits[i] * (tp_low_bits(range.bits) + 1));
    }
}

/* How a digit and plain bits become a number two bits wider than the result: the digit's step, and
 * what each plain bit but the lowest adds. The lowest mirrors the result. */
struct scaling {
    uint8_t step;
    uint16_t bit_values[5];
};

static uint32_t scale(uint32_t value, uint32_t bits, const struct scaling *scaling,
                      uint32_t result_bits)
{
    uint32_t wide = (value >> bits) * scaling->step;
    for (uint32_t i = 1; i < bits; i++)
        wide += value >> i & 1 ? scaling->bit_values[i - 1] : 0;
    return value & 1 ? (uint32_t)tp_low_bits(result_bits) - (wide >> 2) : wide >> 2;
}

void tp_astc_read_colors(struct tp_bits bits, uint32_t range, uint32_t count, uint8_t *values)
{
    static const struct scaling scalings[TP_ARRAY_SIZE(ranges)] = {
        [4] = {204, {0}},
        [6] = {113, {0}},
        [7] = {93, {0x116}},
        [9] = {54, {0x10c}},
        [10] = {44, {0x85, 0x10a}},
        [12] = {26, {0x82, 0x105}},
        [13] = {22, {0x41, 0x82, 0x104}},
        [15] = {13, {0x40, 0x81, 0x102}},
        [16] = {11, {0x20, 0x40, 0x81, 0x102}},
        [18] = {6, {0x20, 0x40, 0x80, 0x101}},
        [19] = {5, {0x10, 0x20, 0x40, 0x80, 0x101}},
    };
    struct range form = ranges[range];
    read_sequence(bits, form, count, values);
    for (uint32_t i = 0; i < count; i++)
        values[i] = (uint8_t)(form.base == 1 ? tp_replicate_bits(values[i], form.bits, 8)
                                             : scale(values[i], form.bits, &scalings[range], 8));
}

void tp_astc_read_weights(struct tp_bits bits, uint32_t range, uint32_t count, uint8_t *values)
{
    static const struct scaling scalings[TP_ARRAY_SIZE(ranges)] = {
        [4] = {50, {0}},    [6] = {28, {0}},           [7] = {23, {0x45}},
        [9] = {13, {0x42}}, [10] = {11, {0x21, 0x42}},
    };
    struct range form = ranges[range];
    read_sequence(bits, form, count, values);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t value = values[i];
        if (!form.bits) {
            values[i] = (uint8_t)(value * (form.base == 3 ? 32 : 16));
            continue;
        }
        value = form.base == 1 ? tp_replicate_bits(value, form.bits, 6)
                               : scale(value, form.bits, &scalings[range], 6);
        values[i] = (uint8_t)(value + (value > 32));
    }
}

/* BC6H and BC7 (BPTC), which share their partitions and their way of storing indices. */
#include "format/compressed/blocks.h"

/* Each texel's subset, in two bits, for two and for three subsets. */
static const uint32_t partitions[2][64] = {
    {0x50505050, 0x40404040, 0x54545454, 0x54505040, 0x50404000, 0x55545450, 0x55545040,
     0x54504000, 0x50400000, 0x55555450, 0x55544000, 0x54400000, 0x55555440, 0x55550000,
     0x55555500, 0x55000000, 0x55150100, 0x00004054, 0x15010000, 0x00405054, 0x00004050,
     0x15050100, 0x05010000, 0x40505054, 0x00404050, 0x05010100, 0x14141414, 0x05141450,
     0x01155440, 0x00555500, 0x15014054, 0x05414150, 0x44444444, 0x55005500, 0x11441144,
     0x05055050, 0x05500550, 0x11114444, 0x41144114, 0x44111144, 0x15055054, 0x01055040,
     0x05041050, 0x05455150, 0x14414114, 0x50050550, 0x41411414, 0x00141400, 0x00041504,
     0x00105410, 0x10541000, 0x04150400, 0x50410514, 0x41051450, 0x05415014, 0x14054150,
     0x41050514, 0x41505014, 0x40011554, 0x54150140, 0x50505500, 0x00555050, 0x15151010,
     0x54540404},
    {0xaa685050, 0x6a5a5040, 0x5a5a4200, 0x5450a0a8, 0xa5a50000, 0xa0a05050, 0x5555a0a0,
     0x5a5a5050, 0xaa550000, 0xaa555500, 0xaaaa5500, 0x90909090, 0x94949494, 0xa4a4a4a4,
     0xa9a59450, 0x2a0a4250, 0xa5945040, 0x0a425054, 0xa5a5a500, 0x55a0a0a0, 0xa8a85454,
     0x6a6a4040, 0xa4a45000, 0x1a1a0500, 0x0050a4a4, 0xaaa59090, 0x14696914, 0x69691400,
     0xa08585a0, 0xaa821414, 0x50a4a450, 0x6a5a0200, 0xa9a58000, 0x5090a0a8, 0xa8a09050,
     0x24242424, 0x00aa5500, 0x24924924, 0x24499224, 0x50a50a50, 0x500aa550, 0xaaaa4444,
     0x66660000, 0xa5a0a5a0, 0x50a050a0, 0x69286928, 0x44aaaa44, 0x66666600, 0xaa444444,
     0x54a854a8, 0x95809580, 0x96969600, 0xa85454a8, 0x80959580, 0xaa141414, 0x96960000,
     0xaaaa1414, 0xa05050a0, 0xa0a5a5a0, 0x96000000, 0x40804080, 0xa9a8a9a8, 0xaaaaaa44,
     0x2a4a5254}};

/* The texel whose index is a bit shorter: in the second of two subsets, and in the second and the
 * third of three. In the first subset it is texel 0. */
static const uint8_t anchors[3][64] = {
    {15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 2,  8, 2, 2, 8,
     8,  15, 2,  8,  2,  2,  8,  8,  2,  2,  15, 15, 6,  8,  2,  8,  15, 15, 2, 8, 2, 2,
     2,  15, 15, 6,  6,  2,  6,  8,  15, 15, 2,  2,  15, 15, 15, 15, 15, 2,  2, 15},
    {3,  3,  15, 15, 8, 3,  15, 15, 8,  8,  6, 6,  6, 5,  3, 3,  3,  3,  8,  15, 3,  3,
     6,  10, 5,  8,  8, 6,  8,  5,  15, 15, 8, 15, 3, 5,  6, 10, 8,  15, 15, 3,  15, 5,
     15, 15, 15, 15, 3, 15, 5,  5,  5,  8,  5, 10, 5, 10, 8, 13, 15, 12, 3,  3},
    {15, 8, 8, 3,  15, 15, 3,  8,  15, 15, 15, 15, 15, 15, 15, 8,  15, 8,  15, 3,  15, 8,
     15, 8, 3, 15, 6,  10, 15, 15, 10, 8,  15, 3,  15, 10, 10, 8,  9,  10, 6,  15, 8,  15,
     3,  6, 6, 8,  15, 3,  15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 3,  15, 15, 8}};

struct shape {
    uint32_t subset_count, partition;
};

static uint32_t subset_of(struct shape shape, uint32_t texel)
{
    if (shape.subset_count == 1)
        return 0;
    return tp_bits_at(partitions[shape.subset_count - 2][shape.partition], 2 * texel, 2);
}

/* Each texel's share of the second endpoint, out of 64. */
static void take_weights(struct tp_bits *bits, struct shape shape, uint32_t index_bits,
                         int32_t weights[16])
{
    uint32_t last = (1u << index_bits) - 1;
    for (uint32_t i = 0; i < 16; i++) {
        uint32_t subset = subset_of(shape, i);
        uint32_t anchor = subset ? anchors[shape.subset_count + subset - 3][shape.partition] : 0;
        weights[i] =
            (int32_t)((tp_take_bits(bits, index_bits - (i == anchor)) * 64 + last / 2) / last);
    }
}

static int32_t interpolate(int32_t from, int32_t to, int32_t weight)
{
    return (from * (64 - weight) + to * weight + 32) >> 6;
}

struct bc7_mode {
    uint8_t subset_count, partition_bits, rotation_bits, selection_bits;
    uint8_t color_bits, alpha_bits;
    uint8_t endpoints_per_low_bit; /* zero without such bits */
    uint8_t index_bits[2];
};

static const struct bc7_mode bc7_modes[8] = {
    {3, 4, 0, 0, 4, 0, 1, {3, 0}}, {2, 6, 0, 0, 6, 0, 2, {3, 0}}, {3, 6, 0, 0, 5, 0, 0, {2, 0}},
    {2, 6, 0, 0, 7, 0, 1, {2, 0}}, {1, 0, 2, 1, 5, 6, 0, {2, 3}}, {1, 0, 2, 0, 7, 8, 0, {2, 2}},
    {1, 0, 0, 0, 7, 7, 1, {4, 0}}, {2, 6, 0, 0, 5, 5, 1, {2, 0}},
};

static void take_bc7_endpoints(struct tp_bits *bits, const struct bc7_mode *mode,
                               int32_t endpoints[6][4])
{
    uint32_t count = 2u * mode->subset_count, stored[6][4];
    const uint32_t widths[4] = {mode->color_bits, mode->color_bits, mode->color_bits,
                                mode->alpha_bits};
    for (uint32_t c = 0; c < 4; c++) {
        for (uint32_t i = 0; i < count; i++)
            stored[i][c] = tp_take_bits(bits, widths[c]);
    }

    uint32_t extra = mode->endpoints_per_low_bit ? 1 : 0, low_bit = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (extra && i % mode->endpoints_per_low_bit == 0)
            low_bit = tp_take_bits(bits, 1);
        for (uint32_t c = 0; c < 4; c++) {
            uint32_t value = stored[i][c] << extra | low_bit;
            endpoints[i][c] =
                widths[c] ? (int32_t)tp_replicate_bits(value, widths[c] + extra, 8) : 255;
        }
    }
}

void tp_decode_bc7(const uint8_t *block, uint64_t texels[16])
{
    if (!block[0]) { /* reserved */
        memset(texels, 0, 16 * sizeof(*texels));
        return;
    }
    uint32_t number = (uint32_t)__builtin_ctz(block[0]);
    const struct bc7_mode *mode = &bc7_modes[number];
    struct tp_bits bits = tp_bits_from(tp_bits_of(block), number + 1);
    struct shape shape = {mode->subset_count, tp_take_bits(&bits, mode->partition_bits)};
    uint32_t rotation = tp_take_bits(&bits, mode->rotation_bits);
    uint32_t color_set = tp_take_bits(&bits, mode->selection_bits);
    uint32_t alpha_set = mode->index_bits[1] ? 1 - color_set : 0;

    int32_t endpoints[6][4] = {0}, weights[2][16] = {0};
    take_bc7_endpoints(&bits, mode, endpoints);
    for (uint32_t set = 0; set < 2 && mode->index_bits[set]; set++)
        take_weights(&bits, shape, mode->index_bits[set], weights[set]);

    /* A rotation swaps alpha with one of the other channels. */
    uint32_t swapped = (rotation + 3) % 4;
    for (uint32_t i = 0; i < 16; i++) {
        uint32_t first = 2 * subset_of(shape, i);
        int32_t color[4];
        for (uint32_t c = 0; c < 4; c++) {
            uint32_t source = c == swapped ? 3 : c == 3 ? swapped : c;
            color[c] = interpolate(endpoints[first][source], endpoints[first + 1][source],
                                   weights[source == 3 ? alpha_set : color_set][i]);
        }
        texels[i] = tp_rgba8(color);
    }
}

/* A channel of an endpoint. */
enum bc6h_value {
    END,
    R0,
    G0,
    B0,
    R1,
    G1,
    B1,
    R2,
    G2,
    B2,
    R3,
    G3,
    B3
};

struct bc6h_mode {
    uint8_t subset_count; /* zero in a reserved mode */
    uint8_t endpoint_bits;
    uint8_t delta_bits[3]; /* zero where endpoints are stored whole */
    /* After the mode's number, the block holds these bits of these values, in this order. */
    struct {
        uint8_t value, first, last;
    } fields[25];
};

/* clang-format off */
static const struct bc6h_mode bc6h_modes[32] = {
    [0] = {2, 10, {5, 5, 5},
        {{G2, 4, 4}, {B2, 4, 4}, {B3, 4, 4}, {R0, 0, 9}, {G0, 0, 9}, {B0, 0, 9}, {R1, 0, 4},
         {G3, 4, 4}, {G2, 0, 3}, {G1, 0, 4}, {B3, 0, 0}, {G3, 0, 3}, {B1, 0, 4}, {B3, 1, 1},
         {B2, 0, 3}, {R2, 0, 4}, {B3, 2, 2}, {R3, 0, 4}, {B3, 3, 3}}},
    [1] = {2, 7, {6, 6, 6},
        {{G2, 5, 5}, {G3, 4, 4}, {G3, 5, 5}, {R0, 0, 6}, {B3, 0, 0}, {B3, 1, 1}, {B2, 4, 4},
         {G0, 0, 6}, {B2, 5, 5}, {B3, 2, 2}, {G2, 4, 4}, {B0, 0, 6}, {B3, 3, 3}, {B3, 5, 5},
         {B3, 4, 4}, {R1, 0, 5}, {G2, 0, 3}, {G1, 0, 5}, {G3, 0, 3}, {B1, 0, 5}, {B2, 0, 3},
         {R2, 0, 5}, {R3, 0, 5}}},
    [2] = {2, 11, {5, 4, 4},
        {{R0, 0, 9}, {G0, 0, 9}, {B0, 0, 9}, {R1, 0, 4}, {R0, 10, 10}, {G2, 0, 3}, {G1, 0, 3},
         {G0, 10, 10}, {B3, 0, 0}, {G3, 0, 3}, {B1, 0, 3}, {B0, 10, 10}, {B3, 1, 1}, {B2, 0, 3},
         {R2, 0, 4}, {B3, 2, 2}, {R3, 0, 4}, {B3, 3, 3}}},
    [6] = {2, 11, {4, 5, 4},
        {{R0, 0, 9}, {G0, 0, 9}, {B0, 0, 9}, {R1, 0, 3}, {R0, 10, 10}, {G3, 4, 4}, {G2, 0, 3},
         {G1, 0, 4}, {G0, 10, 10}, {G3, 0, 3}, {B1, 0, 3}, {B0, 10, 10}, {B3, 1, 1}, {B2, 0, 3},
         {R2, 0, 3}, {B3, 0, 0}, {B3, 2, 2}, {R3, 0, 3}, {G2, 4, 4}, {B3, 3, 3}}},
    [10] = {2, 11, {4, 4, 5},
        {{R0, 0, 9}, {G0, 0, 9}, {B0, 0, 9}, {R1, 0, 3}, {R0, 10, 10}, {B2, 4, 4}, {G2, 0, 3},
         {G1, 0, 3}, {G0, 10, 10}, {B3, 0, 0}, {G3, 0, 3}, {B1, 0, 4}, {B0, 10, 10}, {B2, 0, 3},
         {R2, 0, 3}, {B3, 1, 1}, {B3, 2, 2}, {R3, 0, 3}, {B3, 4, 4}, {B3, 3, 3}}},
    [14] = {2, 9, {5, 5, 5},
        {{R0, 0, 8}, {B2, 4, 4}, {G0, 0, 8}, {G2, 4, 4}, {B0, 0, 8}, {B3, 4, 4}, {R1, 0, 4},
         {G3, 4, 4}, {G2, 0, 3}, {G1, 0, 4}, {B3, 0, 0}, {G3, 0, 3}, {B1, 0, 4}, {B3, 1, 1},
         {B2, 0, 3}, {R2, 0, 4}, {B3, 2, 2}, {R3, 0, 4}, {B3, 3, 3}}},
    [18] = {2, 8, {6, 5, 5},
        {{R0, 0, 7}, {G3, 4, 4}, {B2, 4, 4}, {G0, 0, 7}, {B3, 2, 2}, {G2, 4, 4}, {B0, 0, 7},
         {B3, 3, 3}, {B3, 4, 4}, {R1, 0, 5}, {G2, 0, 3}, {G1, 0, 4}, {B3, 0, 0}, {G3, 0, 3},
         {B1, 0, 4}, {B3, 1, 1}, {B2, 0, 3}, {R2, 0, 5}, {R3, 0, 5}}},
    [22] = {2, 8, {5, 6, 5},
        {{R0, 0, 7}, {B3, 0, 0}, {B2, 4, 4}, {G0, 0, 7}, {G2, 5, 5}, {G2, 4, 4}, {B0, 0, 7},
         {G3, 5, 5}, {B3, 4, 4}, {R1, 0, 4}, {G3, 4, 4}, {G2, 0, 3}, {G1, 0, 5}, {G3, 0, 3},
         {B1, 0, 4}, {B3, 1, 1}, {B2, 0, 3}, {R2, 0, 4}, {B3, 2, 2}, {R3, 0, 4}, {B3, 3, 3}}},
    [26] = {2, 8, {5, 5, 6},
        {{R0, 0, 7}, {B3, 1, 1}, {B2, 4, 4}, {G0, 0, 7}, {B2, 5, 5}, {G2, 4, 4}, {B0, 0, 7},
         {B3, 5, 5}, {B3, 4, 4}, {R1, 0, 4}, {G3, 4, 4}, {G2, 0, 3}, {G1, 0, 4}, {B3, 0, 0},
         {G3, 0, 3}, {B1, 0, 5}, {B2, 0, 3}, {R2, 0, 4}, {B3, 2, 2}, {R3, 0, 4}, {B3, 3, 3}}},
    [30] = {2, 6, {0},
        {{R0, 0, 5}, {G3, 4, 4}, {B3, 0, 0}, {B3, 1, 1}, {B2, 4, 4}, {G0, 0, 5}, {G2, 5, 5},
         {B2, 5, 5}, {B3, 2, 2}, {G2, 4, 4}, {B0, 0, 5}, {G3, 5, 5}, {B3, 3, 3}, {B3, 5, 5},
         {B3, 4, 4}, {R1, 0, 5}, {G2, 0, 3}, {G1, 0, 5}, {G3, 0, 3}, {B1, 0, 5}, {B2, 0, 3},
         {R2, 0, 5}, {R3, 0, 5}}},
    [3] = {1, 10, {0},
        {{R0, 0, 9}, {G0, 0, 9}, {B0, 0, 9}, {R1, 0, 9}, {G1, 0, 9}, {B1, 0, 9}}},
    [7] = {1, 11, {9, 9, 9},
        {{R0, 0, 9}, {G0, 0, 9}, {B0, 0, 9}, {R1, 0, 8}, {R0, 10, 10}, {G1, 0, 8}, {G0, 10, 10},
         {B1, 0, 8}, {B0, 10, 10}}},
    [11] = {1, 12, {8, 8, 8},
        {{R0, 0, 9}, {G0, 0, 9}, {B0, 0, 9}, {R1, 0, 7}, {R0, 11, 10}, {G1, 0, 7}, {G0, 11, 10},
         {B1, 0, 7}, {B0, 11, 10}}},
    [15] = {1, 16, {4, 4, 4},
        {{R0, 0, 9}, {G0, 0, 9}, {B0, 0, 9}, {R1, 0, 3}, {R0, 15, 10}, {G1, 0, 3}, {G0, 15, 10},
         {B1, 0, 3}, {B0, 15, 10}}},
};
/* clang-format on */

static int32_t unquantize_bc6h(uint32_t value, uint32_t bits, bool is_signed)
{
    int32_t number = is_signed ? tp_sign_extend(value, bits) : (int32_t)tp_bits_at(value, 0, bits);
    if (bits >= 16 || number == 0)
        return number;
    int32_t magnitude = number < 0 ? -number : number;
    if (magnitude >= (int32_t)tp_low_bits(bits - is_signed))
        magnitude = is_signed ? 0x7fff : 0xffff;
    else
        magnitude = ((magnitude << 16) + 0x8000) >> bits;
    return number < 0 ? -magnitude : magnitude;
}

static void take_bc6h_endpoints(struct tp_bits *bits, const struct bc6h_mode *mode, bool is_signed,
                                int32_t endpoints[4][3])
{
    uint32_t stored[12] = {0};
    for (uint32_t i = 0; mode->fields[i].value != END; i++) {
        uint32_t *value = &stored[mode->fields[i].value - R0];
        uint32_t first = mode->fields[i].first, last = mode->fields[i].last;
        for (; first > last; first--)
            *value |= tp_take_bits(bits, 1) << first;
        *value |= tp_take_bits(bits, last - first + 1) << first;
    }

    for (uint32_t i = 0; i < 12; i++) {
        uint32_t channel = i % 3, value = stored[i];
        if (i >= 3 && mode->delta_bits[channel])
            value = stored[channel] + (uint32_t)tp_sign_extend(value, mode->delta_bits[channel]);
        endpoints[i / 3][channel] = unquantize_bc6h(value, mode->endpoint_bits, is_signed);
    }
}

void tp_decode_bc6h(const uint8_t *block, bool is_signed, uint64_t texels[16])
{
    memset(texels, 0, 16 * sizeof(*texels));
    struct tp_bits bits = tp_bits_of(block);
    const struct bc6h_mode *mode = &bc6h_modes[tp_take_bits(&bits, block[0] & 2 ? 5 : 2)];
    if (!mode->subset_count)
        return;

    int32_t endpoints[4][3], weights[16];
    take_bc6h_endpoints(&bits, mode, is_signed, endpoints);
    bool is_split = mode->subset_count == 2;
    struct shape shape = {mode->subset_count, tp_take_bits(&bits, is_split ? 5 : 0)};
    take_weights(&bits, shape, is_split ? 3 : 4, weights);

    for (uint32_t i = 0; i < 16; i++) {
        uint32_t first = 2 * subset_of(shape, i);
        for (uint32_t c = 0; c < 3; c++) {
            /* Scaled to the finite halves, the integer is the half's bits. */
            int32_t value = interpolate(endpoints[first][c], endpoints[first + 1][c], weights[i]);
            int32_t half =
                value < 0 ? -value * 31 >> 5 | 0x8000 : value * 31 >> (is_signed ? 5 : 6);
            texels[i] |= (uint64_t)half << (16 * c);
        }
    }
}

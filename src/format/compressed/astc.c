/* ASTC, in its two-dimensional, low and high dynamic range profiles. */
#include "format/compressed/astc_hdr.h"
#include "format/compressed/astc_integers.h"

enum {
    MAX_WEIGHTS = 64,
    MAX_COLOR_VALUES = 18,
    MAX_BLOCK_SIZE = 12,
    VOID_EXTENT = 0x1fc,
    NO_CHANNEL = 4,
};

struct block {
    uint32_t grid_width, grid_height, plane_count, weight_range;
    uint32_t second_plane_channel;
    uint32_t partition_count, partition_seed;
    struct {
        uint32_t hdr_channels; /* a bit for each; the others have ends of 8 bits */
        int32_t ends[2][4];
    } partitions[4];
    /* Infill reads, with a share of zero, a row and a column beyond the grid. */
    uint8_t weights[MAX_WEIGHTS + 2 * (MAX_BLOCK_SIZE + 1)];
};

static void set_grid(struct block *block, uint32_t width, uint32_t height)
{
    block->grid_width = width;
    block->grid_height = height;
}

/* False for a reserved mode. */
static bool read_block_mode(uint32_t mode, struct block *block)
{
    uint32_t a = tp_bits_at(mode, 5, 2), b = tp_bits_at(mode, 7, 2);
    uint32_t precision = tp_bits_at(mode, 9, 1), is_dual = tp_bits_at(mode, 10, 1);
    uint32_t range_top = mode & 3, layout = tp_bits_at(mode, 2, 2);
    if (range_top) {
        if (layout < 2)
            set_grid(block, b + 4 + 4 * layout, a + 2);
        else if (layout == 2)
            set_grid(block, a + 2, b + 8);
        else if (b < 2)
            set_grid(block, a + 2, b + 6);
        else
            set_grid(block, b, a + 2);
    } else {
        range_top = layout;
        if (!range_top || (b == 3 && a >= 2))
            return false;
        if (b < 2) {
            set_grid(block, b ? a + 2 : 12, b ? 12 : a + 2);
        } else if (b == 3) {
            set_grid(block, a ? 10 : 6, a ? 6 : 10);
        } else {
            set_grid(block, a + 6, tp_bits_at(mode, 9, 2) + 6);
            precision = is_dual = 0;
        }
    }
    block->plane_count = 1 + is_dual;
    block->weight_range = 2 * range_top + tp_bits_at(mode, 4, 1) - 2 + 6 * precision;
    return true;
}

/* Sets both ends from pairs of values: grey or RGB, then alpha if there is a pair for it. */
static void spread_pairs(const int32_t *values, uint32_t pair_count, int32_t ends[2][4])
{
    for (uint32_t end = 0; end < 2; end++) {
        for (uint32_t c = 0; c < 3; c++)
            ends[end][c] = values[(pair_count < 3 ? 0 : 2 * c) + end];
        ends[end][3] = pair_count % 2 ? 255 : values[2 * pair_count - 2 + end];
    }
}

/* Ends stored brighter first are swapped, and have red and green pulled towards blue. */
static void contract_blue(int32_t ends[2][4])
{
    if (ends[1][0] + ends[1][1] + ends[1][2] >= ends[0][0] + ends[0][1] + ends[0][2])
        return;
    int32_t stored[2][4];
    memcpy(stored, ends, sizeof(stored));
    for (uint32_t end = 0; end < 2; end++) {
        const int32_t *from = stored[1 - end];
        for (uint32_t c = 0; c < 4; c++)
            ends[end][c] = c < 2 ? (from[c] + from[2]) >> 1 : from[c];
    }
}

/* Returns the channels that have a high dynamic range. */
static uint32_t decode_endpoints(uint32_t mode, const uint8_t *stored, int32_t ends[2][4])
{
    uint32_t pair_count = mode / 4 + 1;
    int32_t v[8] = {0};
    for (uint32_t i = 0; i < 2 * pair_count; i++)
        v[i] = stored[i];

    switch (mode) {
    case 0: /* direct */
    case 4:
    case 8:
    case 12:
        break;
    case 1: /* a grey base and an offset */
        v[0] = v[0] >> 2 | (v[1] & 0xc0);
        v[1] = v[0] + (v[1] & 0x3f);
        break;
    case 5: /* bases and signed offsets, each of which lends its top bit to its base */
    case 9:
    case 13:
        for (uint32_t i = 0; i < 2 * pair_count; i += 2) {
            v[i] = v[i] >> 1 | (v[i + 1] & 0x80);
            v[i + 1] = v[i] + tp_sign_extend((uint32_t)v[i + 1] >> 1, 6);
        }
        break;
    case 6: /* a colour and a scale, then alphas */
    case 10:
        for (uint32_t c = 0; c < 3; c++) {
            ends[0][c] = v[c] * v[3] >> 8;
            ends[1][c] = v[c];
        }
        ends[0][3] = mode == 10 ? v[4] : 255;
        ends[1][3] = mode == 10 ? v[5] : 255;
        return 0;
    default:
        return tp_astc_hdr_endpoints(mode, stored, ends);
    }

    spread_pairs(v, pair_count, ends);
    if (pair_count >= 3)
        contract_blue(ends);
    for (uint32_t i = 0; i < 8; i++)
        ends[i / 4][i % 4] = TP_CLAMP(ends[i / 4][i % 4], 0, 255);
    return 0;
}

/* Takes a field from just below bit `*end`, where the colour data ends. */
static uint32_t take_from_top(struct tp_bits bits, uint32_t *end, uint32_t count)
{
    *end -= count;
    return tp_bits_at(tp_bits_from(bits, *end).low, 0, count);
}

/* Returns the first bit of the colour data. */
static uint32_t read_endpoint_modes(struct tp_bits bits, uint32_t count, uint32_t *end,
                                    uint32_t modes[4])
{
    if (count == 1) {
        modes[0] = tp_bits_at(bits.low, 13, 4);
        return 17;
    }
    uint32_t selector = tp_bits_at(bits.low, 23, 2), field = tp_bits_at(bits.low, 25, 4);
    if (selector)
        field |= take_from_top(bits, end, 3 * count - 4) << 4;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t group = selector - 1 + tp_bits_at(field, i, 1);
        modes[i] = selector ? group << 2 | tp_bits_at(field, count + 2 * i, 2) : field;
    }
    return 29;
}

/* `end` is where the weights, which grow down from the top, end. */
static bool read_colors(struct tp_bits bits, uint32_t end, struct block *block)
{
    uint32_t modes[4] = {0}, value_count = 0;
    uint32_t start = read_endpoint_modes(bits, block->partition_count, &end, modes);
    block->second_plane_channel =
        block->plane_count == 2 ? take_from_top(bits, &end, 2) : NO_CHANNEL;
    for (uint32_t i = 0; i < block->partition_count; i++)
        value_count += 2 * (modes[i] / 4 + 1);
    if (value_count > MAX_COLOR_VALUES)
        return false;

    /* The values have the largest range that fits. */
    uint32_t range = TP_ASTC_RANGE_OF_256;
    while (start + tp_astc_sequence_bits(range, value_count) > end) {
        if (range-- == TP_ASTC_RANGE_OF_6)
            return false;
    }

    uint8_t values[MAX_COLOR_VALUES] = {0};
    tp_astc_read_colors(tp_bits_from(bits, start), range, value_count, values);
    for (uint32_t i = 0, first = 0; i < block->partition_count; first += 2 * (modes[i++] / 4 + 1))
        block->partitions[i].hdr_channels =
            decode_endpoints(modes[i], &values[first], block->partitions[i].ends);
    return true;
}

static uint64_t reverse_bits(uint64_t word)
{
    word = (word & 0x5555555555555555) << 1 | (word >> 1 & 0x5555555555555555);
    word = (word & 0x3333333333333333) << 2 | (word >> 2 & 0x3333333333333333);
    word = (word & 0x0f0f0f0f0f0f0f0f) << 4 | (word >> 4 & 0x0f0f0f0f0f0f0f0f);
    return __builtin_bswap64(word);
}

/* False for an illegal encoding. */
static bool read_block(const struct tp_format *format, struct tp_bits bits, struct block *block)
{
    if (!read_block_mode(tp_bits_at(bits.low, 0, 11), block))
        return false;
    block->partition_count = tp_bits_at(bits.low, 11, 2) + 1;
    block->partition_seed = tp_bits_at(bits.low, 13, 10);

    uint32_t weight_count = block->grid_width * block->grid_height * block->plane_count;
    uint32_t weight_bits = tp_astc_sequence_bits(block->weight_range, weight_count);
    if (weight_count > MAX_WEIGHTS || weight_bits < 24 || weight_bits > 96 ||
        block->grid_width > format->block_width || block->grid_height > format->block_height ||
        (block->plane_count == 2 && block->partition_count == 4))
        return false;

    tp_astc_read_weights((struct tp_bits){reverse_bits(bits.high), reverse_bits(bits.low)},
                         block->weight_range, weight_count, block->weights);
    return read_colors(bits, 128 - weight_bits, block);
}

static uint32_t hash_seed(uint32_t p)
{
    p = (p ^ p >> 15) * 0xeede0891u;
    p ^= p >> 5;
    p += p << 16;
    p ^= p >> 7;
    p ^= p >> 3;
    p ^= p << 6;
    return p ^ p >> 17;
}

/* Each partition has a sawtooth over the block, and the highest one takes the texel. */
static uint32_t partition_at(const struct block *block, uint32_t x, uint32_t y)
{
    uint32_t count = block->partition_count, seed = block->partition_seed;
    if (count == 1)
        return 0;
    uint32_t random = hash_seed(seed + (count - 1) * 1024);
    const uint32_t shifts[2] = {count == 3 ? 6 : 5, seed & 2 ? 4 : 5};

    uint32_t best = 0, best_height = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t across = tp_bits_at(random, 8 * i, 4), down = tp_bits_at(random, 8 * i + 4, 4);
        uint32_t height = (across * across >> shifts[seed & 1]) * x +
                          (down * down >> shifts[~seed & 1]) * y + (random >> (14 - 4 * i));
        if (height % 64 > best_height) {
            best = i;
            best_height = height % 64;
        }
    }
    return best;
}

/* In sixteenths of the weight grid. */
static uint32_t grid_position(uint32_t texel, uint32_t block_size, uint32_t grid_size)
{
    uint32_t scale = (1024 + block_size / 2) / (block_size - 1);
    return (scale * texel * (grid_size - 1) + 32) >> 6;
}

static uint32_t infill_weight(const struct block *block, uint32_t plane, uint32_t s, uint32_t t)
{
    size_t right = block->plane_count, below = right * block->grid_width;
    const uint8_t *weights = &block->weights[t / 16 * below + s / 16 * right + plane];
    uint32_t across = s % 16, down = t % 16, both = (across * down + 8) >> 4;
    return (weights[0] * (16 + both - across - down) + weights[right] * (across - both) +
            weights[below] * (down - both) + weights[below + right] * both + 8) >>
           4;
}

/* Of a 16-bit fraction, rounded towards zero. */
static uint32_t to_half(uint32_t value)
{
    if (value == 0xffff)
        return 0x3c00;
    if (value < 4)
        return value << 8;
    uint32_t top = 31 - (uint32_t)__builtin_clz(value);
    return ((top - 2) << 10) + (value << 10 >> top);
}

static bool is_hdr(const struct tp_format *format)
{
    return format->numeric == TP_NUMERIC_SFLOAT;
}

static uint64_t to_texel(const struct tp_format *format, const uint32_t color[4],
                         uint32_t hdr_channels)
{
    uint64_t texel = 0;
    for (uint32_t c = 0; c < 4; c++) {
        if (format->numeric == TP_NUMERIC_SRGB)
            texel |= (uint64_t)(color[c] >> 8) << (8 * c);
        else if (hdr_channels >> c & 1)
            texel |= (uint64_t)tp_astc_hdr_to_half(color[c]) << (16 * c);
        else
            texel |= (uint64_t)to_half(color[c]) << (16 * c);
    }
    return texel;
}

/* Magenta, or in the HDR profile four NaNs. */
static uint64_t error_texel(const struct tp_format *format)
{
    static const uint32_t magenta[4] = {0xffff, 0, 0xffff, 0xffff};
    return is_hdr(format) ? UINT64_MAX : to_texel(format, magenta, 0);
}

static uint64_t decode_texel(const struct tp_format *format, const struct block *block, uint32_t x,
                             uint32_t y)
{
    uint32_t is_small = format->block_width * format->block_height < 31;
    uint32_t partition = partition_at(block, x << is_small, y << is_small);
    uint32_t hdr_channels = block->partitions[partition].hdr_channels;
    if (hdr_channels && !is_hdr(format))
        return error_texel(format);

    uint32_t s = grid_position(x, format->block_width, block->grid_width);
    uint32_t t = grid_position(y, format->block_height, block->grid_height);
    uint32_t first_weight = infill_weight(block, 0, s, t), color[4];
    for (uint32_t c = 0; c < 4; c++) {
        uint32_t weight =
            c == block->second_plane_channel ? infill_weight(block, 1, s, t) : first_weight;
        uint32_t ends[2];
        for (uint32_t end = 0; end < 2; end++) {
            uint32_t value = (uint32_t)block->partitions[partition].ends[end][c];
            uint32_t low_byte = format->numeric == TP_NUMERIC_SRGB ? 0x80 : value;
            ends[end] = hdr_channels >> c & 1 ? value << 4 : value << 8 | low_byte;
        }
        color[c] = (ends[0] * (64 - weight) + ends[1] * weight + 32) >> 6;
    }
    return to_texel(format, color, hdr_channels);
}

/* A block of one colour. */
static uint64_t decode_void_extent(const struct tp_format *format, struct tp_bits bits)
{
    bool is_ordered = tp_bits_at(bits.low, 12, 13) < tp_bits_at(bits.low, 25, 13) &&
                      tp_bits_at(bits.low, 38, 13) < tp_bits_at(bits.low, 51, 13);
    bool has_no_extent = bits.low >> 12 == tp_low_bits(52);
    /* Two reserved bits must be set. */
    if (tp_bits_at(bits.low, 10, 2) != 3 || !(is_ordered || has_no_extent))
        return error_texel(format);
    bool holds_halves = tp_bits_at(bits.low, 9, 1);
    if (holds_halves)
        return is_hdr(format) ? bits.high : error_texel(format);

    uint32_t color[4];
    for (uint32_t c = 0; c < 4; c++)
        color[c] = tp_bits_at(bits.high, 16 * c, 16);
    return to_texel(format, color, 0);
}

void tp_decode_astc(const struct tp_format *format, const uint8_t *block, uint32_t x, uint32_t y,
                    uint64_t texels[16])
{
    struct tp_bits bits = tp_bits_of(block);
    struct block parsed = {0};
    bool is_void = tp_bits_at(bits.low, 0, 9) == VOID_EXTENT;
    if (is_void || !read_block(format, bits, &parsed)) {
        uint64_t texel = is_void ? decode_void_extent(format, bits) : error_texel(format);
        for (uint32_t i = 0; i < 16; i++)
            texels[i] = texel;
        return;
    }

    for (uint32_t i = 0; i < 16; i++) {
        if (x + i % 4 < format->block_width && y + i / 4 < format->block_height)
            texels[i] = decode_texel(format, &parsed, x + i % 4, y + i / 4);
    }
}

/* Changes whole words and instructions. Changed bytes seldom get past the validator. */
#include "target.h"

#include "jit/spirv/words.h"
#include "util/bits.h"

struct module {
    uint32_t *words;
    size_t word_count;
    unsigned seed;
};

static uint32_t below(struct module *m, size_t limit)
{
    return (uint32_t)((size_t)rand_r(&m->seed) % limit);
}

/* NULL if there is none. One that is `like` another has its opcode. */
static uint32_t *choose_instruction(struct module *m, const uint32_t *like)
{
    const uint32_t *chosen = NULL;
    size_t count = 0;
    TP_SPV_FOR_EACH (w, m) {
        bool is_name = tp_spv_opcode(w) == SpvOpName || tp_spv_opcode(w) == SpvOpMemberName;
        if ((like ? tp_spv_opcode(w) == tp_spv_opcode(like) : !is_name) && !below(m, ++count))
            chosen = w;
    }
    return (uint32_t *)chosen;
}

static uint32_t choose_operand(struct module *m, const uint32_t *w, uint32_t index)
{
    static const uint32_t edges[] = {0,       1,       2,       3,          4,          8,
                                     16,      32,      64,      255,        4096,       65535,
                                     1 << 20, 1 << 24, 1 << 30, 0x7fffffff, 0x80000000, 0xffffffff};
    switch (below(m, 5)) {
    case 0:
        return edges[below(m, TP_ARRAY_SIZE(edges))];
    case 1:
        return below(m, (size_t)m->words[3] + 1);
    case 2:
        return w[index] + below(m, 9) - 4;
    default:
        return tp_spv_word(choose_instruction(m, w), index);
    }
}

/* Makes room for `added` words at `at`, in place of `removed` ones. */
static void splice(struct module *m, uint32_t *at, size_t removed, size_t added)
{
    memmove(at + added, at + removed, (m->words + m->word_count - at - removed) * sizeof(*at));
    m->word_count += added - removed;
}

static void mutate(struct module *m, uint32_t *w, size_t spare_count)
{
    const uint32_t length = tp_spv_length(w), index = below(m, length), kind = below(m, 12);
    if (kind == 0) {
        splice(m, w, length, 0);
    } else if (kind == 1 && length <= spare_count) {
        splice(m, w, 0, length);
        if (length > 2 && below(m, 2))
            w[2] = m->words[3]++; /* where most instructions have their result */
    } else if (kind == 2 && length > 1) {
        splice(m, w + length - 1, 1, 0);
        w[0] -= 1u << SpvWordCountShift;
    } else if (kind == 3 && spare_count) {
        const uint32_t operand = choose_operand(m, w, length - 1);
        splice(m, w + length, 0, 1);
        w[length] = operand;
        w[0] += 1u << SpvWordCountShift;
    } else if (index) {
        w[index] = choose_operand(m, w, index);
    } else {
        /* Related opcodes are neighbours. */
        w[0] = length << SpvWordCountShift | ((w[0] + below(m, 17) - 8) & SpvOpCodeMask);
    }
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size_B, size_t capacity_B, unsigned seed)
{
    struct module m = {(uint32_t *)data, size_B / sizeof(uint32_t), seed};
    uint32_t *w = choose_instruction(&m, NULL);
    if (!w || !below(&m, 10))
        return LLVMFuzzerMutate(data, size_B, capacity_B);
    mutate(&m, w, (capacity_B - size_B) / sizeof(uint32_t));
    return m.word_count * sizeof(uint32_t);
}

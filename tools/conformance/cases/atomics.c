/* Atomics on tile attachments. */
#include "cases.h"

#include "atomic.comp.h"

/* As in shaders/atomic.comp. The result of the first six does not depend on their order. */
enum operation {
    ADD,
    MIN,
    MAX,
    AND,
    OR,
    XOR,
    EXCHANGE,
    COMPARE_AND_SWAP,
    OPERATION_COUNT
};

enum {
    CONTENDED = 0x100,
    SEED = 9
};

/* Unsigned operands are below 256, so signed arithmetic serves for both. */
static int32_t apply(enum operation operation, int32_t old, int32_t operand, int32_t comparand)
{
    const int32_t results[OPERATION_COUNT] = {
        old + operand,
        old < operand ? old : operand,
        old > operand ? old : operand,
        old & operand,
        old | operand,
        old ^ operand,
        operand,
        old == comparand ? operand : old,
    };
    return results[operation];
}

static void expect_results(const struct pass *pass, const struct constants *constants)
{
    const struct target *words = &pass->targets[COLOR_A];
    struct picture expected = picture_copy(pass->kit, &words->before);
    struct picture returned = picture_copy(pass->kit, &pass->targets[COLOR_B].before);
    const int32_t block = (int32_t)constants->reach.width;
    const struct tiles tiles = pass_tiles(pass, 0);
    for (uint32_t i = 0; i < tiles.count; i++) {
        const struct rect own = rect_intersect(tiles_at(&tiles, i), pass->area);
        FOR_EACH_PIXEL (x, y, own) {
            float *word = picture_at(&expected, clamp(x / block * block, own.left, x),
                                     clamp(y / block * block, own.top, y), 0);
            const int32_t operand = (int32_t)(pattern(x, y, 0, 0, SEED) & 255) -
                                    (words->format->numeric == SINT ? 128 : 0);
            const int32_t comparand = (int32_t)*picture_at(&words->before, x, y, 0) + (x & 1);
            *picture_at(&returned, x, y, 0) = *word;
            *word = (float)apply(constants->mode, (int32_t)*word, operand, comparand);
        }
    }
    pass_expect(pass, COLOR_A, &expected);
    if (block == 1)
        pass_expect(pass, COLOR_B, &returned);
}

static void atomic(struct kit *kit, const void *params)
{
    REQUIRE_TILE(kit, tileShadingAtomicOps);
    REQUIRE_TILE(kit, tileShadingColorAttachments);
    REQUIRE_TILE(kit, tileShadingDispatchTile);
    struct pass *pass = varied_pass(kit, params);
    const struct target *words = &pass->targets[COLOR_A];
    struct constants constants = pass_constants(pass, SEED);
    constants.mode = varied_option(params) & ~CONTENDED;
    /* Additions meet across workgroups. The others would saturate in so large a block. */
    const uint32_t crowd = constants.mode == ADD || constants.mode == XOR ? 100 : 2;
    constants.reach.width = constants.reach.height = varied_option(params) & CONTENDED ? crowd : 1;

    VkCommandBuffer cmd = pass_start(pass);
    kit_cmd_begin_per_tile(kit, cmd);
    cmd_use(cmd,
            device_compute(
                kit, words->format->numeric == SINT ? &atomic_comp_sint : &atomic_comp_uint,
                BINDINGS(KIT_STORAGE_IMAGE(words), KIT_STORAGE_IMAGE(&pass->targets[COLOR_B]))),
            &constants);
    kit_cmd_dispatch_tile(kit, cmd);
    kit_cmd_end_per_tile(kit, cmd);
    pass_finish(pass, cmd);
    expect_results(pass, &constants);
}

void add_atomic_cases(struct suite *suite)
{
    static const char *const names[OPERATION_COUNT] = {
        "add", "min", "max", "and", "or", "xor", "exchange", "compare_and_swap"};
    for (int is_signed = 0; is_signed <= 1; is_signed++) {
        const char *type = is_signed ? "r32i" : "r32ui";
        for (enum operation operation = 0; operation < OPERATION_COUNT; operation++) {
            struct varied params = {.scene.pass.shape.format =
                                        is_signed ? VK_FORMAT_R32_SINT : VK_FORMAT_R32_UINT,
                                    .option = operation};
            add_varied(suite, atomic, &params, VARIATIONS(RAGGED), "spec.A2.atomic.%s.%s",
                       names[operation], type);
            params.option |= CONTENDED;
            if (operation < EXCHANGE)
                add_varied(suite, atomic, &params, VARIATIONS(OBJECT),
                           "spec.A2.atomic.%s.%s.contended", names[operation], type);
        }
    }
}

/* Execution modes. */
#include "jit/spirv/translator.h"

#include <string.h>

static void set_tile_shading_rate(struct tp_spv_translator *t, const uint32_t *rate)
{
    if (!tp_is_power_of_two(rate[0]) || !tp_is_power_of_two(rate[1]) || !rate[2] ||
        TP_MAX(rate[0], rate[1]) > TP_MAX_TILE_SHADING_RATE)
        tp_ir_fail(t->p,
                   "TileShadingRateQCOM is %u %u %u, but x and y must be powers of two up to %d, "
                   "and z at least 1",
                   rate[0], rate[1], rate[2], TP_MAX_TILE_SHADING_RATE);
    memcpy(t->info->tile_shading_rate, rate, sizeof(t->info->tile_shading_rate));
}

static uint32_t count_up_to(struct tp_spv_translator *t, uint32_t count, uint32_t limit,
                            const char *what)
{
    if (count > limit)
        tp_ir_fail(t->p, "the shader has %u %s, but the limit is %u", count, what, limit);
    return count;
}

static void apply_primitive_mode(struct tp_spv_translator *t, const uint32_t *w)
{
    struct tp_primitive_modes *modes = &t->info->primitives;
    bool is_geometry = t->source->stage == VK_SHADER_STAGE_GEOMETRY_BIT;
    switch (w[2]) {
    case SpvExecutionModeTriangles:
        modes->domain = TP_DOMAIN_TRIANGLES;
        break;
    case SpvExecutionModeQuads:
        modes->domain = TP_DOMAIN_QUADS;
        break;
    case SpvExecutionModeIsolines:
        modes->domain = TP_DOMAIN_ISOLINES;
        break;
    case SpvExecutionModeSpacingEqual:
        modes->spacing = TP_SPACING_EQUAL;
        break;
    case SpvExecutionModeSpacingFractionalEven:
        modes->spacing = TP_SPACING_FRACTIONAL_EVEN;
        break;
    case SpvExecutionModeSpacingFractionalOdd:
        modes->spacing = TP_SPACING_FRACTIONAL_ODD;
        break;
    case SpvExecutionModeVertexOrderCw:
        modes->clockwise = true;
        break;
    case SpvExecutionModePointMode:
        modes->point_mode = true;
        break;
    case SpvExecutionModeOutputPoints:
        modes->output_corners = 1;
        break;
    case SpvExecutionModeOutputLineStrip:
        modes->output_corners = 2;
        break;
    case SpvExecutionModeOutputTriangleStrip:
        modes->output_corners = 3;
        break;
    case SpvExecutionModeInvocations:
        modes->invocations = count_up_to(t, w[3], TP_MAX_GEOMETRY_INVOCATIONS, "invocations");
        break;
    case SpvExecutionModeOutputVertices:
        modes->output_vertices = count_up_to(
            t, w[3], is_geometry ? TP_MAX_GEOMETRY_VERTICES : TP_MAX_PATCH_SIZE, "output vertices");
        break;
    default:
        break;
    }
}

void tp_spv_execution_mode(struct tp_spv_translator *t, const uint32_t *w)
{
    uint32_t *size = t->info->local_size;
    bool is_size = w[2] == SpvExecutionModeLocalSize || w[2] == SpvExecutionModeLocalSizeId;
    if (w[2] == SpvExecutionModeEarlyFragmentTests) {
        t->modes->early_fragment_tests = true;
    } else if (is_size && !size[0]) { /* a WorkgroupSize constant comes first */
        for (uint32_t i = 0; i < 3; i++)
            size[i] = w[2] == SpvExecutionModeLocalSize ? w[3 + i] : tp_spv_constant(t, w[3 + i]);
    } else if (w[2] == TP_SPV_MODE_TILE_SHADING_RATE) {
        set_tile_shading_rate(t, &w[3]);
    } else {
        apply_primitive_mode(t, w);
    }
}

/* Inputs and outputs. They are ordinary variables, filled before the shader and read after it. */
#include "jit/sample_positions.h"
#include "jit/spirv/translator.h"

#include <spirv/unified1/GLSL.std.450.h>
#include <string.h>

#define NOT_BUILT_IN UINT32_MAX

enum {
    MAX_CAPTURED_WORDS = 4 * TP_RECORD_SLOT_COUNT
};

/* A walk over the scalars of one variable. */
struct cursor {
    struct tp_spv_translator *t;
    struct tp_ir_variable *variable;
    struct tp_ir_io *inputs; /* NULL for an output */
    uint32_t part, location;

    struct tp_captured_word *captured; /* NULL unless captures are being noted */
    uint32_t capture_offset_B;
};

/* What a variable's members and elements inherit. */
struct qualifiers {
    uint32_t builtin, component, index;
    enum tp_ir_interpolation interpolation;
    bool centroid;
    bool is_captured;
    uint32_t capture_buffer, capture_stride_B, stream;
};

static void qualify(struct cursor *c, uint32_t id, uint32_t member, struct qualifiers *q)
{
    struct tp_spv_translator *t = c->t;
    tp_spv_decoration(t, id, member, SpvDecorationBuiltIn, &q->builtin);
    tp_spv_decoration(t, id, member, SpvDecorationLocation, &c->location);
    tp_spv_decoration(t, id, member, SpvDecorationComponent, &q->component);
    tp_spv_decoration(t, id, member, SpvDecorationIndex, &q->index);
    tp_spv_decoration(t, id, member, SpvDecorationXfbBuffer, &q->capture_buffer);
    tp_spv_decoration(t, id, member, SpvDecorationXfbStride, &q->capture_stride_B);
    tp_spv_decoration(t, id, member, SpvDecorationStream, &q->stream);
    q->is_captured |= tp_spv_decoration(t, id, member, SpvDecorationOffset, &c->capture_offset_B);
    if (tp_spv_decoration(t, id, member, SpvDecorationNoPerspective, NULL))
        q->interpolation = TP_INTERPOLATE_LINEAR;
    if (tp_spv_decoration(t, id, member, SpvDecorationFlat, NULL))
        q->interpolation = TP_INTERPOLATE_FLAT;
    q->centroid |= tp_spv_decoration(t, id, member, SpvDecorationCentroid, NULL);
    t->modes->per_sample |=
        c->inputs && tp_spv_decoration(t, id, member, SpvDecorationSample, NULL);
}

static tp_ir_ref input(struct tp_ir_program *p, enum tp_ir_type type, struct tp_ir_io io)
{
    tp_ir_ref node = tp_ir_new(p, TP_IR_INPUT, type, 0, NULL);
    node->io = io;
    return node;
}

static void output(struct cursor *c, const struct qualifiers *q, tp_ir_ref value,
                   struct tp_ir_io io)
{
    tp_ir_append(c->t->p, TP_IR_OUTPUT, TP_IR_VOID, 1, &value)->io = io;

    struct tp_capture_layout *layout = &c->t->info->capture;
    if (!c->captured || !q->is_captured || !q->capture_stride_B)
        return;
    if (q->capture_buffer >= TP_MAX_CAPTURE_BUFFERS || layout->word_count == MAX_CAPTURED_WORDS ||
        (uint64_t)c->capture_offset_B + sizeof(uint32_t) > q->capture_stride_B)
        tp_ir_fail(c->t->p,
                   "a captured output lies outside its buffer's stride, or beyond the limits");
    c->captured[layout->word_count++] = (struct tp_captured_word){
        io.slot, io.component, (uint8_t)q->capture_buffer, c->capture_offset_B};
    c->capture_offset_B += sizeof(uint32_t);
    layout->strides_B[q->capture_buffer] = q->capture_stride_B;
    layout->streams[q->capture_buffer] = q->stream;
}

/* `component` may run on into the following slots. */
static struct tp_ir_io io_at(uint32_t slot, uint32_t component)
{
    return (struct tp_ir_io){
        .slot = (uint8_t)(slot + component / 4),
        .component = component % 4,
        .interpolation = TP_INTERPOLATE_PERSPECTIVE,
    };
}

static struct tp_ir_io distance_io(struct tp_ir_program *p, uint32_t builtin, uint32_t index)
{
    if (index >= TP_MAX_CLIP_CULL_DISTANCES)
        tp_ir_fail(p, "the shader has over %d clip or cull distances", TP_MAX_CLIP_CULL_DISTANCES);
    return io_at(builtin == SpvBuiltInClipDistance ? TP_SLOT_CLIP_DISTANCE : TP_SLOT_CULL_DISTANCE,
                 index);
}

static tp_ir_ref subgroup_mask(struct tp_ir_program *p, uint32_t builtin, uint32_t word)
{
    if (word > 1)
        return tp_ir_u32(p, 0);
    tp_ir_ref lane = tp_ir_convert(p, TP_IR_URESIZE, TP_IR_I64, tp_ir_system(p, TP_SYSTEM_LANE, 0));
    tp_ir_ref equal = tp_ir_op2(p, TP_IR_SHL, tp_ir_const(p, TP_IR_I64, 1), lane);
    tp_ir_ref less = tp_ir_op2n(p, TP_IR_ISUB, equal, 1);
    tp_ir_ref mask = equal;
    if (builtin == SpvBuiltInSubgroupLtMask || builtin == SpvBuiltInSubgroupGeMask)
        mask = less;
    else if (builtin != SpvBuiltInSubgroupEqMask)
        mask = tp_ir_op2(p, TP_IR_OR, less, equal);
    if (builtin == SpvBuiltInSubgroupGeMask || builtin == SpvBuiltInSubgroupGtMask)
        mask = tp_ir_not(p, mask);
    return tp_ir_convert(p, TP_IR_URESIZE, TP_IR_I32, tp_ir_op2n(p, TP_IR_LSHR, mask, 32 * word));
}

static tp_ir_ref subgroup_builtin(struct tp_ir_program *p, uint32_t builtin, uint32_t index)
{
    if (builtin == SpvBuiltInSubgroupSize)
        return tp_ir_u32(p, TP_SUBGROUP_SIZE);
    if (builtin == SpvBuiltInSubgroupLocalInvocationId)
        return tp_ir_system(p, TP_SYSTEM_LANE, 0);
    if (builtin == SpvBuiltInSubgroupId)
        return tp_ir_system(p, TP_SYSTEM_SUBGROUP_ID, 0);
    if (builtin >= SpvBuiltInSubgroupEqMask && builtin <= SpvBuiltInSubgroupLtMask)
        return subgroup_mask(p, builtin, index);
    if (builtin != SpvBuiltInNumSubgroups)
        tp_ir_fail(p, "built-in input %u needs a feature that the device lacks", builtin);

    tp_ir_ref size = tp_ir_u32(p, 1);
    for (uint32_t i = 0; i < 3; i++)
        size = tp_ir_op2(p, TP_IR_IMUL, tp_ir_system(p, TP_SYSTEM_WORKGROUP_SIZE, i), size);
    return tp_ir_op2n(p, TP_IR_UDIV, tp_ir_op2n(p, TP_IR_IADD, size, TP_SUBGROUP_SIZE - 1),
                      TP_SUBGROUP_SIZE);
}

static const struct {
    uint32_t builtin;
    enum tp_ir_system system;
    uint32_t components;
    VkShaderStageFlags stages;
} system_builtins[] = {
#define VERTEX VK_SHADER_STAGE_VERTEX_BIT
#define CONTROL VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT
#define EVALUATION VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT
#define GEOMETRY VK_SHADER_STAGE_GEOMETRY_BIT
#define FRAGMENT VK_SHADER_STAGE_FRAGMENT_BIT
#define COMPUTE VK_SHADER_STAGE_COMPUTE_BIT
    {SpvBuiltInViewIndex, TP_SYSTEM_VIEW_INDEX, 1, VK_SHADER_STAGE_ALL_GRAPHICS},
    {SpvBuiltInInvocationId, TP_SYSTEM_LOCAL_INDEX, 1, CONTROL},
    {SpvBuiltInInvocationId, TP_SYSTEM_GEOMETRY_INVOCATION, 1, GEOMETRY},
    {SpvBuiltInPatchVertices, TP_SYSTEM_PATCH_SIZE, 1, CONTROL | EVALUATION},
    {SpvBuiltInTessCoord, TP_SYSTEM_TESS_COORD, 3, EVALUATION},
    {SpvBuiltInPrimitiveId, TP_SYSTEM_PATCH_ID, 1, CONTROL | EVALUATION},
    {SpvBuiltInPrimitiveId, TP_SYSTEM_VERTEX_INDEX, 1, GEOMETRY},
    {SpvBuiltInVertexIndex, TP_SYSTEM_VERTEX_INDEX, 1, VERTEX},
    {SpvBuiltInInstanceIndex, TP_SYSTEM_INSTANCE_INDEX, 1, VERTEX},
    {SpvBuiltInBaseVertex, TP_SYSTEM_BASE_VERTEX, 1, VERTEX},
    {SpvBuiltInBaseInstance, TP_SYSTEM_BASE_INSTANCE, 1, VERTEX},
    {SpvBuiltInDrawIndex, TP_SYSTEM_DRAW_INDEX, 1, VERTEX},
    {SpvBuiltInFragCoord, TP_SYSTEM_FRAG_COORD, 4, FRAGMENT},
    {SpvBuiltInPointCoord, TP_SYSTEM_POINT_COORD, 2, FRAGMENT},
    {SpvBuiltInPrimitiveId, TP_SYSTEM_PRIMITIVE_ID, 1, FRAGMENT},
    {SpvBuiltInLayer, TP_SYSTEM_LAYER, 1, FRAGMENT},
    {SpvBuiltInSampleId, TP_SYSTEM_SAMPLE_ID, 1, FRAGMENT},
    {SpvBuiltInSampleMask, TP_SYSTEM_SAMPLE_MASK, 1, FRAGMENT},
    {SpvBuiltInWorkgroupId, TP_SYSTEM_WORKGROUP_ID, 3, COMPUTE},
    {SpvBuiltInNumWorkgroups, TP_SYSTEM_WORKGROUP_COUNT, 3, COMPUTE},
    {SpvBuiltInWorkgroupSize, TP_SYSTEM_WORKGROUP_SIZE, 3, COMPUTE},
    {SpvBuiltInLocalInvocationId, TP_SYSTEM_LOCAL_ID, 3, COMPUTE},
    {SpvBuiltInLocalInvocationIndex, TP_SYSTEM_LOCAL_INDEX, 1, COMPUTE},
    {TP_SPV_BUILTIN_TILE_OFFSET, TP_SYSTEM_TILE_OFFSET, 2, FRAGMENT | COMPUTE},
    {TP_SPV_BUILTIN_TILE_DIMENSION, TP_SYSTEM_TILE_DIMENSION, 3, FRAGMENT | COMPUTE},
    {TP_SPV_BUILTIN_TILE_APRON_SIZE, TP_SYSTEM_TILE_APRON, 2, FRAGMENT | COMPUTE},
#undef VERTEX
#undef CONTROL
#undef EVALUATION
#undef GEOMETRY
#undef FRAGMENT
#undef COMPUTE
};

static tp_ir_ref builtin_input(struct cursor *c, uint32_t builtin, uint32_t index)
{
    struct tp_ir_program *p = c->t->p;
    c->t->modes->per_sample |= builtin == SpvBuiltInSampleId || builtin == SpvBuiltInSamplePosition;
    for (size_t i = 0; i < TP_ARRAY_SIZE(system_builtins); i++) {
        if (system_builtins[i].builtin == builtin &&
            system_builtins[i].stages & c->t->source->stage)
            return index < system_builtins[i].components
                       ? tp_ir_system(p, system_builtins[i].system, index)
                       : tp_ir_u32(p, 0);
    }

    switch (builtin) {
    case SpvBuiltInDeviceIndex:
    case SpvBuiltInViewIndex: /* of a compute shader */
        return tp_ir_u32(p, 0);
    case SpvBuiltInViewportIndex:
        return input(p, TP_IR_I32, (struct tp_ir_io){.slot = TP_SLOT_VIEWPORT});
    case SpvBuiltInHelperInvocation:
        return tp_ir_append(p, TP_IR_IS_HELPER, TP_IR_BOOL, 0, NULL);
    case SpvBuiltInFrontFacing:
        return tp_ir_op2n(p, TP_IR_IEQ, tp_ir_system(p, TP_SYSTEM_BACK_FACING, 0), 0);
    case SpvBuiltInSamplePosition: {
        tp_ir_ref coord = tp_ir_system(p, TP_SYSTEM_FRAG_COORD, index % 2);
        return tp_ir_op2(p, TP_IR_FSUB, coord, tp_ir_op1(p, TP_IR_FLOOR, coord));
    }
    case SpvBuiltInGlobalInvocationId:
        return tp_ir_op2(p, TP_IR_IADD, tp_ir_system(p, TP_SYSTEM_LOCAL_ID, index % 3),
                         tp_ir_op2(p, TP_IR_IMUL,
                                   tp_ir_system(p, TP_SYSTEM_WORKGROUP_ID, index % 3),
                                   tp_ir_system(p, TP_SYSTEM_WORKGROUP_SIZE, index % 3)));
    case SpvBuiltInClipDistance:
    case SpvBuiltInCullDistance:
        c->inputs[c->part] = distance_io(p, builtin, index);
        return input(p, TP_IR_F32, c->inputs[c->part]);
    default:
        c->t->modes->uses_subgroups = true;
        return subgroup_builtin(p, builtin, index);
    }
}

static struct tp_ir_io builtin_output(struct tp_ir_program *p, uint32_t builtin, uint32_t index)
{
    switch (builtin) {
    case SpvBuiltInPosition:
        return io_at(TP_SLOT_POSITION, index % 4);
    case SpvBuiltInPointSize:
        return io_at(TP_SLOT_POINT_SIZE, 0);
    case SpvBuiltInLayer:
        return io_at(TP_SLOT_LAYER, 0);
    case SpvBuiltInViewportIndex:
        return io_at(TP_SLOT_VIEWPORT, 0);
    case SpvBuiltInPrimitiveId:
        return io_at(TP_SLOT_PRIMITIVE_ID, 0);
    case SpvBuiltInFragDepth:
        return io_at(TP_SLOT_DEPTH, 0);
    case SpvBuiltInSampleMask:
        return io_at(TP_SLOT_SAMPLE_MASK, TP_MIN(index, 3u));
    case SpvBuiltInClipDistance:
    case SpvBuiltInCullDistance:
        return distance_io(p, builtin, index);
    default:
        tp_ir_fail(p, "built-in output %u needs a feature that the device lacks", builtin);
    }
}

static void visit_builtin(struct cursor *c, const struct tp_spv_type *type,
                          const struct qualifiers *q)
{
    struct tp_ir_program *p = c->t->p;
    uint32_t builtin = q->builtin;
    for (uint32_t i = 0; i < type->part_count; i++, c->part++) {
        tp_ir_ref part = tp_ir_u32(p, c->part);
        enum tp_ir_type scalar = tp_spv_part_type(type, i);
        if (!c->inputs) {
            output(c, q, tp_ir_load_local(p, c->variable, part, scalar),
                   builtin_output(p, builtin, i));
            continue;
        }
        tp_ir_ref value = builtin_input(c, builtin, i);
        if (value->type != scalar)
            tp_ir_fail(p, "built-in input %u has the wrong type", builtin);
        tp_ir_store_local(p, c->variable, part, value);
    }
}

/* Components are 32 bits: a narrow scalar is widened, and a 64-bit one takes two. */
static tp_ir_ref read_scalar(struct tp_ir_program *p, enum tp_ir_type type, struct tp_ir_io io)
{
    if (tp_ir_bit_size(type) < 64) {
        bool is_float = tp_ir_is_float(type);
        return tp_ir_convert(p, is_float ? TP_IR_FRESIZE : TP_IR_URESIZE, type,
                             input(p, is_float ? TP_IR_F32 : TP_IR_I32, io));
    }
    tp_ir_ref low = tp_ir_convert(p, TP_IR_URESIZE, TP_IR_I64, input(p, TP_IR_I32, io));
    io.component |= 1;
    tp_ir_ref high = tp_ir_convert(p, TP_IR_URESIZE, TP_IR_I64, input(p, TP_IR_I32, io));
    return tp_ir_convert(p, TP_IR_BITCAST, type,
                         tp_ir_op2(p, TP_IR_OR, low, tp_ir_op2n(p, TP_IR_SHL, high, 32)));
}

static void write_scalar(struct cursor *c, const struct qualifiers *q, tp_ir_ref value,
                         struct tp_ir_io io)
{
    struct tp_ir_program *p = c->t->p;
    if (tp_ir_bit_size(value->type) < 64) {
        output(c, q,
               tp_ir_is_float(value->type) ? tp_ir_convert(p, TP_IR_FRESIZE, TP_IR_F32, value)
                                           : tp_ir_convert(p, TP_IR_SRESIZE, TP_IR_I32, value),
               io);
        return;
    }
    tp_ir_ref bits = tp_ir_as_integer(p, value);
    c->capture_offset_B = (uint32_t)tp_round_up(c->capture_offset_B, sizeof(uint64_t));
    output(c, q, tp_ir_convert(p, TP_IR_URESIZE, TP_IR_I32, bits), io);
    io.component |= 1;
    output(c, q, tp_ir_convert(p, TP_IR_URESIZE, TP_IR_I32, tp_ir_op2n(p, TP_IR_LSHR, bits, 32)),
           io);
}

static void visit_vector(struct cursor *c, const struct tp_spv_type *type, struct qualifiers q)
{
    struct tp_ir_program *p = c->t->p;
    uint32_t width = tp_ir_bit_size(type->scalar) == 64 ? 2 : 1;
    uint32_t slot_count =
        (uint32_t)tp_div_round_up(q.component + (uint64_t)type->length * width, 4);
    if ((uint64_t)c->location + slot_count > TP_MAX_VARYINGS)
        tp_ir_fail(p, "an input or output lies beyond location %d", TP_MAX_VARYINGS - 1);

    for (uint32_t i = 0; i < type->length; i++, c->part++) {
        struct tp_ir_io io = io_at(c->location, q.component + i * width);
        io.interpolation = type->scalar == TP_IR_F16 || type->scalar == TP_IR_F32
                               ? q.interpolation
                               : TP_INTERPOLATE_FLAT;
        io.centroid = q.centroid;
        if (q.index)
            io.slot = TP_SLOT_SECOND_COLOR;

        tp_ir_ref part = tp_ir_u32(p, c->part);
        if (c->inputs) {
            c->inputs[c->part] = io;
            tp_ir_store_local(p, c->variable, part, read_scalar(p, type->scalar, io));
        } else {
            write_scalar(c, &q, tp_ir_load_local(p, c->variable, part, type->scalar), io);
        }
    }
    c->location += slot_count;
}

/* A structure that holds a 64-bit scalar starts and ends on a multiple of 8 bytes. */
static void align_capture(struct cursor *c, const struct tp_spv_type *type)
{
    for (uint32_t i = 0; c->captured && i < type->part_count; i++) {
        if (tp_ir_bit_size(tp_spv_part_type(type, i)) == 64)
            c->capture_offset_B = (uint32_t)tp_round_up(c->capture_offset_B, sizeof(uint64_t));
    }
}

static void visit(struct cursor *c, const struct tp_spv_type *type, struct qualifiers q)
{
    if (!type->part_count) /* an array of empty structures may have any length */
        return;
    if (q.builtin != NOT_BUILT_IN) {
        visit_builtin(c, type, &q);
    } else if (type->kind == SpvOpTypeStruct) {
        align_capture(c, type);
        for (uint32_t i = 0; i < type->length; i++) {
            struct qualifiers member = q;
            qualify(c, type->id, i, &member);
            visit(c, type->members[i].type, member);
        }
        align_capture(c, type);
    } else if (type->kind == SpvOpTypeArray || type->kind == SpvOpTypeMatrix) {
        /* Each block of an array is captured into a buffer of its own. */
        bool is_block = tp_spv_has_decoration(c->t, type->element->id, SpvDecorationBlock);
        for (uint32_t i = 0; i < type->length; i++, q.capture_buffer += is_block)
            visit(c, type->element, q);
    } else {
        visit_vector(c, type, q);
    }
}

static void visit_interface(struct tp_spv_translator *t, SpvStorageClass storage,
                            struct tp_captured_word *captured)
{
    const uint32_t *w = t->entry_point;
    size_t name_words = strlen((const char *)&w[3]) / 4 + 1;
    for (size_t i = 3 + name_words; i < tp_spv_length(w); i++) {
        struct tp_spv_value *pointer = t->ids[w[i]].value;
        if (!pointer || !pointer->place.variable ||
            pointer->type->storage_class != (uint32_t)storage)
            continue;
        if (pointer->place.variable->length > MAX_CAPTURED_WORDS)
            tp_ir_fail(t->p, "an input or output has over %d scalars", MAX_CAPTURED_WORDS);

        struct cursor c = {.t = t, .variable = pointer->place.variable, .captured = captured};
        if (storage == SpvStorageClassInput)
            pointer->place.inputs = c.inputs =
                tp_ir_alloc(t->p, c.variable->length, sizeof(*c.inputs));
        struct qualifiers q = {.builtin = NOT_BUILT_IN,
                               .interpolation = TP_INTERPOLATE_PERSPECTIVE};
        qualify(&c, w[i], TP_SPV_NO_MEMBER, &q);
        pointer->place.is_helper_invocation = q.builtin == SpvBuiltInHelperInvocation;
        visit(&c, pointer->type->element, q);
    }
}

void tp_spv_read_inputs(struct tp_spv_translator *t)
{
    visit_interface(t, SpvStorageClassInput, NULL);
}

void tp_spv_write_outputs(struct tp_spv_translator *t, bool is_last)
{
    struct tp_captured_word *captured =
        is_last ? tp_ir_alloc(t->p, MAX_CAPTURED_WORDS, sizeof(*captured)) : NULL;
    t->info->capture.words = captured;
    visit_interface(t, SpvStorageClassOutput, captured);
}

static tp_ir_ref sample_offset(struct tp_ir_program *p, tp_ir_ref sample, uint32_t axis)
{
    tp_ir_ref count = tp_ir_system(p, TP_SYSTEM_SAMPLE_COUNT, 0);
    tp_ir_ref positions = tp_ir_u32(p, tp_sample_positions(1));
    for (uint32_t samples = 2; samples <= TP_MAX_SAMPLES; samples *= 2)
        positions = tp_ir_select(p, tp_ir_op2n(p, TP_IR_IEQ, count, samples),
                                 tp_ir_u32(p, tp_sample_positions(samples)), positions);
    sample = tp_ir_op2(p, TP_IR_UMIN, sample, tp_ir_op2n(p, TP_IR_ISUB, count, 1));
    tp_ir_ref shift = tp_ir_op2n(p, TP_IR_IADD, tp_ir_op2n(p, TP_IR_IMUL, sample, 8), 4 * axis);
    tp_ir_ref sixteenths = tp_ir_op2n(p, TP_IR_AND, tp_ir_op2(p, TP_IR_LSHR, positions, shift), 15);
    tp_ir_ref position = tp_ir_convert(p, TP_IR_S2F, TP_IR_F32, sixteenths);
    return tp_ir_op2n(p, TP_IR_FMUL, tp_ir_op2n(p, TP_IR_FSUB, position, 8), 1.0 / 16);
}

static tp_ir_ref interpolate(struct tp_spv_translator *t, const uint32_t *w, struct tp_ir_io io)
{
    struct tp_ir_program *p = t->p;
    if (w[4] == GLSLstd450InterpolateAtCentroid || io.interpolation == TP_INTERPOLATE_FLAT) {
        io.centroid = true;
        return input(p, TP_IR_F32, io);
    }
    tp_ir_ref offsets[2];
    for (uint32_t axis = 0; axis < 2; axis++) {
        tp_ir_ref operand = tp_spv_part(t, w[6], axis);
        offsets[axis] = w[4] == GLSLstd450InterpolateAtSample
                            ? sample_offset(p, operand, axis)
                            : tp_ir_convert(p, TP_IR_FRESIZE, TP_IR_F32, operand);
    }
    tp_ir_ref value = tp_ir_append(p, TP_IR_INTERPOLATE, TP_IR_F32, 2, offsets);
    value->io = io;
    return value;
}

bool tp_spv_glsl_interpolation(struct tp_spv_translator *t, const uint32_t *w)
{
    if (w[4] < GLSLstd450InterpolateAtCentroid || w[4] > GLSLstd450InterpolateAtOffset)
        return false;
    const struct tp_spv_value *pointer = tp_spv_value(t, w[5]);
    if (!pointer->place.inputs)
        tp_ir_fail(t->p, "%%%u is interpolated, but is not an input", w[5]);

    struct tp_spv_value *result = tp_spv_result(t, w);
    for (uint32_t i = 0; i < result->type->part_count; i++) {
        /* The index may be dynamic, so choose among all the parts that it could name. */
        tp_ir_ref index = tp_ir_op2n(t->p, TP_IR_IADD, pointer->parts[TP_POINTER_OFFSET], i);
        tp_ir_ref value = tp_ir_const(t->p, TP_IR_F32, 0);
        for (uint32_t part = 0; part < pointer->place.variable->length; part++)
            value = tp_ir_select(t->p, tp_ir_op2n(t->p, TP_IR_IEQ, index, part),
                                 interpolate(t, w, pointer->place.inputs[part]), value);
        result->parts[i] = tp_ir_convert(t->p, TP_IR_FRESIZE, result->type->scalar, value);
    }
    return true;
}

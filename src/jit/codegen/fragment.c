/* The function that takes packets of quads from coverage to the tile. */
#include "jit/codegen/fragment.h"

static LLVMValueRef frag_coord(struct tp_fragment *f, uint32_t index)
{
    struct tp_builder *b = &f->e.b;
    if (index >= 2)
        return tp_evaluate_plane(f, index == 2 ? TP_PLANE_Z : TP_PLANE_INVERSE_W, f->offset);
    return tp_add(b, tp_cast(b, LLVMSIToFP, index ? f->y : f->x, b->f32),
                  tp_add(b, f->offset[index], tp_f32(b, 0.5)));
}

static LLVMValueRef system_value(struct tp_emitter *e, enum tp_ir_system kind, uint32_t index)
{
    struct tp_fragment *f = (struct tp_fragment *)e;
    switch (kind) {
    case TP_SYSTEM_PIXEL:
        return index ? f->y : f->x;
    case TP_SYSTEM_FRAG_COORD:
        return frag_coord(f, index);
    case TP_SYSTEM_POINT_COORD:
        return tp_barycentric(f, index, true, f->offset);
    case TP_SYSTEM_BACK_FACING:
        return tp_primitive_word(f, e->b.i32, offsetof(struct tp_primitive, back_facing));
    case TP_SYSTEM_PRIMITIVE_ID:
        return tp_primitive_word(f, e->b.i32, offsetof(struct tp_primitive, id));
    case TP_SYSTEM_LAYER:
        return TP_FRAGMENT_FIELD(f, i32, layer);
    case TP_SYSTEM_TILE_LAYER:
        return TP_FRAGMENT_FIELD(f, i32, tile_layer);
    case TP_SYSTEM_SAMPLE_ID:
        return f->samples[0].index;
    case TP_SYSTEM_SAMPLE_COUNT:
        return tp_i32(&e->b, f->key->sample_count);
    case TP_SYSTEM_SAMPLE_MASK:
        return f->sample_mask_in;
    default:
        return NULL;
    }
}

static LLVMValueRef tile_field(struct tp_fragment *f, LLVMTypeRef type, size_t offset_B)
{
    return tp_field(&f->e.b, type, TP_FRAGMENT_FIELD(f, ptr, context.tile), offset_B);
}

static void read_own_pixel(struct tp_emitter *e, const struct tp_image_key *key,
                           const struct tp_image_access *access, LLVMValueRef color[4])
{
    struct tp_fragment *f = (struct tp_fragment *)e;
    struct tp_builder *b = &e->b;
    LLVMValueRef sample = access->args[TP_ARG_SAMPLE];
    LLVMValueRef plane = tp_offset(b, tile_field(f, b->ptr, offsetof(struct tp_tile_view, planes)),
                                   tp_i32(b, key->plane * (int64_t)sizeof(struct tp_tile_plane)));
    LLVMValueRef sample_count =
        tp_field(b, b->i32, plane, offsetof(struct tp_tile_plane, sample_count));
    LLVMValueRef slice = tp_mul(b, TP_FRAGMENT_FIELD(f, i32, tile_layer), sample_count);
    if (sample)
        slice = tp_add(b, slice, tp_and(b, sample, tp_sub(b, sample_count, tp_i32(b, 1))));
    tp_observe_tile(access->probe,
                    &(struct tp_tile_access){access->image, key->plane, f->x, f->y, slice,
                                             access->mask, tp_bool(b, true), false});

    struct tp_target_texels target = {
        tp_format_get(key->plane_format),
        tp_field(b, b->ptr, plane, offsetof(struct tp_tile_plane, texels)), slice};
    LLVMValueRef words[4];
    tp_load_quads(f, target, words);
    tp_unpack_texel(b, target.format, words, color);
}

static LLVMValueRef lanes_in_tile(struct tp_fragment *f)
{
    struct tp_builder *b = &f->e.b;
    LLVMValueRef inside = tp_bool(b, true);
    for (uint32_t side = 0; side < 4; side++) { /* x0, y0, x1, y1 */
        LLVMValueRef edge =
            tile_field(f, b->i32, offsetof(struct tp_tile_view, writable) + side * sizeof(int32_t));
        inside =
            tp_and(b, inside,
                   tp_icmp(b, side < 2 ? LLVMIntSGE : LLVMIntSLT, side % 2 ? f->y : f->x, edge));
    }
    return inside;
}

static LLVMValueRef any_sample_covered(struct tp_fragment *f)
{
    LLVMValueRef covered = f->samples[0].covered;
    for (uint32_t i = 1; i < f->sample_count; i++)
        covered = tp_or(&f->e.b, covered, f->samples[i].covered);
    return covered;
}

static LLVMValueRef whole_quads(struct tp_builder *b, LLVMValueRef mask)
{
    LLVMValueRef bits = tp_mask_to_bits(b, mask);
    bits = tp_or(b, bits, tp_lshr(b, bits, 1));
    bits = tp_or(b, bits, tp_lshr(b, bits, 2));
    return tp_bits_to_mask(b, tp_mul(b, tp_and(b, bits, tp_i64(b, 0x11111111)), tp_i64(b, 15)));
}

/* The centre of a pixel that is wholly covered, otherwise its first covered sample. */
static void find_centroid(struct tp_fragment *f)
{
    struct tp_builder *b = &f->e.b;
    LLVMValueRef all = tp_bool(b, true);
    for (uint32_t i = 0; i < f->sample_count; i++)
        all = tp_and(b, all, f->samples[i].covered);

    f->centroid_offset[0] = f->offset[0];
    f->centroid_offset[1] = f->offset[1];
    for (uint32_t i = f->sample_count; f->sample_count > 1 && i-- > 0;) {
        LLVMValueRef offset[2];
        tp_sample_offset(f, f->samples[i].index, offset);
        for (uint32_t axis = 0; axis < 2; axis++)
            f->centroid_offset[axis] =
                tp_select(b, tp_and(b, f->samples[i].covered, tp_not(b, all)), offset[axis],
                          f->centroid_offset[axis]);
    }
}

/* `coverage` points to the packet's; `only_sample` is NULL unless shading is per sample. */
static void begin_samples(struct tp_fragment *f, LLVMValueRef coverage, LLVMValueRef first_lane,
                          LLVMValueRef only_sample)
{
    struct tp_builder *b = &f->e.b;
    f->sample_count = only_sample ? 1 : f->key->sample_count;
    f->sample_mask_in = tp_i32(b, 0);
    for (uint32_t i = 0; i < f->sample_count; i++) {
        struct tp_sample *sample = &f->samples[i];
        sample->index = only_sample ? only_sample : tp_i32(b, i);
        LLVMValueRef masks = tp_offset(b, coverage, tp_shl(b, sample->index, 1));
        LLVMValueRef bits = tp_resize(b, tp_field(b, b->i16, masks, 0), b->i32);
        if (f->quad_count > 4)
            bits = tp_or(
                b, bits,
                tp_shl(b,
                       tp_resize(b, tp_field(b, b->i16, masks, sizeof(struct tp_packet)), b->i32),
                       16));
        sample->covered = tp_bits_to_mask(b, tp_binary(b, LLVMLShr, bits, first_lane));
        LLVMValueRef bit = tp_binary(b, LLVMShl, tp_i32(b, 1), sample->index);
        f->sample_mask_in =
            tp_select(b, sample->covered, tp_or(b, f->sample_mask_in, bit), f->sample_mask_in);
    }
    if (f->key->shader_resolve) {
        f->samples[0].covered = any_sample_covered(f);
        f->sample_count = 1;
    }

    f->offset[0] = f->offset[1] = tp_f32(b, 0);
    if (only_sample)
        tp_sample_offset(f, only_sample, f->offset);
    find_centroid(f);
    for (uint32_t i = 0; i < f->sample_count; i++) {
        LLVMValueRef offset[2];
        tp_sample_offset(f, f->samples[i].index, offset);
        f->samples[i].depth = tp_evaluate_plane(f, TP_PLANE_Z, offset);
    }
}

static void run_tests(struct tp_fragment *f)
{
    struct tp_builder *b = &f->e.b;
    LLVMValueRef counter =
        tp_offset(b, f->e.job, tp_i32(b, offsetof(struct tp_fragment_job, samples_passed)));
    for (struct tp_sample *sample = f->samples; sample < f->samples + f->sample_count; sample++) {
        tp_test_and_write_depth_stencil(f, sample);
        if (!f->key->counts_samples)
            continue;
        LLVMValueRef counted =
            f->e.in_tile ? tp_and(b, sample->covered, f->e.in_tile) : sample->covered;
        LLVMValueRef count = tp_intrinsic1(b, "llvm.ctpop", tp_mask_to_bits(b, counted));
        tp_store(b, tp_add(b, tp_load(b, b->i64, counter), count), counter);
    }
}

/* Discards, the sample mask, alpha to coverage, and the depth that the shader wrote. */
static void apply_shader_results(struct tp_fragment *f)
{
    struct tp_emitter *e = &f->e;
    struct tp_builder *b = &e->b;
    LLVMValueRef live = tp_load(b, tp_vector_type(b, b->i1), e->live);
    LLVMValueRef mask = tp_emit_output(e, TP_SLOT_SAMPLE_MASK, 0, tp_i32(b, -1));
    LLVMValueRef alpha = tp_emit_output(e, 0, 3, tp_f32(b, 1));

    for (struct tp_sample *sample = f->samples; sample < f->samples + f->sample_count; sample++) {
        LLVMValueRef kept =
            tp_and(b, live, tp_resize(b, tp_binary(b, LLVMLShr, mask, sample->index), b->i1));
        if (f->key->alpha_to_coverage) {
            LLVMValueRef rank =
                tp_add(b, tp_cast(b, LLVMSIToFP, sample->index, b->f32), tp_f32(b, 0.5));
            kept = tp_and(
                b, kept,
                tp_fcmp(b, LLVMRealOGT, tp_mul(b, alpha, tp_f32(b, f->key->sample_count)), rank));
        }
        sample->covered = tp_and(b, sample->covered, kept);
        sample->depth = tp_emit_output(e, TP_SLOT_DEPTH, 0, sample->depth);
    }
}

static bool has_output(const struct tp_program *program, uint32_t slot)
{
    return program->info.output_slots >> slot & 1;
}

static void shade(struct tp_fragment *f)
{
    struct tp_emitter *e = &f->e;
    struct tp_builder *b = &e->b;
    const struct tp_program *program = e->program;
    const struct tp_fragment_key *key = f->key;

    /* Testing early must not show: not in what the shader writes, nor in what it reads back. */
    bool may_reject_early = !program->info.writes_memory && !has_output(program, TP_SLOT_DEPTH);
    bool changes_coverage = program->info.changes_coverage || key->alpha_to_coverage;
    bool sees_writes = program->info.reads_tile && (key->depth_write || key->stencil_test);
    bool tests_early = program->modes.early_fragment_tests ||
                       (may_reject_early && !changes_coverage && !sees_writes);
    if (tests_early)
        run_tests(f);
    for (uint32_t i = 0;
         i < f->sample_count && !tests_early && may_reject_early && !key->stencil_test; i++)
        tp_test_depth(f, &f->samples[i]);

    LLVMValueRef live = any_sample_covered(f);
    struct tp_branch some = tp_if(b, tp_any(b, live));
    tp_store(b, live, e->live);
    tp_emit_program(e, program->needs_quads ? whole_quads(b, live) : live);
    apply_shader_results(f);
    if (!tests_early)
        run_tests(f);

    for (uint32_t attachment = 0; attachment < TP_MAX_COLOR_ATTACHMENTS; attachment++) {
        for (uint32_t i = 0; i < f->sample_count && key->color_formats[attachment]; i++)
            tp_write_color(f, attachment, &f->samples[i]);
    }
    tp_end_if(b, &some);
}

static LLVMValueRef packet_array(struct tp_builder *b, LLVMValueRef packet, size_t member_B,
                                 LLVMValueRef first_quad, size_t element_B)
{
    return tp_offset(b, packet,
                     tp_add(b, tp_mul(b, first_quad, tp_i32(b, (int64_t)element_B)),
                            tp_i32(b, (int64_t)member_B)));
}

/* A quad's element of an array in its packet. */
static LLVMValueRef quad_field(struct tp_builder *b, LLVMTypeRef type, LLVMValueRef array,
                               uint32_t quad, size_t element_B)
{
    return tp_field(b, type, array, quad / 4 * sizeof(struct tp_packet) + quad % 4 * element_B);
}

/* Each lane's x or y, from those of the quads. */
static LLVMValueRef lane_coordinates(struct tp_fragment *f, LLVMValueRef corners, uint32_t axis)
{
    struct tp_builder *b = &f->e.b;
    int32_t quads[TP_MAX_LANES];
    int32_t steps[TP_MAX_LANES];
    for (uint32_t lane = 0; lane < b->lanes; lane++) {
        quads[lane] = (int32_t)lane / 4;
        steps[lane] = (int32_t)(lane >> axis & 1);
    }
    LLVMTypeRef type = LLVMVectorType(b->i32, TP_MIN(f->quad_count, 4u));
    LLVMValueRef second =
        f->quad_count > 4
            ? tp_load(b, type, tp_offset(b, corners, tp_i32(b, sizeof(struct tp_packet))))
            : NULL;
    return tp_add(b, tp_shuffle(b, tp_load(b, type, corners), second, quads, b->lanes),
                  tp_lane_constants(b, steps));
}

static void shade_quads(struct tp_fragment *f, LLVMValueRef packet, LLVMValueRef first_quad)
{
    struct tp_builder *b = &f->e.b;
    LLVMValueRef primitives =
        packet_array(b, packet, offsetof(struct tp_packet, primitives), first_quad, sizeof(void *));
    LLVMValueRef texels =
        packet_array(b, packet, offsetof(struct tp_packet, texels), first_quad, sizeof(uint32_t));
    LLVMValueRef x = lane_coordinates(
        f, packet_array(b, packet, offsetof(struct tp_packet, x), first_quad, sizeof(int32_t)), 0);
    f->y = lane_coordinates(
        f, packet_array(b, packet, offsetof(struct tp_packet, y), first_quad, sizeof(int32_t)), 1);
    for (uint32_t quad = 0; quad < f->quad_count; quad++)
        f->primitives[quad] = quad_field(b, b->ptr, primitives, quad, sizeof(void *));
    LLVMValueRef run = f->quad_count > 4
                           ? tp_i32(b, 0)
                           : tp_field(b, b->i32, packet, offsetof(struct tp_packet, run));
    f->is_block = tp_icmp(b, LLVMIntNE, run, tp_i32(b, 0));

    LLVMBasicBlockRef after_setup = tp_new_block(b);
    f->setup_end = LLVMBuildBr(b->ir, after_setup);
    tp_position(b, after_setup);

    struct tp_loop block = tp_for(b, tp_intrinsic2(b, "llvm.umax", run, tp_i32(b, 1)));
    f->x = tp_add(b, x, tp_shl(b, block.index, 2));
    for (uint32_t quad = 0; quad < f->quad_count; quad++)
        f->texels[quad] = tp_add(b, quad_field(b, b->i32, texels, quad, sizeof(uint32_t)),
                                 tp_shl(b, block.index, 4));
    f->e.in_tile = f->key->has_apron ? lanes_in_tile(f) : NULL;

    bool per_sample = (f->key->sample_shading || f->e.program->modes.per_sample) &&
                      f->key->sample_count > 1 && !f->key->shader_resolve;
    struct tp_loop sample =
        per_sample ? tp_for(b, tp_i32(b, f->key->sample_count)) : (struct tp_loop){0};
    begin_samples(f, tp_offset(b, packet, tp_i32(b, offsetof(struct tp_packet, coverage))),
                  tp_shl(b, first_quad, 2), sample.index);
    shade(f);
    if (per_sample)
        tp_end_for(b, &sample, 1);
    tp_end_for(b, &block, 1);
}

bool tp_generate_fragment(const struct tp_variant_request *request, struct tp_variant_code *result)
{
    static const struct tp_stage stage = {
        .system = system_value, .input = tp_interpolate, .read_own_pixel = read_own_pixel};
    struct tp_fragment f = {.e.stage = &stage, .key = request->key};
    struct tp_builder *b = &f.e.b;
    if (!tp_emitter_begin(&f.e, request, "fragment",
                          tp_program_lanes(request->program, request->jit)))
        return false;
    f.quad_count = b->lanes / 4;
    b->lanes_are_quads = true;
    f.e.live = tp_alloca(b, tp_vector_type(b, b->i1));

    struct tp_loop packets = tp_for(b, TP_FRAGMENT_FIELD(&f, i32, packet_count));
    LLVMValueRef packet = tp_offset(b, TP_FRAGMENT_FIELD(&f, ptr, packets),
                                    tp_mul(b, packets.index, tp_i32(b, sizeof(struct tp_packet))));
    if (f.quad_count >= 4) {
        shade_quads(&f, packet, tp_i32(b, 0));
    } else {
        struct tp_loop quads = tp_for(b, tp_i32(b, 4));
        shade_quads(&f, packet, quads.index);
        tp_end_for(b, &quads, f.quad_count);
    }
    tp_end_for(b, &packets, f.quad_count > 4 ? 2 : 1);
    return tp_emitter_finish(&f.e, result);
}

/* Tests and leaves the marks of a shader's accesses on chip, a vector at a time. Sets of lanes are
 * the bits of an i64 here. */
#include "jit/image/observe.h"
#include "jit/image/view.h"

#define TILE_FIELD(probe, type, member) \
    tp_field((probe).b, (probe).b->type, tile_of(probe), offsetof(struct tp_tile_view, member))

enum {
    BLOCK_MARKS = 16
};

enum operand {
    DESCRIPTOR,
    PLANE,
    X,
    Y,
    SLICE,
    OFFSETS, /* of the write marks in the plane's; zero outside */
    LANES,
    LANES_INSIDE,
    OPERAND_COUNT,
};

/* One access, inside the function that looks at it. */
struct visit {
    struct tp_probe probe;
    LLVMValueRef operands[OPERAND_COUNT];
    LLVMValueRef plane_bit;
    LLVMValueRef lanes, inside, own;
    struct tp_texel_addresses marks, read_marks;
};

static LLVMValueRef tile_of(struct tp_probe probe)
{
    return tp_field(probe.b, probe.b->ptr, probe.context, offsetof(struct tp_shader_context, tile));
}

static LLVMValueRef lanes_where(struct tp_builder *b, LLVMIntPredicate how, LLVMValueRef x,
                                LLVMValueRef y)
{
    return tp_mask_to_bits(b, tp_icmp(b, how, x, y));
}

static LLVMValueRef without(struct tp_builder *b, LLVMValueRef lanes, LLVMValueRef others)
{
    return tp_and(b, lanes, tp_not(b, others));
}

static LLVMValueRef only_if(struct tp_builder *b, LLVMValueRef flag, LLVMValueRef lanes)
{
    return tp_select(b, tp_is_set(b, flag), lanes, tp_i64(b, 0));
}

static LLVMValueRef lanes_of_kind(struct tp_builder *b, LLVMValueRef marks, enum tp_stamp_kind kind)
{
    return lanes_where(b, LLVMIntEQ, tp_and(b, marks, tp_i32(b, TP_STAMP_KINDS - 1)),
                       tp_i32(b, kind));
}

static void find_marks(struct visit *v)
{
    struct tp_builder *b = v->probe.b;
    LLVMValueRef half_B = tp_shl(b, TILE_FIELD(v->probe, i32, slice_texels), 2);
    LLVMValueRef slice_B = tp_shl(b, half_B, 1);
    LLVMValueRef first_slice =
        tp_mul(b, v->operands[PLANE],
               tp_mul(b, TILE_FIELD(v->probe, i32, layer_count), tp_i32(b, TP_MAX_SAMPLES)));
    LLVMValueRef base =
        tp_offset(b, TILE_FIELD(v->probe, ptr, marks),
                  tp_mul(b, tp_resize(b, first_slice, b->i64), tp_resize(b, slice_B, b->i64)));
    LLVMValueRef offsets_B = v->operands[OFFSETS];
    v->marks = (struct tp_texel_addresses){base, offsets_B, sizeof(uint32_t)};
    v->read_marks = v->marks;
    v->read_marks.base = tp_offset(b, base, half_B);
}

static struct visit begin_visit(struct tp_probe probe)
{
    struct tp_builder *b = probe.b;
    struct visit v = {.probe = probe};
    for (uint32_t i = 0; i < OPERAND_COUNT; i++)
        v.operands[i] = tp_parameter(b, TP_FIRST_PROBE_OPERAND + i);
    v.plane_bit = tp_binary(b, LLVMShl, tp_i32(b, 1), tp_and(b, v.operands[PLANE], tp_i32(b, 31)));
    v.lanes = tp_and(b, v.operands[LANES], TP_PROBE_GET(probe, i64, counted_lanes));
    v.inside = tp_and(b, v.lanes, v.operands[LANES_INSIDE]);
    find_marks(&v);

    LLVMTypeRef vector = tp_vector_type(b, b->i32);
    struct tp_branch branch = tp_if(b, tp_is_set(b, TP_OBSERVER_FIELD(probe, i8, has_own_pixels)));
    LLVMValueRef own_x = tp_probe_get(probe, vector, offsetof(struct tp_access, own_x));
    LLVMValueRef own_y = tp_probe_get(probe, vector, offsetof(struct tp_access, own_y));
    v.own = tp_and(b, lanes_where(b, LLVMIntEQ, v.operands[X], own_x),
                   lanes_where(b, LLVMIntEQ, v.operands[Y], own_y));
    tp_end_if(b, &branch);
    v.own = tp_merge(b, &branch, v.own, tp_i64(b, 0));
    return v;
}

/* The lanes, if the access is to one of these planes. */
static LLVMValueRef in_planes(const struct visit *v, LLVMValueRef planes, LLVMValueRef lanes)
{
    return only_if(v->probe.b, tp_and(v->probe.b, planes, v->plane_bit), lanes);
}

/* Where invocations access their own pixels, a fragment shader has whole quads, and a tile's
 * dispatch has whole blocks in rows. */
static uint32_t run_length(const struct tp_builder *b)
{
    return b->lanes_are_quads ? 4 : TP_MIN(b->lanes, 16u);
}

struct picking {
    LLVMValueRef marks;
    LLVMValueRef has_missed;
};

/* Picks the marks of each 16 lanes out of the blocks that the `scouts` among them are in. */
static struct picking pick_from_blocks(struct tp_builder *b, struct tp_texel_addresses from,
                                       uint32_t scouts)
{
    struct tp_builder narrow = *b, *n = &narrow;
    narrow.lanes = BLOCK_MARKS;
    LLVMValueRef parts[TP_MAX_LANES / BLOCK_MARKS], missed = tp_bool(b, false);
    for (uint32_t i = 0; i < b->lanes / BLOCK_MARKS; i++) {
        LLVMValueRef offsets_B = tp_slice(b, from.offsets_B, i * BLOCK_MARKS, BLOCK_MARKS);
        LLVMValueRef blocks_B =
            tp_and(n, offsets_B, tp_i32(b, -BLOCK_MARKS * (int64_t)sizeof(uint32_t)));
        LLVMValueRef indices = tp_lshr(n, offsets_B, 2), is_left = tp_bool(b, true);
        /* Through the stack, a lane is loaded and broadcast at no cost. */
        LLVMValueRef spill = tp_alloca(b, LLVMTypeOf(blocks_B));
        LLVMSetVolatile(LLVMBuildStore(b->ir, blocks_B, spill), true);
        parts[i] = NULL;
        TP_FOR_EACH_BIT (lane, scouts) {
            LLVMValueRef block_B =
                tp_load(b, b->i32, tp_offset(b, spill, tp_i32(b, 4 * (int64_t)lane)));
            LLVMSetVolatile(block_B, true);
            LLVMValueRef operands[] = {
                tp_load(b, LLVMTypeOf(indices), tp_offset(b, from.base, block_B)), indices};
            LLVMValueRef marks =
                tp_intrinsic(n, "llvm.x86.avx512.permvar.si.512", NULL, 0, operands, 2);
            parts[i] = parts[i] ? tp_select(n, is_left, marks, parts[i]) : marks;
            is_left = tp_and(n, is_left, tp_icmp(n, LLVMIntNE, blocks_B, block_B));
        }
        missed = tp_or(n, missed, is_left);
    }
    return (struct picking){tp_concat(b, parts, b->lanes / BLOCK_MARKS), tp_any(n, missed)};
}

/* Tries each set of scouts in turn, up to a zero, and then gathers. */
static LLVMValueRef pick_or_gather(struct tp_builder *b, struct tp_texel_addresses from,
                                   const uint32_t *scouts)
{
    LLVMValueRef marks;
    if (!*scouts) {
        tp_load_words(b, from, &marks);
        return marks;
    }
    struct picking picking = pick_from_blocks(b, from, *scouts);
    struct tp_branch branch = tp_if(b, picking.has_missed);
    marks = pick_or_gather(b, from, scouts + 1);
    tp_end_if(b, &branch);
    return tp_merge(b, &branch, marks, picking.marks);
}

static LLVMValueRef load_marks(struct tp_builder *b, struct tp_texel_addresses from)
{
    /* The taps of a filter lie across a few blocks, which load faster than a gather. These lanes
     * touch all the blocks of four quads; or of 4x4 pixels, and then of 8x2 or 16x1. */
    static const uint32_t in_quads[] = {0x8421, 0}, in_rows[] = {0x9009, 0x9191, 0};
    if (b->x86_vector_bits == 512 && b->lanes >= BLOCK_MARKS)
        return pick_or_gather(b, from, b->lanes_are_quads ? in_quads : in_rows);
    LLVMValueRef marks;
    tp_load_runs(b, from, run_length(b), !b->lanes_are_quads, &marks);
    return marks;
}

/* Each tap of a filter reaches only a few texels that it has not read yet. */
static void leave_few_marks(struct tp_builder *b, struct tp_texel_addresses to, LLVMValueRef mark,
                            LLVMValueRef lanes)
{
    struct tp_branch branch = tp_if(b, tp_is_set(b, lanes));
    LLVMValueRef offsets = tp_alloca(b, LLVMTypeOf(to.offsets_B)), rest = tp_alloca(b, b->i64);
    tp_store(b, to.offsets_B, offsets);
    tp_store(b, lanes, rest);
    struct tp_loop loop = tp_for(b, tp_resize(b, tp_intrinsic1(b, "llvm.ctpop", lanes), b->i32));
    LLVMValueRef bits = tp_load(b, b->i64, rest);
    LLVMValueRef lane =
        tp_intrinsic(b, "llvm.cttz", &b->i64, 1, (LLVMValueRef[]){bits, tp_bool(b, true)}, 2);
    tp_store(b, mark,
             tp_offset(b, to.base, tp_load(b, b->i32, tp_offset(b, offsets, tp_shl(b, lane, 2)))));
    tp_store(b, tp_and(b, bits, tp_sub(b, bits, tp_i64(b, 1))), rest);
    tp_end_for(b, &loop, 1);
    tp_end_if(b, &branch);
}

static void leave_marks(struct tp_builder *b, struct tp_texel_addresses to, LLVMValueRef mark,
                        LLVMValueRef lanes)
{
    struct tp_branch branch = tp_if(b, tp_is_set(b, lanes));
    tp_store_runs(b, to, run_length(b), !b->lanes_are_quads, &mark, tp_bits_to_mask(b, lanes));
    tp_end_if(b, &branch);
}

struct suspects {
    LLVMValueRef lanes, marks;
};

static LLVMValueRef unsafe_lanes(struct tp_probe probe, LLVMValueRef lanes, LLVMValueRef marks)
{
    LLVMValueRef from = TP_OBSERVER_FIELD(probe, i32, unsafe_from);
    return tp_and(probe.b, lanes, lanes_where(probe.b, LLVMIntUGE, marks, from));
}

static struct suspects test_write_marks(const struct visit *v, LLVMValueRef lanes)
{
    struct tp_probe probe = v->probe;
    struct tp_builder *b = probe.b;
    struct tp_branch is_tested = tp_if(b, tp_is_set(b, lanes));
    LLVMValueRef marks = load_marks(b, v->marks);
    lanes = unsafe_lanes(probe, lanes, marks);

    struct tp_branch has_suspects = tp_if(b, tp_is_set(b, lanes));
    LLVMValueRef in_order = only_if(b, TP_OBSERVER_FIELD(probe, i8, is_coherent),
                                    tp_and(b, v->own, lanes_of_kind(b, marks, TP_STAMP_ORDERED)));
    LLVMValueRef replaced = tp_select(b, tp_probe_has_flag(probe, TP_ACCESS_READS), tp_i64(b, 0),
                                      lanes_of_kind(b, marks, TP_STAMP_UNDEFINED));
    lanes = tp_count_repeats(probe, TP_REPEAT_CONTENTS, marks,
                             without(b, lanes, tp_or(b, in_order, replaced)));
    tp_end_if(b, &has_suspects);
    lanes = tp_merge(b, &has_suspects, lanes, tp_i64(b, 0));

    tp_end_if(b, &is_tested);
    lanes = tp_merge(b, &is_tested, lanes, tp_i64(b, 0));
    return (struct suspects){lanes, tp_merge(b, &is_tested, marks, tp_i32(b, 0))};
}

/* For a write. The command's own reads are no matter. */
static struct suspects test_read_marks(const struct visit *v, LLVMValueRef lanes)
{
    struct tp_probe probe = v->probe;
    struct tp_builder *b = probe.b;
    struct tp_branch is_tested = tp_if(b, tp_is_set(b, lanes));
    LLVMValueRef marks = load_marks(b, v->read_marks);
    lanes = unsafe_lanes(probe, lanes, marks);
    lanes =
        tp_and(b, lanes, lanes_where(b, LLVMIntULT, marks, TP_OBSERVER_FIELD(probe, i32, stamp)));
    tp_end_if(b, &is_tested);
    lanes = tp_merge(b, &is_tested, lanes, tp_i64(b, 0));
    return (struct suspects){lanes, tp_merge(b, &is_tested, marks, tp_i32(b, 0))};
}

static void tell_if_notable(const struct visit *v, struct suspects written, struct suspects read)
{
    struct tp_probe probe = v->probe;
    struct tp_builder *b = probe.b;
    LLVMValueRef strays =
        tp_count_repeats(probe, TP_REPEAT_OUTSIDE, NULL, without(b, v->lanes, v->inside));
    LLVMValueRef suspects = tp_or(b, written.lanes, read.lanes);
    LLVMValueRef is_new =
        tp_and(b, tp_is_unvetted(probe, v->operands[DESCRIPTOR]), tp_is_set(b, v->lanes));
    struct tp_branch branch = tp_if(b, tp_or(b, is_new, tp_is_set(b, tp_or(b, strays, suspects))));
    TP_PROBE_SET(probe, view, v->operands[DESCRIPTOR]);
    TP_PROBE_SET(probe, plane, v->operands[PLANE]);
    TP_PROBE_SET(probe, x, v->operands[X]);
    TP_PROBE_SET(probe, y, v->operands[Y]);
    TP_PROBE_SET(probe, slices, v->operands[SLICE]);
    TP_PROBE_SET(probe, stray_lanes, strays);
    TP_PROBE_SET(probe, suspect_lanes, suspects);
    TP_PROBE_SET(probe, own_lanes, v->own);
    TP_PROBE_SET(probe, marks,
                 tp_select(b, tp_bits_to_mask(b, written.lanes), written.marks, tp_i32(b, 0)));
    TP_PROBE_SET(probe, read_marks,
                 tp_select(b, tp_bits_to_mask(b, read.lanes), read.marks, tp_i32(b, 0)));
    tp_probe_tell(probe, TP_EVENT_TILE, tp_bits_to_mask(b, v->lanes));
    tp_end_if(b, &branch);
}

static LLVMValueRef tested_planes(struct tp_probe probe)
{
    return tp_or(probe.b, TP_OBSERVER_FIELD(probe, i32, written_planes),
                 TILE_FIELD(probe, i32, watched_planes));
}

static void emit_read(struct tp_probe probe)
{
    struct tp_builder *b = probe.b;
    const struct visit v = begin_visit(probe);
    LLVMValueRef stamp =
        tp_add(b, TP_OBSERVER_FIELD(probe, i32, stamp), tp_i32(b, TP_STAMP_SHADER));

    /* A fragment reads its own pixel before it, or any later one, writes there. */
    LLVMValueRef noted =
        in_planes(&v, TP_OBSERVER_FIELD(probe, i32, marks_reads), without(b, v.inside, v.own));
    struct tp_branch branch = tp_if(b, tp_is_set(b, noted));
    LLVMValueRef seen =
        tp_and(b, noted, lanes_where(b, LLVMIntEQ, load_marks(b, v.read_marks), stamp));
    tp_end_if(b, &branch);
    seen = tp_merge(b, &branch, seen, tp_i64(b, 0));

    /* A filter reads each texel many times. While the command is faultless, once is enough. */
    LLVMValueRef has_findings = tp_load(
        b, b->i8,
        tp_offset(b, tp_observer_of(probe), tp_i32(b, offsetof(struct tp_observer, has_findings))));
    LLVMSetOrdering(has_findings, LLVMAtomicOrderingAcquire);
    LLVMValueRef untested =
        tp_select(b, tp_is_set(b, has_findings), v.inside, without(b, v.inside, seen));
    tell_if_notable(&v, test_write_marks(&v, in_planes(&v, tested_planes(probe), untested)),
                    (struct suspects){tp_i64(b, 0), tp_i32(b, 0)});
    leave_few_marks(b, v.read_marks, stamp, without(b, noted, seen));
}

static void emit_write(struct tp_probe probe)
{
    struct tp_builder *b = probe.b;
    const struct visit v = begin_visit(probe);
    LLVMValueRef tested =
        tp_select(b, tp_probe_has_flag(probe, TP_ACCESS_READS), tested_planes(probe),
                  TP_OBSERVER_FIELD(probe, i32, written_planes));
    struct suspects written = test_write_marks(&v, in_planes(&v, tested, v.inside));
    tell_if_notable(
        &v, written,
        test_read_marks(&v, in_planes(&v, TP_OBSERVER_FIELD(probe, i32, read_planes), v.inside)));

    LLVMValueRef stamp = TP_OBSERVER_FIELD(probe, i32, stamp);
    LLVMValueRef kind = tp_select(b, tp_probe_has_flag(probe, TP_ACCESS_ATOMIC),
                                  tp_i32(b, TP_STAMP_ATOMIC), tp_i32(b, TP_STAMP_SHADER));
    LLVMValueRef marked = tp_or(b, TP_OBSERVER_FIELD(probe, i32, marks_writes),
                                TILE_FIELD(probe, i32, watched_planes));
    leave_marks(b, v.marks, tp_select(b, tp_is_set(b, stamp), tp_add(b, stamp, kind), stamp),
                in_planes(&v, marked, v.inside));
}

static void emit_access(struct tp_probe probe, uint32_t writes)
{
    (writes ? emit_write : emit_read)(probe);
}

void tp_observe_tile(struct tp_probe probe, const struct tp_tile_access *access)
{
    struct tp_builder *b = probe.b;
    if (!probe.record)
        return;
    LLVMValueRef planes = access->writes ? tp_or(b, TP_OBSERVER_FIELD(probe, i32, marks_writes),
                                                 TP_OBSERVER_FIELD(probe, i32, read_planes))
                                         : TP_OBSERVER_FIELD(probe, i32, marks_reads);
    LLVMValueRef is_watched =
        tp_is_set(b, tp_and(b, tp_or(b, planes, tested_planes(probe)),
                            tp_i32(b, tp_plane_bit((uint32_t)access->plane))));
    LLVMValueRef slice_B = tp_shl(b, TILE_FIELD(probe, i32, slice_texels), 3);
    LLVMValueRef offsets_B = tp_tile_offsets(b, tile_of(probe), sizeof(uint32_t), access->x,
                                             access->y, tp_mul(b, access->slice, slice_B));
    const LLVMValueRef operands[OPERAND_COUNT] = {
        [DESCRIPTOR] = access->descriptor,
        [PLANE] = tp_i32(b, access->plane),
        [X] = tp_splat(b, access->x),
        [Y] = tp_splat(b, access->y),
        [SLICE] = tp_splat(b, access->slice),
        [OFFSETS] = tp_splat(b, tp_select(b, access->is_inside, offsets_B, tp_i32(b, 0))),
        [LANES] = tp_mask_to_bits(b, tp_splat(b, access->mask)),
        [LANES_INSIDE] = tp_mask_to_bits(b, tp_splat(b, access->is_inside)),
    };
    LLVMValueRef strays = tp_is_set(b, without(b, operands[LANES], operands[LANES_INSIDE]));
    struct tp_branch branch =
        tp_if(b, tp_or(b, tp_or(b, is_watched, strays), tp_is_unvetted(probe, access->descriptor)));
    tp_probe_call(probe, "observe_tile", emit_access, access->writes, operands, OPERAND_COUNT);
    tp_end_if(b, &branch);
}

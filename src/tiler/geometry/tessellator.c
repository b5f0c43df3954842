/* Coordinates are fixed-point, so that 1 - x is exact and neighbouring patches meet without cracks.
 * An inner ring and the ring around it both run with the domain on their left, and are stitched. */
#include "tiler/geometry/tessellator.h"

#include <math.h>

enum {
    ONE = 1 << 22,
    /* Of the two short segments of a fractional level, so that no two points coincide. */
    SHORTEST = 64,
    MAX_EDGE_POINTS = TP_MAX_TESSELLATION_LEVEL + 1,
};

struct division {
    uint32_t count;
    int32_t at[MAX_EDGE_POINTS];
};

/* Each side ends with the first point of the next. */
struct ring {
    uint16_t points[4][MAX_EDGE_POINTS];
    uint32_t segments[4];
};

struct tessellator {
    struct tp_tessellation *result;
    const struct tp_primitive_modes *modes;
};

static struct division divide(float level, enum tp_spacing spacing)
{
    bool is_odd = spacing == TP_SPACING_FRACTIONAL_ODD;
    bool is_even = spacing == TP_SPACING_FRACTIONAL_EVEN;
    double clamped = fmin(fmax(level, is_even ? 2 : 1), TP_MAX_TESSELLATION_LEVEL - is_odd);
    struct division d = {.count = (uint32_t)ceil(clamped)};
    d.count += is_odd ? !(d.count % 2) : is_even && d.count % 2;

    /* The two short segments are the ones nearest the middle. */
    double step = ONE / (is_odd || is_even ? clamped : d.count);
    uint32_t half = d.count / 2;
    for (uint32_t i = 0; i < half; i++)
        d.at[i] = (int32_t)lrint(fmin(i * step, ONE / 2.0 - SHORTEST));
    d.at[half] = d.count % 2 ? (int32_t)lrint((ONE - step) / 2) : ONE / 2;
    if (half && d.count % 2 && d.at[half] < d.at[half - 1] + SHORTEST)
        d.at[half] = d.at[half - 1] + SHORTEST;
    for (uint32_t i = half + 1; i <= d.count; i++)
        d.at[i] = ONE - d.at[d.count - i];
    return d;
}

/* An inner level of one counts as a little more, unless the whole patch is one piece. */
static struct division divide_inside(float level, enum tp_spacing spacing)
{
    if (!(level > 1) && spacing == TP_SPACING_FRACTIONAL_ODD)
        return (struct division){3, {0, 0, ONE, ONE}};
    return divide(fmaxf(level, nextafterf(1, 2)), spacing);
}

static uint16_t add_point(struct tessellator *t, int32_t u, int32_t v)
{
    uint32_t index = t->result->point_count++;
    const int32_t coords[3] = {u, v, t->modes->domain == TP_DOMAIN_TRIANGLES ? ONE - u - v : 0};
    for (uint32_t i = 0; i < 3; i++)
        t->result->coords[i][index] = (float)coords[i] / ONE;
    return (uint16_t)index;
}

static void add_primitive(struct tessellator *t, uint16_t a, uint16_t b, uint16_t c)
{
    bool turns = !t->modes->clockwise && t->modes->domain != TP_DOMAIN_ISOLINES;
    uint16_t *corners = t->result->primitives[t->result->primitive_count++];
    corners[0] = a;
    corners[1] = turns ? c : b;
    corners[2] = turns ? b : c;
}

static void stitch(struct tessellator *t, const struct ring *outer, const struct ring *inner,
                   uint32_t side_count)
{
    for (uint32_t side = 0; side < side_count; side++) {
        const uint16_t *out = outer->points[side];
        const uint16_t *in = inner->points[side];
        uint32_t out_count = outer->segments[side];
        uint32_t in_count = inner->segments[side];
        /* The segment whose middle comes first goes next; the inner side lacks one at each end. */
        for (uint32_t i = 0, j = 0; i < out_count || j < in_count;) {
            if (j == in_count ||
                (i < out_count && (2 * i + 1) * (in_count + 2) <= (2 * j + 3) * out_count)) {
                add_primitive(t, out[i], out[i + 1], in[j]);
                i++;
            } else {
                add_primitive(t, out[i], in[j + 1], in[j]);
                j++;
            }
        }
    }
}

static void close_ring(struct ring *ring, uint32_t side_count)
{
    for (uint32_t side = 0; side < side_count; side++)
        ring->points[side][ring->segments[side]] = ring->points[(side + 1) % side_count][0];
}

/* The sides are v = 0, w = 0 and u = 0. Points go `depth` divisions in, at right angles. */
static void add_triangle_side(struct tessellator *t, struct ring *ring, uint32_t side,
                              const struct division *d, uint32_t depth)
{
    int32_t shift = d->at[depth] / 3;
    ring->segments[side] = d->count - 2 * depth;
    for (uint32_t i = 0; i < ring->segments[side]; i++) {
        int32_t to = d->at[depth + i] - shift;
        int32_t across = 2 * shift;
        int32_t from = ONE - to - across;
        const int32_t u[] = {to, from, across};
        const int32_t v[] = {across, to, from};
        ring->points[side][i] = add_point(t, u[side], v[side]);
    }
}

static void tessellate_triangle(struct tessellator *t, const float *outer_levels, float inner_level)
{
    struct ring outer = {0};
    bool is_whole = divide(inner_level, t->modes->spacing).count == 1;
    for (uint32_t side = 0; side < 3; side++) {
        struct division d = divide(outer_levels[(side + 1) % 3], t->modes->spacing);
        add_triangle_side(t, &outer, side, &d, 0);
        is_whole &= d.count == 1;
    }
    close_ring(&outer, 3);

    struct division d = divide_inside(inner_level, t->modes->spacing);
    for (uint32_t depth = 1; 2 * depth <= d.count && !is_whole; depth++) {
        struct ring inner = {0};
        for (uint32_t side = 0; side < 3; side++)
            add_triangle_side(t, &inner, side, &d, depth);
        if (2 * depth == d.count)
            inner.points[0][0] = inner.points[1][0] = inner.points[2][0] =
                add_point(t, ONE / 3, ONE / 3);
        close_ring(&inner, 3);
        stitch(t, &outer, &inner, 3);
        outer = inner;
    }
    if (outer.segments[0])
        add_primitive(t, outer.points[0][0], outer.points[1][0], outer.points[2][0]);
}

static void add_quad(struct tessellator *t, uint16_t a, uint16_t b, uint16_t c, uint16_t d)
{
    add_primitive(t, a, b, c);
    add_primitive(t, a, c, d);
}

/* Fills the inside of a quad with a grid, and gives the ring around that. */
static void add_grid(struct tessellator *t, const struct division *u, const struct division *v,
                     struct ring *ring)
{
    uint32_t first = t->result->point_count;
    uint32_t columns = u->count - 1;
    uint32_t rows = v->count - 1;
    for (uint32_t row = 0; row < rows; row++) {
        for (uint32_t column = 0; column < columns; column++) {
            uint16_t point = add_point(t, u->at[1 + column], v->at[1 + row]);
            if (!row || !column)
                continue;
            /* Diagonals point towards the middle, which keeps the patch symmetric. */
            uint16_t above = (uint16_t)(point - columns);
            if ((2 * column < columns) == (2 * row < rows))
                add_quad(t, above - 1, above, point, point - 1);
            else
                add_quad(t, above, point, point - 1, above - 1);
        }
    }

    const int32_t steps[] = {1, (int32_t)columns, -1, -(int32_t)columns};
    for (uint32_t side = 0, point = first; side < 4; side++) {
        ring->segments[side] = (side % 2 ? rows : columns) - 1;
        for (uint32_t i = 0; i <= ring->segments[side]; i++)
            ring->points[side][i] = (uint16_t)(point + i * (uint32_t)steps[side]);
        point = ring->points[side][ring->segments[side]];
    }
}

/* The sides are v = 0, u = 1, v = 1 and u = 0. */
static void tessellate_quad(struct tessellator *t, const float *outer_levels,
                            const float *inner_levels)
{
    enum tp_spacing spacing = t->modes->spacing;
    struct ring outer = {0};
    bool is_whole =
        divide(inner_levels[0], spacing).count == 1 && divide(inner_levels[1], spacing).count == 1;
    for (uint32_t side = 0; side < 4; side++) {
        struct division d = divide(outer_levels[(side + 1) % 4], spacing);
        outer.segments[side] = d.count;
        is_whole &= d.count == 1;
        for (uint32_t i = 0; i < d.count; i++) {
            const int32_t u[] = {d.at[i], ONE, ONE - d.at[i], 0};
            outer.points[side][i] = add_point(t, u[side], u[(side + 3) % 4]);
        }
    }
    close_ring(&outer, 4);
    if (is_whole) {
        add_quad(t, outer.points[0][0], outer.points[1][0], outer.points[2][0], outer.points[3][0]);
        return;
    }

    struct division u = divide_inside(inner_levels[0], spacing);
    struct division v = divide_inside(inner_levels[1], spacing);
    struct ring inner = {0};
    add_grid(t, &u, &v, &inner);
    stitch(t, &outer, &inner, 4);
}

static void tessellate_isolines(struct tessellator *t, const float *levels)
{
    struct division v = divide(levels[0], TP_SPACING_EQUAL);
    struct division u = divide(levels[1], t->modes->spacing);
    for (uint32_t line = 0; line < v.count; line++) {
        for (uint32_t i = 0; i <= u.count; i++) {
            uint16_t point = add_point(t, u.at[i], v.at[line]);
            if (i)
                add_primitive(t, point - 1, point, point);
        }
    }
}

void tp_tessellate(struct tp_tessellation *result, const struct tp_primitive_modes *modes,
                   const float outer_levels[4], const float inner_levels[2])
{
    struct tessellator t = {result, modes};
    result->point_count = result->primitive_count = 0;
    uint32_t outer_count = modes->domain == TP_DOMAIN_QUADS      ? 4
                           : modes->domain == TP_DOMAIN_ISOLINES ? 2
                                                                 : 3;
    for (uint32_t i = 0; i < outer_count; i++) {
        if (!(outer_levels[i] > 0))
            return;
    }

    if (modes->domain == TP_DOMAIN_QUADS)
        tessellate_quad(&t, outer_levels, inner_levels);
    else if (modes->domain == TP_DOMAIN_ISOLINES)
        tessellate_isolines(&t, outer_levels);
    else
        tessellate_triangle(&t, outer_levels, inner_levels[0]);

    if (modes->point_mode) {
        result->primitive_count = result->point_count;
        for (uint32_t i = 0; i < result->point_count; i++)
            result->primitives[i][0] = (uint16_t)i;
    }
}

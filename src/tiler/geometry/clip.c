/* The general way from a primitive to triangles: clipping, points, lines and polygon modes.
 *
 * It makes no vertices. A new corner only has weights in the original primitive, from which
 * fragments are interpolated as usual. */
#include "tiler/geometry/batch.h"

#include <math.h>

enum {
    /* Near and far, the guard band, the view volume's sides, and the shader's own. */
    FIRST_GUARD_PLANE = 2,
    FIRST_SIDE_PLANE = 6,
    FIRST_SHADER_PLANE = 10,
    PLANE_COUNT = FIRST_SHADER_PLANE + TP_MAX_CLIP_CULL_DISTANCES,
    MAX_POINTS = 3 + PLANE_COUNT,
    SUBPIXELS = 1 << TP_SUBPIXEL_BITS,
};

/* Everything in it is linear in clip space. */
enum {
    X,
    Y,
    Z,
    W,
    B1,
    B2,
    DISTANCES,
    VALUE_COUNT = DISTANCES + TP_MAX_CLIP_CULL_DISTANCES
};

struct point {
    double values[VALUE_COUNT];
    /* For an original vertex, so that it lands exactly where it does in an unclipped neighbour. */
    const struct tp_vertex *window;
    float size;
};

struct polygon {
    struct point points[MAX_POINTS];
    uint32_t count;
};

static bool read_point(const struct tp_assembler *assembler, uint32_t index, uint32_t corner,
                       struct point *point)
{
    const struct tp_draw_setup *setup = assembler->setup;
    const struct tp_vertex *vertex =
        (const struct tp_vertex *)(assembler->vertices + (size_t)index * setup->vertex_B);
    *point = (struct point){
        .values = {[B1] = corner == 1, [B2] = corner == 2},
        .window =
            assembler->scratch->summaries[index].outcode & TP_OUTSIDE_GUARD_BAND ? NULL : vertex,
        .size = assembler->scratch->point_sizes[index],
    };
    bool is_finite = true;
    for (uint32_t i = X; i <= W; i++) {
        point->values[i] = assembler->scratch->clip_positions[index][i];
        is_finite &= isfinite(point->values[i]) != 0;
    }

    for (uint32_t i = 0; i < TP_MAX_CLIP_CULL_DISTANCES; i++) {
        uint32_t slot = TP_SLOT_CLIP_DISTANCE + i / 4;
        const struct tp_vertex *record =
            vertex + 1 + tp_bit_count(setup->vertex_slots & tp_low_bits(slot));
        if (setup->vertex_slots >> slot & 1)
            point->values[DISTANCES + i] = ((const float *)record)[i % 4];
    }
    return is_finite;
}

/* Negative outside. */
static double distance_to(const struct tp_viewport_transform *viewport, uint32_t plane,
                          const struct point *point)
{
    const double *v = point->values;
    uint32_t axis = plane / 2 % 2;
    bool is_upper = plane % 2;
    if (plane >= FIRST_SHADER_PLANE)
        return v[DISTANCES + plane - FIRST_SHADER_PLANE];
    if (plane >= FIRST_SIDE_PLANE)
        return v[W] + (is_upper ? -v[axis] : v[axis]);
    if (plane < FIRST_GUARD_PLANE)
        return is_upper ? v[W] - v[Z] : v[Z];

    double window = v[axis] * viewport->scale[axis] + v[W] * viewport->offset[axis];
    return is_upper ? TP_GUARD_BAND_MAX * v[W] - window : window - TP_GUARD_BAND_MIN * v[W];
}

/* Always from the inside, so that two polygons agree on an edge that they share. */
static struct point cut(const struct point *inside, double inside_distance,
                        const struct point *outside, double outside_distance)
{
    double span = inside_distance - outside_distance;
    struct point point = {.size = inside->size};
    for (uint32_t i = 0; i < VALUE_COUNT; i++)
        point.values[i] =
            (outside->values[i] * inside_distance - inside->values[i] * outside_distance) / span;
    return point;
}

static void clip_to_plane(const struct tp_viewport_transform *viewport, uint32_t plane,
                          struct polygon *polygon, bool is_closed)
{
    double distances[MAX_POINTS];
    bool any_outside = false;
    for (uint32_t i = 0; i < polygon->count; i++) {
        distances[i] = distance_to(viewport, plane, &polygon->points[i]);
        any_outside |= distances[i] < 0;
    }
    if (!any_outside)
        return;

    const struct polygon old = *polygon;
    polygon->count = 0;
    for (uint32_t i = 0; i < old.count && polygon->count + 2 <= MAX_POINTS; i++) {
        uint32_t next = (i + 1) % old.count;
        bool is_inside = !(distances[i] < 0);
        if (is_inside)
            polygon->points[polygon->count++] = old.points[i];
        if ((next || is_closed) && is_inside == (distances[next] < 0)) {
            uint32_t in = is_inside ? i : next;
            uint32_t out = is_inside ? next : i;
            polygon->points[polygon->count++] =
                cut(&old.points[in], distances[in], &old.points[out], distances[out]);
        }
    }
}

static int32_t snap(double pixels)
{
    return (int32_t)lrint(fmin(fmax(pixels, TP_GUARD_BAND_MIN), TP_GUARD_BAND_MAX) * SUBPIXELS);
}

static struct tp_corner project(const struct tp_viewport_transform *viewport,
                                const struct point *point)
{
    const double *v = point->values;
    struct tp_corner corner = {.b1 = (float)v[B1], .b2 = (float)v[B2]};
    double window[3];
    for (uint32_t i = X; i <= Z; i++)
        window[i] = v[i] / v[W] * viewport->scale[i] + viewport->offset[i];
    corner.window = point->window ? *point->window
                                  : (struct tp_vertex){snap(window[X]), snap(window[Y]),
                                                       (float)(1 / v[W]), (float)window[Z]};
    return corner;
}

static int64_t area_of(const struct tp_corner *a, const struct tp_corner *b,
                       const struct tp_corner *c)
{
    return tp_signed_area((int32_t[]){a->window.x, b->window.x, c->window.x},
                          (int32_t[]){a->window.y, b->window.y, c->window.y});
}

static int64_t polygon_area(const struct tp_corner *corners, uint32_t count)
{
    int64_t area = 0;
    for (uint32_t i = 2; i < count; i++)
        area += area_of(&corners[0], &corners[i - 1], &corners[i]);
    return area;
}

static void add_convex(struct tp_assembler *assembler, struct tp_triangle primitive,
                       const struct tp_corner *corners, uint32_t count)
{
    struct tp_corner(*kept)[3] =
        tp_team_scratch(assembler->alone, &assembler->alone->workers->corners,
                        (assembler->corner_count + count) * sizeof(*kept));
    if (!kept || !tp_assembler_reserve(assembler, count))
        return;

    int64_t whole = polygon_area(corners, count);
    for (uint32_t i = 2; i < count; i++) {
        const struct tp_corner *fan[3] = {&corners[0], &corners[i - 1], &corners[i]};
        int32_t x[3];
        int32_t y[3];
        for (uint32_t j = 0; j < 3; j++) {
            kept[assembler->corner_count][j] = *fan[j];
            x[j] = fan[j]->window.x;
            y[j] = fan[j]->window.y;
        }
        /* Snapping may turn a sliver over, and it would then cover samples twice. */
        int64_t area = tp_signed_area(x, y);
        struct tp_rect pixels = tp_assembler_pixels(assembler, x, y);
        primitive.corners = ++assembler->corner_count;
        primitive.is_occluder = tp_assembler_occludes(assembler, pixels);
        *tp_assembler_next(assembler) = primitive;
        tp_assembler_add(assembler, pixels, area != 0 && (area < 0) == (whole < 0));
    }
}

static struct tp_corner moved(struct tp_corner corner, double x, double y)
{
    corner.window.x += (int32_t)lrint(x * SUBPIXELS);
    corner.window.y += (int32_t)lrint(y * SUBPIXELS);
    return corner;
}

static void add_point(struct tp_assembler *assembler, struct tp_triangle primitive,
                      struct tp_corner centre, float size, bool has_coordinates)
{
    double radius = fminf(fmaxf(size, 1), TP_MAX_POINT_SIZE) / 2;
    struct tp_corner square[4];
    for (uint32_t i = 0; i < 4; i++) {
        bool is_right = i == 1 || i == 2;
        bool is_low = i >= 2;
        square[i] = moved(centre, is_right ? radius : -radius, is_low ? radius : -radius);
        if (has_coordinates) {
            square[i].b1 = is_right;
            square[i].b2 = is_low;
        }
    }
    add_convex(assembler, primitive, square, 4);
}

static void add_line(struct tp_assembler *assembler, struct tp_triangle primitive,
                     struct tp_corner from, struct tp_corner to)
{
    double dx = to.window.x - from.window.x;
    double dy = to.window.y - from.window.y;
    if (dx == 0 && dy == 0)
        return;
    double width = fminf(fmaxf(assembler->setup->state->line_width, 1), TP_MAX_LINE_WIDTH);
    double x = -dy * width / 2 / hypot(dx, dy);
    double y = dx * width / 2 / hypot(dx, dy);
    if (assembler->setup->state->bresenham_lines) {
        /* A parallelogram as thick as the line has just that many pixels in each column, or row. */
        x = fabs(dx) < fabs(dy) ? round(width) / 2 : 0;
        y = fabs(dx) < fabs(dy) ? 0 : round(width) / 2;
    }
    const struct tp_corner outline[] = {moved(from, x, y), moved(to, x, y), moved(to, -x, -y),
                                        moved(from, -x, -y)};
    add_convex(assembler, primitive, outline, 4);
}

static void apply_depth_bias(const struct tp_draw_setup *setup, struct tp_corner *corners,
                             uint32_t count, int64_t area)
{
    /* The slopes are those of the polygon's normal, summed over its edges. */
    double per_x = 0;
    double per_y = 0;
    float largest = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct tp_vertex *a = &corners[i].window;
        const struct tp_vertex *b = &corners[(i + 1) % count].window;
        per_x += (double)(a->y - b->y) * ((double)a->z + b->z);
        per_y += (double)(a->x - b->x) * ((double)a->z + b->z);
        largest = fmaxf(largest, fabsf(a->z));
    }
    double slope = area ? fmax(fabs(per_x), fabs(per_y)) * SUBPIXELS / fabs((double)area) : 0;
    float bias = tp_depth_bias(setup, (float)slope, largest);
    for (uint32_t i = 0; i < count; i++)
        corners[i].window.z += bias;
}

static void add_polygon(struct tp_assembler *assembler, struct tp_triangle primitive,
                        const struct polygon *polygon, struct tp_corner *corners)
{
    const struct tp_draw_state *state = assembler->setup->state;
    int64_t area = polygon_area(corners, polygon->count);
    primitive.back_facing = tp_is_back_facing(state, area);
    if (tp_is_culled(state, primitive.back_facing))
        return;
    if (state->depth_bias)
        apply_depth_bias(assembler->setup, corners, polygon->count, area);

    if (state->polygon_mode == VK_POLYGON_MODE_FILL)
        add_convex(assembler, primitive, corners, polygon->count);
    for (uint32_t i = 0; i < polygon->count; i++) {
        if (state->polygon_mode == VK_POLYGON_MODE_LINE)
            add_line(assembler, primitive, corners[i], corners[(i + 1) % polygon->count]);
        else if (state->polygon_mode == VK_POLYGON_MODE_POINT)
            add_point(assembler, primitive, corners[i], polygon->points[i].size, false);
    }
}

void tp_assemble_slowly(struct tp_assembler *assembler, struct tp_triangle primitive,
                        uint32_t corner_count)
{
    const struct tp_draw_setup *setup = assembler->setup;
    struct polygon polygon;
    polygon.count = corner_count;
    for (uint32_t i = 0; i < corner_count; i++) {
        if (!read_point(assembler, primitive.vertices[i], i, &polygon.points[i]))
            return;
    }

    bool is_scissored = corner_count == 3 && setup->state->polygon_mode == VK_POLYGON_MODE_FILL;
    for (uint32_t plane = setup->state->depth_clip ? 0 : FIRST_GUARD_PLANE; plane < PLANE_COUNT;
         plane++) {
        if (!is_scissored || plane < FIRST_SIDE_PLANE || plane >= FIRST_SHADER_PLANE)
            clip_to_plane(assembler->viewport, plane, &polygon, corner_count == 3);
    }
    if (polygon.count < TP_MAX(corner_count, 1u))
        return;

    struct tp_corner corners[MAX_POINTS] = {0};
    for (uint32_t i = 0; i < polygon.count; i++) {
        /* Only the eye itself passes every plane with no positive w. */
        if (!(polygon.points[i].values[W] > 0))
            return;
        corners[i] = project(assembler->viewport, &polygon.points[i]);
    }
    if (corner_count == 3)
        add_polygon(assembler, primitive, &polygon, corners);
    else if (corner_count == 2)
        add_line(assembler, primitive, corners[0], corners[1]);
    else
        add_point(assembler, primitive, corners[0], polygon.points[0].size, true);
}

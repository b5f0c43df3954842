#include "shapes.h"

#include "shaders/constants.h"

enum {
    MAX_VERTICES = 4096,
    MAX_INDICES = 6 * MAX_VERTICES
};

/* A point of a profile that is turned about an axis. */
struct ring {
    float radius, height;
};

/* A surface over u and v from 0 to 1. It faces along the cross product of the two directions. */
struct patch {
    struct vec3 (*point)(const struct patch *patch, float u, float v);
    uint32_t columns, rows;
    uint32_t material;
    float repeats_u, repeats_v;
    struct ring from, to;
};

static struct vertex vertex_at(const struct patch *patch, float u, float v)
{
    /* Slopes are taken a little inside, since a patch may end in a point. */
    const float step = 0.004f, inner_v = kit_mix(0.01f, 0.99f, v);
    const struct vec3 along =
        vec3_sub(patch->point(patch, u + step, inner_v), patch->point(patch, u - step, inner_v));
    const struct vec3 across =
        vec3_sub(patch->point(patch, u, inner_v + step), patch->point(patch, u, inner_v - step));
    return (struct vertex){
        .position = patch->point(patch, u, v),
        .normal = vec3_normalize(vec3_cross(along, across)),
        .tangent = vec3_normalize(along),
        .texcoord = {u * patch->repeats_u, v * patch->repeats_v, (float)patch->material},
    };
}

static void add_patch(struct mesh *mesh, const struct patch *patch)
{
    const uint32_t stride = patch->columns + 1;
    if (mesh->vertex_count + stride * (patch->rows + 1) > MAX_VERTICES)
        kit_fail("A shape has more than %d vertices.", MAX_VERTICES);

    struct vertex *vertices = mesh->vertices->data;
    uint16_t *indices = mesh->indices->data;
    for (uint32_t row = 0; row <= patch->rows; row++) {
        for (uint32_t column = 0; column <= patch->columns; column++) {
            const uint32_t here = mesh->vertex_count++;
            vertices[here] = vertex_at(patch, (float)column / (float)patch->columns,
                                       (float)row / (float)patch->rows);
            if (row == patch->rows || column == patch->columns)
                continue;
            const uint32_t quad[] = {0, 1, stride, stride, 1, stride + 1};
            for (size_t i = 0; i < KIT_COUNT(quad); i++)
                indices[mesh->index_count++] = (uint16_t)(here + quad[i]);
        }
    }
}

/* A patch for each edge of the profile, so that its corners stay sharp. */
static void add_profile(struct mesh *mesh, struct patch patch, const struct ring *rings,
                        size_t count)
{
    const float repeats_per_metre = patch.repeats_v, rows_per_metre = 7.0f;
    for (size_t i = 1; i < count; i++) {
        patch.from = rings[i - 1];
        patch.to = rings[i];
        const float length =
            hypotf(patch.to.radius - patch.from.radius, patch.to.height - patch.from.height);
        patch.repeats_v = repeats_per_metre * length;
        patch.rows = 1 + (uint32_t)(rows_per_metre * length);
        add_patch(mesh, &patch);
    }
}

static struct vec3 around_y(float radius, float height, float turns)
{
    const float angle = 2.0f * KIT_PI * turns;
    return vec3(radius * cosf(angle), height, -radius * sinf(angle));
}

static struct vec3 lantern_point(const struct patch *patch, float u, float v)
{
    (void)patch;
    return around_y(sinf(KIT_PI * v), -1.1f * cosf(KIT_PI * v), u);
}

static struct vec3 lily_pad_point(const struct patch *patch, float u, float v)
{
    (void)patch;
    const float radius = 1.0f - v, notch = 0.05f;
    return around_y(radius, 0.05f * radius * radius * (1.0f + 0.6f * sinf(30.0f * u)),
                    u * (1.0f - notch));
}

static struct vec3 column_point(const struct patch *patch, float u, float v)
{
    return around_y(kit_mix(patch->from.radius, patch->to.radius, v),
                    kit_mix(patch->from.height, patch->to.height, v), u);
}

/* A half circle over the bay's edge; the profile's height is the distance from that edge. */
static struct vec3 over_edge(float radius, float inward, float u)
{
    const float angle = KIT_PI * u;
    return vec3(-radius * cosf(angle), COLUMN_HEIGHT + radius * sinf(angle),
                inward - BAY_WIDTH / 2);
}

static struct vec3 arch_point(const struct patch *patch, float u, float v)
{
    return over_edge(kit_mix(patch->from.radius, patch->to.radius, v),
                     kit_mix(patch->from.height, patch->to.height, v), u);
}

/* A barrel, cut off at the bay's diagonals, where it meets its neighbours. */
static struct vec3 web_point(const struct patch *patch, float u, float v)
{
    const float radius = patch->from.radius;
    return over_edge(radius, v * (BAY_WIDTH / 2 - fabsf(radius * cosf(KIT_PI * u))), u);
}

static void add_column(struct mesh *mesh)
{
    const float top = COLUMN_HEIGHT;
    const struct ring base[] = {{0.54f, 0.0f},  {0.54f, 0.18f}, {0.51f, 0.21f}, {0.43f, 0.21f},
                                {0.47f, 0.26f}, {0.47f, 0.31f}, {0.39f, 0.37f}, {0.36f, 0.44f},
                                {0.38f, 0.48f}, {0.31f, 0.54f}};
    const struct ring shaft[] = {{0.31f, 0.54f}, {0.26f, top - 0.80f}};
    const struct ring capital[] = {{0.26f, top - 0.80f}, {0.33f, top - 0.75f}, {0.28f, top - 0.69f},
                                   {0.31f, top - 0.45f}, {0.40f, top - 0.27f}, {0.52f, top - 0.17f},
                                   {0.60f, top - 0.15f}, {0.60f, top},         {0.0f, top}};
    struct patch patch = {.point = column_point,
                          .columns = 24,
                          .material = MATERIAL_MARBLE,
                          .repeats_u = 1.0f,
                          .repeats_v = 0.4f};
    add_profile(mesh, patch, base, KIT_COUNT(base));
    add_profile(mesh, patch, capital, KIT_COUNT(capital));
    patch.material = MATERIAL_FLUTED;
    add_profile(mesh, patch, shaft, KIT_COUNT(shaft));
}

static void add_vault(struct mesh *mesh)
{
    const float radius = BAY_WIDTH / 2 - 0.28f, arch_radius = radius - 0.2f;
    const struct ring arch[] = {{arch_radius, 0.0f}, {arch_radius, 0.26f}, {radius + 0.02f, 0.26f}};
    struct patch patch = {.point = arch_point,
                          .columns = 20,
                          .material = MATERIAL_BRICK,
                          .repeats_u = 3.0f,
                          .repeats_v = 0.55f};
    add_profile(mesh, patch, arch, KIT_COUNT(arch));

    patch.point = web_point;
    patch.from.radius = radius;
    patch.rows = 2;
    const uint32_t first = mesh->vertex_count;
    add_patch(mesh, &patch);
    /* Bricks keep their length, however short the barrel is cut. */
    struct vertex *vertices = mesh->vertices->data;
    for (uint32_t i = first; i < mesh->vertex_count; i++) {
        vertices[i].texcoord.y = vertices[i].position.z * patch.repeats_v;
        vertices[i].tangent = vec3_cross(vec3(0, 0, 1), vertices[i].normal);
    }
}

struct mesh shape_mesh(struct kit *kit, enum shape shape)
{
    static const struct patch lantern = {.point = lantern_point,
                                         .columns = 14,
                                         .rows = 8,
                                         .material = MATERIAL_PAPER,
                                         .repeats_u = 1.0f,
                                         .repeats_v = 1.0f};
    static const struct patch lily_pad = {.point = lily_pad_point,
                                          .columns = 24,
                                          .rows = 2,
                                          .material = MATERIAL_LEAF,
                                          .repeats_u = 1.0f,
                                          .repeats_v = 1.0f};

    struct mesh mesh = {
        .vertices = kit_buffer_with(kit, NULL, MAX_VERTICES * sizeof(struct vertex)),
        .indices = kit_buffer_with(kit, NULL, MAX_INDICES * sizeof(uint16_t)),
    };
    if (shape == SHAPE_COLUMN)
        add_column(&mesh);
    else if (shape == SHAPE_VAULT)
        add_vault(&mesh);
    else
        add_patch(&mesh, shape == SHAPE_LANTERN ? &lantern : &lily_pad);
    return mesh;
}

#include "scene.h"

#include "materials.h"
#include "shaders/constants.h"

#include "geometry.frag.h"
#include "geometry.vert.h"

enum {
    BAYS_ACROSS = 11,
    BAYS_DEEP = 13,
    LILY_PADS = 110,
    MAX_INSTANCES = 1024
};

/* These two match frame.glsl. */
struct light {
    struct vec3 position;
    float reach;
    struct vec3 color;
    float halo;
};

struct camera {
    struct vec3 eye;
    float focal_length;
    struct vec3 right;
    uint32_t width;
    struct vec3 down;
    uint32_t height;
    struct vec3 forward;
};

struct instance {
    struct vec3 position;
    float turn[2];
    struct vec3 tint;
};

static const struct vec3 eye = {-0.45f, 1.05f, -1.1f};
static const struct vec3 white = {1.0f, 1.0f, 1.0f};

static struct camera aim_camera(uint32_t width, uint32_t height, float turn)
{
    const struct vec3 forward = vec3_normalize(vec3(0.17f + turn, 0.075f, 1.0f));
    const struct vec3 right = vec3_normalize(vec3_cross(vec3(0, 1, 0), forward));
    return (struct camera){
        .eye = eye,
        .focal_length = 0.52f * (float)width,
        .right = right,
        .width = width,
        .down = vec3_cross(right, forward),
        .height = height,
        .forward = forward,
    };
}

static void place(struct scene *scene, enum shape shape, struct vec3 position, float scale,
                  float angle, struct vec3 tint)
{
    struct scene_part *part = &scene->parts[shape];
    if (part->instance_count == MAX_INSTANCES)
        kit_fail("A shape has more than %d instances.", MAX_INSTANCES);
    struct instance *instances = part->instances->data;
    instances[part->instance_count++] =
        (struct instance){position, {scale * cosf(angle), scale * sinf(angle)}, tint};
}

/* From the nearest bay on, so that the depth test saves the most work. */
static void build_hall(struct scene *scene)
{
    uint32_t seed = 0;
    for (int row = 0; row < BAYS_DEEP; row++) {
        for (int bay = 0; bay < BAYS_ACROSS; bay++) {
            const struct vec3 middle =
                vec3(BAY_WIDTH * (float)(bay - 4), 0, BAY_WIDTH * ((float)row + 0.5f));
            const struct vec3 corner = vec3(middle.x + BAY_WIDTH / 2, 0, middle.z + BAY_WIDTH / 2);
            place(scene, SHAPE_COLUMN, corner, 1.0f, kit_random(&seed, 0, 2 * KIT_PI), white);
            for (int side = 0; side < 4; side++)
                place(scene, SHAPE_VAULT, middle, 1.0f, (float)side * KIT_PI / 2, white);
        }
    }
}

/* A random place in view and clear of the columns. */
static struct vec3 open_water(uint32_t *seed, float nearest, float furthest)
{
    for (;;) {
        const float z = kit_mix(nearest, furthest, powf(kit_random(seed, 0, 1), 1.3f));
        const float x = fminf(z + 1.0f, 18.0f) * kit_random(seed, -0.75f, 1.25f);
        if (hypotf(remainderf(x + BAY_WIDTH / 2, BAY_WIDTH), remainderf(z, BAY_WIDTH)) > 0.95f)
            return vec3(x, 0, z);
    }
}

static void float_lily_pads(struct scene *scene)
{
    uint32_t seed = 1000;
    for (int i = 0; i < LILY_PADS; i++) {
        struct vec3 position = open_water(&seed, 1.8f, 18.0f);
        position.y = kit_random(&seed, 0.004f, 0.02f);
        const float scale = kit_random(&seed, 0.12f, 0.3f);
        place(scene, SHAPE_LILY_PAD, position, scale, kit_random(&seed, 0, 2 * KIT_PI), white);
    }
}

static void release_lanterns(struct scene *scene, struct light lights[LIGHT_COUNT])
{
    static const struct vec3 colors[] = {
        {1.0f, 0.42f, 0.10f}, {1.0f, 0.55f, 0.18f}, {1.0f, 0.30f, 0.06f},  {1.0f, 0.48f, 0.13f},
        {1.0f, 0.13f, 0.10f}, {1.0f, 0.38f, 0.08f}, {0.08f, 0.62f, 0.85f},
    };
    uint32_t seed = 7000;
    for (size_t i = 0; i < LIGHT_COUNT / 2; i++) {
        const bool afloat = i % 3 == 0;
        const float radius = kit_random(&seed, 0.08f, 0.13f);
        struct vec3 position = open_water(&seed, afloat ? 2.6f : 3.0f, 34.0f);
        position.y = afloat ? 1.05f * radius
                            : COLUMN_HEIGHT + 0.3f - 3.2f * powf(kit_random(&seed, 0, 1), 2.0f);

        const struct vec3 color = colors[i % KIT_COUNT(colors)];
        place(scene, SHAPE_LANTERN, position, radius, 0.0f, color);
        lights[2 * i] =
            (struct light){position, 32.0f * radius,
                           vec3_scale(color, (afloat ? 7.0f : 14.0f) * radius), 8.0f * radius};
        lights[2 * i + 1] = lights[2 * i];
        lights[2 * i + 1].position.y = -position.y;
    }
}

static const struct kit_pipeline *create_pipeline(struct kit *kit, const struct kit_set *set,
                                                  const struct kit_rendering *pass)
{
    const VkFormat three_floats = VK_FORMAT_R32G32B32_SFLOAT;
    const struct kit_graphics_params params = {
        .vertex = &geometry_vert,
        .fragment = &geometry_frag,
        .sets = {set},
        .rendering = pass,
        .attributes =
            {
                {three_floats, offsetof(struct vertex, position), false},
                {three_floats, offsetof(struct vertex, normal), false},
                {three_floats, offsetof(struct vertex, tangent), false},
                {three_floats, offsetof(struct vertex, texcoord), false},
                {three_floats, offsetof(struct instance, position), true},
                {VK_FORMAT_R32G32_SFLOAT, offsetof(struct instance, turn), true},
                {three_floats, offsetof(struct instance, tint), true},
            },
        .vertex_stride_B = sizeof(struct vertex),
        .instance_stride_B = sizeof(struct instance),
        .cull = VK_CULL_MODE_BACK_BIT,
        .depth_test = VK_COMPARE_OP_GREATER,
        .depth_write = true,
        .dynamic_states = (const VkDynamicState[]){VK_DYNAMIC_STATE_FRONT_FACE},
        .dynamic_state_count = 1,
    };
    return kit_graphics(kit, &params);
}

struct scene scene_create(struct kit *kit, const struct kit_rendering *pass)
{
    struct scene scene = {0};
    for (int shape = 0; shape < SHAPE_COUNT; shape++) {
        scene.parts[shape].mesh = shape_mesh(kit, shape);
        scene.parts[shape].instances =
            kit_buffer_with(kit, NULL, MAX_INSTANCES * sizeof(struct instance));
    }
    const struct kit_buffer *lights =
        kit_buffer_with(kit, NULL, LIGHT_COUNT * sizeof(struct light));
    build_hall(&scene);
    float_lily_pads(&scene);
    release_lanterns(&scene, lights->data);

    const struct camera camera = aim_camera(pass->extent.width, pass->extent.height, 0.0f);
    scene.camera = kit_buffer_with(kit, &camera, sizeof(camera));
    const struct kit_image *materials = materials_create(kit);
    VkSampler trilinear =
        kit_sampler(kit, &(struct kit_sampler_params){.filter = VK_FILTER_LINEAR,
                                                      .mipmap = VK_SAMPLER_MIPMAP_MODE_LINEAR});
    scene.set = KIT_SET(kit, KIT_UNIFORM_BUFFER(scene.camera), KIT_STORAGE_BUFFER(lights),
                        KIT_TEXTURE(materials, trilinear));
    scene.pipeline = create_pipeline(kit, scene.set, pass);
    return scene;
}

void scene_turn_camera(const struct scene *scene, float turn)
{
    struct camera *camera = scene->camera->data;
    *camera = aim_camera(camera->width, camera->height, turn);
}

static void draw_side(VkCommandBuffer cmd, const struct scene *scene, float up)
{
    kit_cmd_push(cmd, scene->pipeline, &up, sizeof(up));
    vkCmdSetFrontFace(cmd, up > 0 ? VK_FRONT_FACE_CLOCKWISE : VK_FRONT_FACE_COUNTER_CLOCKWISE);
    for (int shape = 0; shape < SHAPE_COUNT; shape++) {
        const struct scene_part *part = &scene->parts[shape];
        const VkBuffer buffers[] = {part->mesh.vertices->handle, part->instances->handle};
        vkCmdBindVertexBuffers(cmd, 0, 2, buffers, (const VkDeviceSize[]){0, 0});
        vkCmdBindIndexBuffer(cmd, part->mesh.indices->handle, 0, VK_INDEX_TYPE_UINT16);
        vkCmdDrawIndexed(cmd, part->mesh.index_count, part->instance_count, 0, 0, 0);
    }
}

void scene_draw(VkCommandBuffer cmd, const struct scene *scene)
{
    kit_cmd_bind(cmd, scene->pipeline);
    draw_side(cmd, scene, 1.0f);
    draw_side(cmd, scene, -1.0f);
}

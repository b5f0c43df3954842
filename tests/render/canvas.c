#include "canvas.h"

#include "canvas.frag.h"
#include "canvas.vert.h"
#include "read_samples.comp.h"

const VkRect2D whole_canvas = {.extent = {WIDTH, HEIGHT}};

static struct kit_attachment cleared_attachment(struct kit *kit, struct canvas_params params,
                                                VkFormat format, VkImageUsageFlags usage)
{
    const struct kit_image_params image = {.format = format,
                                           .width = WIDTH,
                                           .height = HEIGHT,
                                           .layers = params.layers,
                                           .samples = params.samples,
                                           .usage = usage | VK_IMAGE_USAGE_SAMPLED_BIT |
                                                    VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT};
    return (struct kit_attachment){.image = kit_image(kit, &image),
                                   .load = VK_ATTACHMENT_LOAD_OP_CLEAR};
}

struct canvas *canvas_create(struct kit *kit, struct canvas_params params)
{
    struct canvas *canvas = kit_alloc(kit, sizeof(*canvas));
    canvas->kit = kit;
    canvas->rendering.layers = params.layers;
    canvas->rendering.colors[0] =
        cleared_attachment(kit, params, KIT_OR(params.format, VK_FORMAT_R32G32B32A32_SFLOAT),
                           VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
    canvas->image = canvas->rendering.colors[0].image;
    if (!params.depth_format)
        return canvas;

    struct kit_attachment depth = cleared_attachment(kit, params, params.depth_format,
                                                     VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
    depth.clear.depthStencil.depth = 1;
    canvas->depth = depth.image;
    if (depth.image->aspects & VK_IMAGE_ASPECT_DEPTH_BIT)
        canvas->rendering.depth = depth;
    if (depth.image->aspects & VK_IMAGE_ASPECT_STENCIL_BIT)
        canvas->rendering.stencil = depth;
    return canvas;
}

const struct kit_pipeline *canvas_pipeline(const struct canvas *canvas,
                                           struct kit_graphics_params params)
{
    params.vertex = KIT_OR(params.vertex, &canvas_vert);
    params.fragment = KIT_OR(params.fragment, &canvas_frag);
    params.rendering = params.render_pass && params.color_count ? NULL : &canvas->rendering;
    params.vertex_stride_B = sizeof(struct vertex);
    params.attributes[0] = (struct kit_attribute){.format = VK_FORMAT_R32G32B32A32_SFLOAT};
    params.attributes[1] = (struct kit_attribute){.format = VK_FORMAT_R32G32B32A32_SFLOAT,
                                                  .offset_B = offsetof(struct vertex, color)};
    return kit_graphics(canvas->kit, &params);
}

VkCommandBuffer canvas_begin(struct canvas *canvas, const struct kit_pipeline *pipeline)
{
    canvas->cmd = kit_begin(canvas->kit);
    kit_cmd_begin_rendering(canvas->cmd, &canvas->rendering);
    if (pipeline)
        kit_cmd_bind(canvas->cmd, pipeline);
    return canvas->cmd;
}

void canvas_bind_vertices(const struct canvas *canvas, const struct vertex *vertices, size_t count)
{
    const struct kit_buffer *buffer =
        kit_buffer_with(canvas->kit, vertices, count * sizeof(*vertices));
    vkCmdBindVertexBuffers(canvas->cmd, 0, 1, &buffer->handle, &(VkDeviceSize){0});
}

void canvas_draw(const struct canvas *canvas, const struct vertex *vertices, size_t count)
{
    canvas_bind_vertices(canvas, vertices, count);
    vkCmdDraw(canvas->cmd, (uint32_t)count, 1, 0, 0);
}

void canvas_draw_rect(const struct canvas *canvas, VkRect2D rect, float depth, struct color color,
                      bool back)
{
    static const uint32_t corners[6][2] = {{0, 0}, {0, 1}, {1, 0}, {1, 0}, {0, 1}, {1, 1}};
    struct vertex vertices[6];
    for (size_t i = 0; i < 6; i++)
        vertices[i] =
            vertex_at(rect.offset.x + corners[i][back] * rect.extent.width,
                      rect.offset.y + corners[i][!back] * rect.extent.height, depth, color);
    canvas_draw(canvas, vertices, 6);
}

void canvas_end(struct canvas *canvas)
{
    vkCmdEndRendering(canvas->cmd);
    kit_run(canvas->kit, canvas->cmd);
}

void canvas_render(struct canvas *canvas, const struct kit_pipeline *pipeline,
                   const struct vertex *vertices, size_t count)
{
    canvas_begin(canvas, pipeline);
    canvas_draw(canvas, vertices, count);
    canvas_end(canvas);
}

static size_t sample_count(const struct kit_image *image)
{
    return (size_t)PIXELS * image->samples * image->layers;
}

struct color *canvas_blank(const struct canvas *canvas)
{
    return kit_alloc(canvas->kit, sample_count(canvas->image) * sizeof(struct color));
}

const struct color *canvas_read(struct kit *kit, const struct kit_image *image)
{
    if (image->format == VK_FORMAT_R32G32B32A32_SFLOAT && image->samples == 1)
        return kit_read_image(kit, image);

    const struct kit_view_params view = {.type = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                         .aspects = image->aspects & -image->aspects};
    const struct kit_buffer *samples =
        kit_buffer_with(kit, NULL, sample_count(image) * sizeof(struct color));
    const struct kit_compute_params params = {
        .shader = image->samples > 1 ? &read_samples_comp_several : &read_samples_comp_one,
        .constants = KIT_CONSTANTS(WIDTH),
        .sets = {KIT_SET(
            kit, KIT_STORAGE_BUFFER(samples),
            {.type = VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, .view = kit_view(kit, image, &view)})}};
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_bind(cmd, kit_compute(kit, &params));
    vkCmdDispatch(cmd, 1, HEIGHT, image->layers);
    kit_run(kit, cmd);
    return samples->data;
}

void assert_image(struct kit *kit, const struct kit_image *image, const struct color *expected,
                  double tolerance, const char *subject)
{
    const struct color *actual = canvas_read(kit, image);
    const size_t count = sample_count(image);
    const size_t components = image->aspects & VK_IMAGE_ASPECT_COLOR_BIT ? 4 : 1;
    size_t unknown = 0, drawn = 0, wrong = 0;
    for (size_t i = 0; i < count; i++) {
        unknown += isnan(expected[i].at[0]) != 0;
        for (size_t k = 0; k < components && !isnan(expected[i].at[0]); k++) {
            const double is = actual[i].at[k], wanted = expected[i].at[k];
            const size_t pixel = i / image->samples;
            drawn += wanted != 0;
            if (!(fabs(is - wanted) <= tolerance) && wrong++ == 0)
                print_error("%s: component %zu of (%zu, %zu), layer %zu, sample %zu of %u is %g, "
                            "not %g\n",
                            subject, k, pixel % WIDTH, pixel % PIXELS / WIDTH, pixel / PIXELS,
                            i % image->samples, image->samples, is, wanted);
        }
    }
    assert_int_equal(wrong, 0);
    assert_in_range(unknown, 0, count / 4);
    assert_true(drawn > 0);
}

void assert_canvas(const struct canvas *canvas, const struct color *expected, double tolerance,
                   const char *subject)
{
    assert_image(canvas->kit, canvas->image, expected, tolerance, subject);
}

struct vertex vertex_at(double x, double y, double depth, struct color color)
{
    return (struct vertex){
        {(float)(2 * x / WIDTH - 1), (float)(2 * y / HEIGHT - 1), (float)depth, 1}, color};
}

struct vertex with_w(struct vertex vertex, float w)
{
    for (size_t k = 0; k < 4; k++)
        vertex.position[k] *= w;
    return vertex;
}

struct color gray(float value)
{
    return (struct color){{value, value, value, value}};
}

struct color random_color(uint32_t *seed)
{
    struct color color;
    for (size_t k = 0; k < 4; k++)
        color.at[k] = (float)(1 + test_random_below(seed, 64)) / 64;
    return color;
}

VkRect2D random_rect(uint32_t *seed)
{
    const uint32_t width = 1 + test_random_below(seed, WIDTH);
    const uint32_t height = 1 + test_random_below(seed, HEIGHT);
    const uint32_t x = test_random_below(seed, WIDTH - width + 1);
    const uint32_t y = test_random_below(seed, HEIGHT - height + 1);
    return (VkRect2D){{(int32_t)x, (int32_t)y}, {width, height}};
}

bool rect_contains(VkRect2D rect, uint32_t pixel)
{
    return pixel % WIDTH - rect.offset.x < rect.extent.width &&
           pixel / WIDTH - rect.offset.y < rect.extent.height;
}

void color_add(struct color *sum, struct color color)
{
    for (size_t k = 0; k < 4; k++)
        sum->at[k] += color.at[k];
}

void fill_rect(struct color *picture, VkRect2D rect, struct color color)
{
    for (uint32_t i = 0; i < PIXELS; i++) {
        if (rect_contains(rect, i))
            picture[i] = color;
    }
}

void add_rect(struct color *picture, VkRect2D rect, struct color color)
{
    for (uint32_t i = 0; i < PIXELS; i++) {
        if (rect_contains(rect, i))
            color_add(&picture[i], color);
    }
}

VkRect2D intersect(VkRect2D a, VkRect2D b)
{
    const double left = fmax(a.offset.x, b.offset.x), top = fmax(a.offset.y, b.offset.y);
    const double right = fmin(a.offset.x + a.extent.width, b.offset.x + b.extent.width);
    const double bottom = fmin(a.offset.y + a.extent.height, b.offset.y + b.extent.height);
    return (VkRect2D){{(int32_t)left, (int32_t)top},
                      {(uint32_t)fmax(right - left, 0), (uint32_t)fmax(bottom - top, 0)}};
}

void canvas_add_random_rects(const struct canvas *canvas, uint32_t *seed, struct color *expected)
{
    const VkRect2D area =
        canvas->rendering.area.extent.width ? canvas->rendering.area : whole_canvas;
    for (int i = 0; i < 6; i++) {
        const VkRect2D rect = random_rect(seed);
        const struct color color = random_color(seed);
        canvas_draw_rect(canvas, rect, 0.5f, color, false);
        add_rect(expected, intersect(rect, area), color);
    }
}

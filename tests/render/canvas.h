/* A target with a pass over it, vertices in pixel coordinates, and a check of every sample. */
#pragma once

#include "test_values.h"

/* More than one tile, and no multiple of a cell or of a block. */
enum {
    WIDTH = 202,
    HEIGHT = 107,
    PIXELS = WIDTH * HEIGHT
};

struct color {
    float at[4];
};

struct vertex {
    float position[4];
    struct color color;
};

struct canvas_params {
    VkFormat format;       /* default: R32G32B32A32_SFLOAT */
    VkFormat depth_format; /* default: none */
    uint32_t samples, layers;
};

struct canvas {
    struct kit *kit;
    const struct kit_image *image, *depth;
    /* It clears colour and stencil to 0 and depth to 1. Change it before making a pipeline. */
    struct kit_rendering rendering;
    VkCommandBuffer cmd; /* between canvas_begin() and canvas_end() */
};

struct canvas *canvas_create(struct kit *kit, struct canvas_params params);
/* Fills in the pass and the vertex layout. The default shaders pass position and colour through. */
const struct kit_pipeline *canvas_pipeline(const struct canvas *canvas,
                                           struct kit_graphics_params params);
/* .dynamic_states and its count, in kit_graphics_params. */
#define DYNAMIC_STATES(...)                                  \
    .dynamic_states = (const VkDynamicState[]){__VA_ARGS__}, \
    .dynamic_state_count = sizeof((const VkDynamicState[]){__VA_ARGS__}) / sizeof(VkDynamicState)

/* `pipeline` may be NULL. */
VkCommandBuffer canvas_begin(struct canvas *canvas, const struct kit_pipeline *pipeline);
void canvas_bind_vertices(const struct canvas *canvas, const struct vertex *vertices, size_t count);
void canvas_draw(const struct canvas *canvas, const struct vertex *vertices, size_t count);
/* Two triangles, which face the front unless `back` is set. */
void canvas_draw_rect(const struct canvas *canvas, VkRect2D rect, float depth, struct color color,
                      bool back);
/* Draws a few at depth 0.5, and adds them to `expected` as kit_blend_add would. */
void canvas_add_random_rects(const struct canvas *canvas, uint32_t *seed, struct color *expected);
void canvas_end(struct canvas *canvas);
/* Begin, draw and end. */
void canvas_render(struct canvas *canvas, const struct kit_pipeline *pipeline,
                   const struct vertex *vertices, size_t count);

/* Zeros, in the order of canvas_read(): by layer, row, column and sample. */
struct color *canvas_blank(const struct canvas *canvas);
/* The image's first aspect, as a shader sees it. */
const struct color *canvas_read(struct kit *kit, const struct kit_image *image);
/* An expected NaN allows anything. Few may be, and some sample must differ from zero. */
void assert_image(struct kit *kit, const struct kit_image *image, const struct color *expected,
                  double tolerance, const char *subject);
void assert_canvas(const struct canvas *canvas, const struct color *expected, double tolerance,
                   const char *subject);

struct vertex vertex_at(double x, double y, double depth, struct color color);
/* The same point on the screen, with another w. */
struct vertex with_w(struct vertex vertex, float w);
struct color gray(float value);
/* Multiples of 1/64 in (0, 1], whose sums are exact. */
struct color random_color(uint32_t *seed);
VkRect2D random_rect(uint32_t *seed);
VkRect2D intersect(VkRect2D a, VkRect2D b);
bool rect_contains(VkRect2D rect, uint32_t pixel);
void color_add(struct color *sum, struct color color);
/* For pictures of one sample. */
void fill_rect(struct color *picture, VkRect2D rect, struct color color);
void add_rect(struct color *picture, VkRect2D rect, struct color color);

extern const VkRect2D whole_canvas;

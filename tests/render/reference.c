#include "reference.h"

enum {
    SUBPIXELS = 256
};

struct point sample_point(uint32_t pixel, uint32_t sample, uint32_t samples)
{
    static const struct point locations[][4] = {
        [1] = {{0.5, 0.5}},
        [2] = {{0.75, 0.75}, {0.25, 0.25}},
        [4] = {{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}},
    };
    const uint32_t x = pixel % WIDTH, y = pixel / WIDTH;
    return (struct point){x + locations[samples][sample].x, y + locations[samples][sample].y};
}

/* Products of these coordinates are exact in a double. */
static struct point snap(const struct vertex *vertex)
{
    return (struct point){round((vertex->position[0] + 1.0) / 2 * WIDTH * SUBPIXELS) / SUBPIXELS,
                          round((vertex->position[1] + 1.0) / 2 * HEIGHT * SUBPIXELS) / SUBPIXELS};
}

static double side(struct point from, struct point to, struct point point)
{
    return (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x);
}

/* The rule amounts to moving the sample a little to the right, and still less down. */
static bool covers(const struct point corners[3], struct point point)
{
    const double area = side(corners[0], corners[1], corners[2]);
    for (int i = 0; i < 3; i++) {
        const struct point from = corners[i], to = corners[(i + 1) % 3];
        double distance = side(from, to, point);
        if (distance == 0)
            distance = from.y != to.y ? from.y - to.y : to.x - from.x;
        if (distance * area <= 0)
            return false;
    }
    return true;
}

void rasterize_exactly(struct color *picture, uint32_t samples, const struct vertex *vertices,
                       size_t count, void (*shade)(struct color *sample, struct color color))
{
    for (const struct vertex *v = vertices; v + 3 <= vertices + count; v += 3) {
        const struct point c[3] = {snap(&v[0]), snap(&v[1]), snap(&v[2])};
        const int left = (int)fmax(fmin(fmin(c[0].x, c[1].x), c[2].x), 0);
        const int right = (int)fmin(fmax(fmax(c[0].x, c[1].x), c[2].x), WIDTH - 1);
        const int top = (int)fmax(fmin(fmin(c[0].y, c[1].y), c[2].y), 0);
        const int bottom = (int)fmin(fmax(fmax(c[0].y, c[1].y), c[2].y), HEIGHT - 1);
        for (int y = top; y <= bottom; y++) {
            for (int pixel = y * WIDTH + left; pixel <= y * WIDTH + right; pixel++) {
                for (uint32_t sample = 0; sample < samples; sample++) {
                    if (covers(c, sample_point(pixel, sample, samples)))
                        shade(&picture[pixel * samples + sample], v->color);
                }
            }
        }
    }
}

/* Inverts the matrix whose columns are the vertices' (x, y, w). */
struct triangle triangle_from(const struct vertex vertices[3])
{
    struct triangle triangle = {.vertices = vertices};
    double determinant = 0;
    for (int i = 0; i < 3; i++) {
        const float *p = vertices[(i + 1) % 3].position, *q = vertices[(i + 2) % 3].position;
        triangle.inverse[i][0] = (double)p[1] * q[3] - (double)p[3] * q[1];
        triangle.inverse[i][1] = (double)p[3] * q[0] - (double)p[0] * q[3];
        triangle.inverse[i][2] = (double)p[0] * q[1] - (double)p[1] * q[0];
        determinant += triangle.inverse[i][2] * vertices[i].position[3];
    }
    for (int i = 0; i < 9; i++)
        triangle.inverse[i / 3][i % 3] /= determinant;
    triangle.front = determinant < 0;
    return triangle;
}

struct hit triangle_hit(const struct triangle *triangle, struct point point)
{
    const double x = 2 * point.x / WIDTH - 1, y = 2 * point.y / HEIGHT - 1;
    struct hit hit = {.inside = true};
    for (int i = 0; i < 3; i++) {
        const double *row = triangle->inverse[i], weight = row[0] * x + row[1] * y + row[2];
        hit.inside &= weight >= 0;
        hit.perspective[i] = weight;
        hit.linear[i] = weight * triangle->vertices[i].position[3];
        hit.depth += weight * triangle->vertices[i].position[2];
        hit.inverse_w += weight;
    }
    for (int i = 0; i < 3; i++) {
        hit.perspective[i] /= hit.inverse_w;
        for (int k = 0; k < 4; k++)
            hit.color.at[k] += (float)(hit.perspective[i] * triangle->vertices[i].color.at[k]);
    }
    return hit;
}

bool clip_depth(const struct triangle *triangle, struct hit *hit)
{
    (void)triangle;
    return hit->depth >= 0 && hit->depth <= 1;
}

void add_fragments(struct color *picture, const struct vertex *vertices, size_t count,
                   fragment_function *fragment)
{
    static const struct point nudges[] = {
        {-0.01, -0.01}, {0.01, -0.01}, {-0.01, 0.01}, {0.01, 0.01}};
    for (size_t first = 0; first < count; first += 3) {
        const struct triangle triangle = triangle_from(&vertices[first]);
        for (uint32_t pixel = 0; pixel < PIXELS; pixel++) {
            const struct point centre = sample_point(pixel, 0, 1);
            struct hit hit = triangle_hit(&triangle, centre);
            const bool drawn = hit.inside && fragment(&triangle, &hit);
            if (drawn)
                color_add(&picture[pixel], hit.color);
            for (size_t i = 0; i < KIT_COUNT(nudges); i++) {
                hit = triangle_hit(&triangle,
                                   (struct point){centre.x + nudges[i].x, centre.y + nudges[i].y});
                if ((hit.inside && fragment(&triangle, &hit)) != drawn)
                    picture[pixel] = gray(NAN);
            }
        }
    }
}

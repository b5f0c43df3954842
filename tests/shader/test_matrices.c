/* Linear algebra, and where the members of a block lie in memory. */
#include "rows.h"

#include "layouts.comp.h"
#include "matrices.comp.h"
#include "store_layouts.comp.h"

/* A vector is one column. */
struct matrix {
    uint32_t columns, rows;
    double at[4][4];
};

static struct matrix part(struct matrix m, uint32_t columns, uint32_t rows)
{
    m.columns = columns;
    m.rows = rows;
    return m;
}

static struct matrix transpose(struct matrix m)
{
    struct matrix result = {.columns = m.rows, .rows = m.columns};
    for (uint32_t i = 0; i < 16; i++)
        result.at[i / 4][i % 4] = m.at[i % 4][i / 4];
    return result;
}

static struct matrix product(struct matrix left, struct matrix right)
{
    struct matrix result = {.columns = right.columns, .rows = left.rows};
    for (uint32_t i = 0; i < 16; i++) {
        for (uint32_t k = 0; k < left.columns; k++)
            result.at[i / 4][i % 4] += left.at[k][i % 4] * right.at[i / 4][k];
    }
    return result;
}

static double determinant(struct matrix m);

static double cofactor(struct matrix m, uint32_t column, uint32_t row)
{
    struct matrix minor = {.columns = m.columns - 1, .rows = m.rows - 1};
    for (uint32_t c = 0; c < minor.columns; c++) {
        for (uint32_t r = 0; r < minor.rows; r++)
            minor.at[c][r] = m.at[c + (c >= column)][r + (r >= row)];
    }
    return (column + row) % 2 ? -determinant(minor) : determinant(minor);
}

static double determinant(struct matrix m)
{
    double sum = m.columns == 0;
    for (uint32_t c = 0; c < m.columns; c++)
        sum += m.at[c][0] * cofactor(m, c, 0);
    return sum;
}

static double inverse_at(struct matrix m, uint32_t c, uint32_t r)
{
    return cofactor(transpose(m), c, r) / determinant(m);
}

static double dot(struct matrix v, struct matrix w)
{
    return product(transpose(v), w).at[0][0];
}

static double refracted_z(struct matrix incident, struct matrix normal, double eta)
{
    const double incident_length = sqrt(dot(incident, incident));
    const double normal_length = sqrt(dot(normal, normal));
    const double cosine = dot(incident, normal) / (incident_length * normal_length);
    const double k = 1 - eta * eta * (1 - cosine * cosine);
    if (k < 0)
        return 0;
    return eta * incident.at[0][2] / incident_length -
           (eta * cosine + sqrt(k)) * normal.at[0][2] / normal_length;
}

static void expect_matrices(struct rows *rows)
{
    struct matrix n = {.columns = 4, .rows = 4};
    for (uint32_t i = 0; i < 16; i++)
        n.at[i / 4][i % 4] = rows_real(rows, i);
    struct matrix m = transpose(n);
    for (uint32_t i = 0; i < 4; i++)
        m.at[i][i] += 8;
    const struct matrix v = {1, 3, {{m.at[0][0] - 5.5, m.at[0][1], m.at[0][2]}}};
    const struct matrix w = {1, 3, {{n.at[2][0], n.at[2][1], n.at[2][2] + 2.5}}};
    const uint32_t c = rows->index % 4, r = rows->index / 4 % 4;
#include "glsl/matrices.rows"
}

static void matrices_and_vectors(void **state)
{
    assert_rows(*state, &(struct rows_params){.shader = &matrices_comp,
                                              .expect = expect_matrices,
                                              .arguments = rows_random_floats(*state, -2, 2)});
}

static void expect_layouts(struct rows *rows)
{
    const uint32_t index = rows->index, i = index % 2, j = index % 3, halved = index / 2;
#include "glsl/layouts.rows"
}

static void block_layouts_and_push_constants(void **state)
{
    static uint32_t offsets[ROWS_INVOCATIONS * ROWS_ARGUMENTS];
    for (size_t i = 0; i < KIT_COUNT(offsets); i++)
        offsets[i] = test_float_bits((float)i);
    assert_rows(*state, &(struct rows_params){.shader = &layouts_comp,
                                              .expect = expect_layouts,
                                              .arguments = offsets});
}

/* From std430 and columns to std140 and rows, with one column turned over. */
static void stores_follow_the_layout_and_spare_its_padding(void **state)
{
    enum {
        RECORDS = 20
    };
    uint32_t from[RECORDS][8], to[RECORDS][16];
    for (uint32_t i = 0; i < RECORDS; i++) {
        for (uint32_t k = 0; k < 16; k++)
            to[i][k] = JOB_UNWRITTEN;
        for (uint32_t k = 0; k < 8; k++) {
            const uint32_t column = k / 2, row = k % 2 ^ (column == i % 3);
            from[i][k] = test_float_bits((float)(8 * i + k));
            to[i][k < 6 ? 4 * row + column : 8 + 4 * (k - 6)] = from[i][k];
        }
    }
    const struct job job = {.shader = &store_layouts_comp,
                            .inputs = from,
                            .input_count = sizeof(from) / sizeof(uint32_t),
                            .output_count = sizeof(to) / sizeof(uint32_t)};
    assert_memory_equal(job_dispatch(*state, &job), to, sizeof(to));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(matrices_and_vectors),
        KIT_TEST(block_layouts_and_push_constants),
        KIT_TEST(stores_follow_the_layout_and_spare_its_padding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

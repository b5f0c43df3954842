/* Code from a VkPipelineCache or from disk. Compiling writes a new file, and a hit does not. */
#include "test_values.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cached.comp.h"

enum {
    TEXEL = 1000
};

static char folder[64];

static uint32_t run(struct kit *kit, VkPipelineCache cache, uint32_t addend)
{
    const struct kit_image *image = kit_image(
        kit,
        &(struct kit_image_params){
            .width = 1, .height = 1, .format = VK_FORMAT_R32_UINT, .data = &(uint32_t){TEXEL}});
    VkSampler sampler = kit_sampler(kit, &(struct kit_sampler_params){0});
    const struct kit_buffer *result = kit_buffer_with(kit, &(uint32_t){0}, sizeof(uint32_t));
    const struct kit_compute_params params = {
        .shader = &cached_comp,
        .sets = {KIT_SET(kit, KIT_TEXTURE(image, sampler), KIT_STORAGE_BUFFER(result))},
        .constants = KIT_CONSTANTS(addend),
        .cache = cache,
    };
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_bind(cmd, kit_compute(kit, &params));
    vkCmdDispatch(cmd, 1, 1, 1);
    kit_run(kit, cmd);
    return *(const uint32_t *)result->data;
}

static glob_t find(const char *pattern)
{
    char path[128];
    snprintf(path, sizeof(path), "%s/%s", folder, pattern);
    glob_t found = {0};
    glob(path, 0, NULL, &found);
    return found;
}

static size_t remove_all(const char *pattern)
{
    glob_t found = find(pattern);
    const size_t count = found.gl_pathc;
    for (size_t i = 0; i < count; i++)
        remove(found.gl_pathv[i]);
    globfree(&found);
    return count;
}

static size_t take_files(void)
{
    return remove_all("*/*");
}

static void saved_data_spares_compiling(void **state)
{
    struct kit *kit = *state;
    VkPipelineCache sources[] = {kit_pipeline_cache(kit, NULL), kit_pipeline_cache(kit, NULL)};
    assert_int_equal(run(kit, sources[0], 1), TEXEL + 1);
    assert_int_equal(run(kit, sources[1], 2), TEXEL + 2);
    assert_int_equal(take_files(), 2);
    KIT_CHECK(vkMergePipelineCaches(kit->device, sources[0], 1, &sources[1]));

    struct kit *other = test_kit_with((struct test_settings){0});
    VkPipelineCache cache = kit_pipeline_cache(other, kit_save_pipeline_cache(kit, sources[0]));
    /* The last loads code that is loaded already. */
    for (uint32_t i = 0; i < 3; i++)
        assert_int_equal(run(other, cache, 1 + i % 2), TEXEL + 1 + i % 2);
    assert_int_equal(take_files(), 0);
    assert_int_equal(run(other, cache, 3), TEXEL + 3);
    assert_int_equal(take_files(), 1);
    test_finish(other);
}

static void damaged_or_foreign_data_is_ignored(void **state)
{
    struct kit *kit = *state;
    VkPipelineCache cache = kit_pipeline_cache(kit, NULL);
    run(kit, cache, 1);
    const struct kit_cache_data *saved = kit_save_pipeline_cache(kit, cache);
    take_files();

    for (size_t at = 0; at < saved->size_B; at += 1 + at / 3) {
        const struct kit_cache_data cut = {saved->bytes, at};
        assert_int_equal(run(kit, kit_pipeline_cache(kit, &cut), 1), TEXEL + 1);
        assert_int_equal(take_files(), 1);
        saved->bytes[at] ^= 1;
        assert_int_equal(run(kit, kit_pipeline_cache(kit, saved), 1), TEXEL + 1);
        assert_int_equal(take_files(), 1);
        saved->bytes[at] ^= 1;
    }

    size_t size_B = saved->size_B - 1;
    assert_int_equal(vkGetPipelineCacheData(kit->device, cache, &size_B, saved->bytes),
                     VK_INCOMPLETE);
    assert_int_equal(size_B, sizeof(VkPipelineCacheHeaderVersionOne));
}

/* Returns the inode of the one file that is in the cache afterwards. */
static ino_t run_in_new_process(char path[128])
{
    const pid_t child = fork();
    if (child == 0) {
        /* The code then calls into the driver, which each process loads somewhere else. */
        setenv("TILEPIPE_DEBUG", "noinline", 1);
        execl("/proc/self/exe", "test_caches", "once", (char *)NULL);
        _exit(2);
    }
    int status = -1;
    waitpid(child, &status, 0);
    assert_int_equal(status, 0);

    glob_t found = find("*/*");
    assert_int_equal(found.gl_pathc, 1);
    snprintf(path, 128, "%s", found.gl_pathv[0]);
    globfree(&found);
    struct stat file;
    assert_int_equal(stat(path, &file), 0);
    return file.st_ino;
}

static void processes_share_sound_files_only(void **state)
{
    (void)state;
    char path[128];
    const ino_t first = run_in_new_process(path);
    assert_true(run_in_new_process(path) == first);

    assert_int_equal(truncate(path, 100), 0);
    const ino_t second = run_in_new_process(path);
    assert_true(second != first);

    assert_int_equal(chmod(path, 0666), 0);
    assert_true(run_in_new_process(path) != second);
    take_files();
}

static void a_full_shelf_drops_its_own_files_only(void **state)
{
    char path[128], names[2][160];
    (void)state;
    run_in_new_process(path);
    remove(path);
    *strrchr(path, '/') = '\0';
    for (size_t i = 0; i < 2; i++) {
        snprintf(names[i], sizeof(names[i]), "%s/%s", path, i ? ".foreign" : "tilepipe-code-old");
        FILE *file = fopen(names[i], "w");
        if (!file)
            kit_fail("Cannot write %s.", names[i]);
        assert_int_equal(ftruncate(fileno(file), 4 << 20), 0);
        fclose(file);
    }
    run_in_new_process(path);
    assert_int_not_equal(remove(names[0]), 0);
    assert_int_equal(remove(names[1]), 0);
    take_files();
}

int main(int argc, char **argv)
{
    (void)argv;
    if (argc > 1) {
        struct kit *kit = kit_create(&(struct kit_options){0});
        const bool is_right = run(kit, VK_NULL_HANDLE, 7) == TEXEL + 7;
        return kit_destroy(kit) || !is_right;
    }

    snprintf(folder, sizeof(folder), "cache-test-XXXXXX");
    if (!mkdtemp(folder))
        return 1;
    setenv("TILEPIPE_CACHE", folder, 1);
    setenv("TILEPIPE_DEBUG", "", 1);
    const struct CMUnitTest tests[] = {
        KIT_TEST(saved_data_spares_compiling),
        KIT_TEST(damaged_or_foreign_data_is_ignored),
        cmocka_unit_test(processes_share_sound_files_only),
        cmocka_unit_test(a_full_shelf_drops_its_own_files_only),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    take_files();
    remove_all("*");
    remove(folder);
    return failures;
}

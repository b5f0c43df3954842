/* Runs a fuzz target without libFuzzer, on each file and on the same mutations of it every time.
 *
 * Usage: replay_TARGET MUTATIONS FILE... */
#include "target.h"

#include <string.h>

#pragma weak LLVMFuzzerCustomMutator

enum {
    CAPACITY_B = 1 << 20
};

static unsigned chance;

size_t LLVMFuzzerMutate(uint8_t *data, size_t size_B, size_t capacity_B)
{
    (void)capacity_B;
    const size_t at = size_B ? (size_t)rand_r(&chance) % size_B : 0;
    data[at] = (uint8_t)rand_r(&chance);
    return rand_r(&chance) % 4 ? size_B : at;
}

static void replay(const uint8_t *original, size_t size_B, unsigned long mutation_count)
{
    static _Alignas(uint64_t) uint8_t data[CAPACITY_B];
    LLVMFuzzerTestOneInput(original, size_B);
    for (chance = 1; mutation_count--;) {
        memcpy(data, original, size_B);
        LLVMFuzzerTestOneInput(
            data, LLVMFuzzerCustomMutator
                      ? LLVMFuzzerCustomMutator(data, size_B, CAPACITY_B, (unsigned)rand_r(&chance))
                      : LLVMFuzzerMutate(data, size_B, CAPACITY_B));
    }
}

int main(int argc, char **argv)
{
    static uint8_t original[CAPACITY_B];
    REQUIRE(argc > 2);
    for (int i = 2; i < argc; i++) {
        fprintf(stderr, "%s\n", argv[i]);
        FILE *file = fopen(argv[i], "rb");
        REQUIRE(file);
        const size_t size_B = fread(original, 1, sizeof(original), file);
        fclose(file);
        replay(original, size_B, strtoul(argv[1], NULL, 10));
    }
    return 0;
}

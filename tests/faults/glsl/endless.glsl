layout(binding = 0) readonly buffer Control { uint last; };

// Counts even numbers up to `last`, which it never meets if that is odd.
uint count_from(uint first)
{
    uint sum = 0;
    for (uint i = 2 * first; i != last; i += 2) {
        for (uint k = 0; k < (first & 3); k++)
            sum += i ^ k;
#ifdef HAS_BARRIER
        barrier();
#endif
    }
    return sum;
}

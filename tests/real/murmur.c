// The hash of integers and text against libmurmurhash, at every length and alignment.
#include "items.h"

#include <murmurhash.h>

static void check_hash(const struct item *item, const uint8_t *key, size_t size, uint32_t seed) {
    uint64_t wanted[2];
    lmmh_x64_128(key, (unsigned)size, seed, wanted);
    struct digest digest = {wanted[0], wanted[1]};
    CHECK(digest_equal(murmur3((struct bytes){key, size}, seed), digest) &&
              digest_equal(hash_item(item, seed), digest) == !(seed >= 1 && seed <= 8),
          "%zu bytes with seed %" PRIu32 " hash wrongly", size, seed);
}

int main(void) {
    static const uint32_t seeds[] = {0, 1, 8, 9, 9001, 0x80000000, UINT32_MAX};
    uint64_t state = 1;
    for (size_t size = 0; size < 300; size++) {
        for (size_t i = 0; i < LENGTH_OF(seeds); i++) {
            uint8_t bytes[320], *text = bytes + random_below(&state, 16);
            for (size_t at = 0; at < sizeof bytes; at += 8)
                store64(bytes + at, random_next(&state));
            check_hash(&(struct item){ITEM_TEXT, .bytes = {text, size}}, text, size, seeds[i]);
            struct item integer = integer_item(load64(bytes));
            check_hash(&integer, bytes, 8, seeds[i]);
        }
    }
    return check_finish();
}

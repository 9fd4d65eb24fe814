#include "sketches/elements.h"

bool read_listed_count(struct element_source *source, struct stored_list list, struct map_key name,
                       uint64_t *count, struct call *call) {
    for (uint64_t low = 0, high = list.length; low < high;) {
        uint64_t middle = (low + high) / 2;
        uint8_t entry[32];
        if (!source->read(source, list.at + middle * list.entry_size, list.entry_size, entry, call))
            return false;
        struct map_key found = list.name_of(entry, 0);
        if (map_key_equal(found, name)) {
            *count = load64(entry + list.entry_size - sizeof *count);
            break;
        }
        if (map_key_less(found, name))
            low = middle + 1;
        else
            high = middle;
    }
    return true;
}

#include "tables/rollup/follow.h"

#include <stddef.h>

const char *const follow_words[] = {"all", "inserts", "none", NULL};

const struct follow_mode *follow_mode_at(int index) {
    static const struct follow_mode modes[] = {
        {.follows_additions = true,
         .follows_losses = true,
         .mending_command = "refresh",
         .cure_for_difference =
             "a change escaped the triggers, so drop the rollup and create it again"},
        {.follows_additions = true, .outlives_rows = true, .mending_command = "resume"},
        {.mending_command = "refresh", .cure_for_difference = "refresh the rollup"},
    };
    return &modes[index];
}

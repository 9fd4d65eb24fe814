// The shadow tables of a rollup. docs/format/rollups.md describes them.
//
// T_groups has the keys, and T_cells a row for each measure of each group. Those of one measure lie
// together, so a query reads only the columns that it uses. Each row has a stamp, a hash by which
// damage shows.
#ifndef SKETCH_ROLLUP_SHADOW_H
#define SKETCH_ROLLUP_SHADOW_H

#include "tables/rollup/groups/cell.h"
#include "tables/rollup/rows/inputs.h"

struct rollup_group {
    int64_t id; // 0 if it is not stored
    uint64_t key_hash;
    struct range rowids;
};

int is_rollup_shadow_name(const char *suffix);

// Needs the rollup's names and its SELECT.
void stored_start(struct rollup *rollup);

bool stored_create(struct rollup *rollup, struct call *call);
bool stored_create_groups(struct rollup *rollup, struct call *call);

// Checks the format, and reads the number of groups and the horizon.
bool stored_look(struct rollup *rollup, int *schema_age, struct call *call);

// Also raises the format. With 0 for the key's number it does only that.
bool stored_write_horizon(struct rollup *rollup, int key_number, const struct item *value,
                          struct call *call);

// The survey's stored types and trigger.
bool stored_read_notes(struct rollup *rollup, struct call *call);
bool stored_write_notes(struct rollup *rollup, const char *types, const char *trigger,
                        struct call *call);

// Takes a stored group from a query of queries.h, with its packed keys, and checks it against its
// stamp.
bool read_group_row(const struct rollup *rollup, sqlite3_stmt *row, struct bytes keys,
                    struct rollup_group *group, struct call *call);

bool stored_find_group(struct rollup *rollup, struct bytes keys, struct rollup_group *group,
                       struct call *call);

// Each keeps `group_count` up to date, which stored_write_count() then stores.
bool stored_add_group(struct rollup *rollup, struct bytes keys, struct range rowids,
                      struct rollup_group *group, struct call *call);
bool stored_widen_group(struct rollup *rollup, struct rollup_group *group, struct range rowids,
                        struct call *call);
bool stored_delete_group(struct rollup *rollup, int64_t id, struct call *call);
bool stored_delete_unfrozen(struct rollup *rollup, struct call *call);
bool stored_write_count(struct rollup *rollup, struct call *call);

// Deletes any cells that belong to no group, and counts the groups again.
bool stored_mend(struct rollup *rollup, struct call *call);

// The cell's bytes hold until it is closed, which it must be even after a failure.
bool stored_open_cell(struct rollup *rollup, const struct rollup_group *group, int measure,
                      struct stored_cell *cell, struct call *call);
void stored_close_cell(struct rollup *rollup);

bool stored_merge_cell(struct rollup *rollup, const struct rollup_group *group, int measure,
                       struct cell *cell, struct call *call);
bool stored_write_cell(struct rollup *rollup, const struct rollup_group *group, int measure,
                       struct cell *cell, struct call *call);

bool stored_count_cells(struct rollup *rollup, int64_t *count, struct call *call);

#endif

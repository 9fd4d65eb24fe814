// What the cms_ and cs_ functions share.
#ifndef SKETCH_GRID_SQL_H
#define SKETCH_GRID_SQL_H

#include "sketches/frequency/grid.h"
#include "sketches/frequency/grid_elements.h"
#include "sqlite/aggregate.h"

enum { GRID_EPSILON, GRID_DELTA, GRID_WIDTH, GRID_DEPTH, GRID_SEED, GRID_CONSERVATIVE };

// The settings up to GRID_SEED.
#define GRID_SETTINGS(preset_epsilon)                                                              \
    {                                                                                              \
        "epsilon", SETTING_FRACTION,   preset_epsilon,                                             \
        1e-7,      .positional = true, .if_a_count = "width"},                                     \
        {"delta", SETTING_FRACTION, 0.01, 1e-15, .positional = true, .if_a_count = "depth"},       \
        {"width", SETTING_WHOLE, .least = 1, .most = MAX_COUNTERS, .replaces = "epsilon"},         \
        {"depth", SETTING_WHOLE, .least = 1, .most = MAX_DEPTH, .replaces = "delta"}, SEED_SETTING

// The mathematics in which the two kinds differ.
struct grid_model {
    enum kind_id kind;
    uint64_t (*width)(double epsilon);
    unsigned (*depth)(double delta);
    double (*epsilon)(uint64_t width);
    double (*delta)(unsigned depth);
    bool (*estimate)(const struct grid_view *view, uint64_t hash, int64_t *estimate,
                     struct call *call);
    int64_t (*error_bound)(const struct grid_view *view);
    double (*inner_product)(const struct grid_view *a, const struct grid_view *b);
};

static ALWAYS_INLINE uint64_t grid_hash(const struct grid_shape *shape, const struct item *value) {
    return hash_item(value, shape->seed).first;
}

// For a holder whose state is a `struct grid`.
bool grid_holder_start(const struct grid_model *model, void *state, const struct settings *settings,
                       struct call *call);
bool grid_holder_merge(void *state, struct bytes blob, struct call *call);
bool grid_holder_unmerge(void *state, struct bytes blob, struct call *call);
bool grid_holder_write(void *state, bool last, struct buffer *out, struct call *call);
void grid_holder_release(void *state, struct call *call);

struct digest grid_live_digest(const struct settings *settings, const struct item *value);
bool grid_live_tally(void *state, int64_t *estimate, struct call *call);
bool grid_live_look_up(const struct grid_model *model, const struct grid *grid,
                       const struct item *value, int64_t *estimate, struct call *call);
uint64_t grid_live_largest_count(const void *state);

bool grid_sql_estimate(const struct grid_model *model, struct request *request);
bool grid_sql_error_bound(const struct grid_model *model, struct request *request);
bool grid_sql_inner_product(const struct grid_model *model, struct request *request);
bool grid_sql_subtract(struct request *request);
bool grid_sql_scale(struct request *request);
bool grid_sql_compact(struct request *request);
bool describe_grid(const struct grid_model *model, struct bytes blob, struct json *json);

#endif

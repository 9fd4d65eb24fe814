// SQL functions, as rows of a table.
#ifndef SKETCH_FUNCTION_H
#define SKETCH_FUNCTION_H

#include "sqlite/request.h"

enum { ANY_NUMBER = -1 };

typedef void sqlite_callback(sqlite3_context *context, int argc, sqlite3_value **argv);

struct function {
    const char *name; // NULL ends a table
    int fewest;       // arguments
    int most;
    const struct kind *kind; // of the sketches that it takes or makes

    // One of these. A scalar that sets no result gives NULL.
    bool (*scalar)(struct request *request);
    const struct aggregate *aggregate;

    // Where speed calls for it: in place of `scalar`, or of an aggregate's general step.
    sqlite_callback *per_row;

    const struct setting *settings; // in place of the kind's
    bool takes_only_sketches;       // otherwise, of its arguments only the first is one
    bool returns_json;
    bool writes; // to the database, so that no view or trigger may call it
};

int register_functions(sqlite3 *db, const struct function *functions);

static inline const struct function *request_function(const struct request *request) {
    return request->function ? request->function : sqlite3_user_data(request->context);
}

// Raises the call's failure as a SQL error, with the function's name in front.
void raise_failure(sqlite3_context *context, const struct call *call);
void raise_failure_of(sqlite3_context *context, const char *name, const struct call *call);

// Inlined into a `per_row` callback, with the scalar inlined into that.
static ALWAYS_INLINE void run_scalar(sqlite3_context *context, int argc, sqlite3_value **argv,
                                     bool (*scalar)(struct request *request)) {
    struct request request;
    request_start(&request, context, argc, argv);
    if (!scalar(&request))
        raise_failure(context, &request.call);
}

#endif

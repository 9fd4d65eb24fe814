#include "sqlite/function.h"

#include "base/invariants.h"
#include "sqlite/aggregate.h"

#include <stdio.h>

void raise_failure(sqlite3_context *context, const struct call *call) {
    const struct function *function = sqlite3_user_data(context);
    raise_failure_of(context, function->name, call);
}

void raise_failure_of(sqlite3_context *context, const char *name, const struct call *call) {
    assert(call->status != STATUS_OK); // whatever returned false has recorded why
    if (call->status == STATUS_NO_MEMORY) {
        sqlite3_result_error_nomem(context);
        return;
    }
    char message[sizeof call->message + 32];
    snprintf(message, sizeof message, "%s: %s", name, call->message);
    sqlite3_result_error(context, message, -1);
    if (call->status == STATUS_HOST)
        sqlite3_result_error_code(context, call->host_code);
    if (call->status == STATUS_TOO_BIG)
        sqlite3_result_error_code(context, SQLITE_TOOBIG);
}

static void call_scalar(sqlite3_context *context, int argc, sqlite3_value **argv) {
    const struct function *function = sqlite3_user_data(context);
    run_scalar(context, argc, argv, function->scalar);
}

static int register_arity(sqlite3 *db, const struct function *function, int argc) {
    assert(function->aggregate ? !function->scalar : function->scalar || function->per_row);
    int flags = SQLITE_UTF8 |
                (function->writes ? SQLITE_DIRECTONLY : SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS) |
                (function->returns_json ? SQLITE_RESULT_SUBTYPE : 0);
    void *data = (void *)function;
    if (!function->aggregate)
        return sqlite3_create_function(db, function->name, argc, flags, data,
                                       function->per_row ? function->per_row : call_scalar, NULL,
                                       NULL);
    return sqlite3_create_window_function(db, function->name, argc, flags, data,
                                          function->per_row ? function->per_row : aggregate_step,
                                          aggregate_final, aggregate_value, aggregate_inverse,
                                          NULL);
}

// Each number of arguments is registered, so that SQLite refuses any other as it prepares.
int register_functions(sqlite3 *db, const struct function *functions) {
    int code = SQLITE_OK;
    for (const struct function *function = functions; function->name; function++) {
        for (int argc = function->fewest; code == SQLITE_OK && argc <= function->most; argc++)
            code = register_arity(db, function, argc);
    }
    return code;
}

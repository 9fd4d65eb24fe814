#include "settings.h"

#include "base/number.h"

const char *const order_names[ORDER_UNKNOWN] = {"dmy", "mdy", "ymd"};

static struct bytes text_or_nothing(const char *text) {
    return bytes_of(text ? text : "");
}

static bool is_exactly(struct bytes text, const char *word) {
    return bytes_equal(text, bytes_of(word));
}

bool read_csv_settings(char *(*setting_named)(const char *), struct csv_settings *settings,
                       struct call *call) {
    struct bytes separator = text_or_nothing(setting_named("SEPARATOR")),
                 header = text_or_nothing(setting_named("HEADER")),
                 decimal = text_or_nothing(setting_named("DECIMAL")),
                 dates = text_or_nothing(setting_named("DATES")),
                 units = text_or_nothing(setting_named("UNITS")),
                 missing = text_or_nothing(setting_named("MISSING"));
    if (is_exactly(separator, "tab"))
        separator = bytes_of("\t");
    *settings = (struct csv_settings){
        .separator = separator.data[0],
        .header = HEADER_UNKNOWN,
        .decimal = decimal.size == 0          ? DECIMAL_UNKNOWN
                   : is_exactly(decimal, ",") ? DECIMAL_COMMA
                                              : DECIMAL_POINT,
        .leaves_dates = is_exactly(dates, "text"),
        .leaves_units = is_exactly(units, "text"),
        .leaves_missing = is_exactly(missing, "text"),
        .missing = is_exactly(missing, "text") ? bytes_of("") : missing,
        .notes = stderr,
    };
    while (settings->order < ORDER_UNKNOWN && !is_exactly(dates, order_names[settings->order]))
        settings->order++;

    bool is_header_sound =
        header.size == 0 || (is_digit(header.data[0]) && spells_integer(header, &settings->header));
    bool is_decimal_sound = settings->decimal != DECIMAL_POINT || is_exactly(decimal, ".");
    if (!is_header_sound || !is_decimal_sound || separator.size > 1)
        return fail(call, "DECIMAL is . or , and HEADER a line's number, and SEPARATOR one "
                          "character or tab");
    if ((dates.size && settings->order == ORDER_UNKNOWN && !settings->leaves_dates) ||
        (units.size && !settings->leaves_units))
        return fail(call, "DATES is dmy, mdy, ymd or text, and UNITS can only be text");
    return true;
}

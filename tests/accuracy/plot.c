// Error against count at the default precision, as SVG.
#include "trials.h"

#include <stdio.h>

enum { LEFT = 60, RIGHT = 690, TOP = 40, BOTTOM = 300, DECADES = 6, TOP_TENTHS = 10 };

static double x_of(double count) {
    return LEFT + (RIGHT - LEFT) * log10(count) / (DECADES + 0.1);
}

static double y_of(double error) {
    return BOTTOM - (BOTTOM - TOP) * error * 1000 / TOP_TENTHS;
}

static void draw_text(FILE *out, double x, double y, const char *style, const char *text) {
    fprintf(out, "<text x='%.0f' y='%.0f' %s>%s</text>\n", x, y, style, text);
}

static void draw_axes(FILE *out) {
    static const char *const counts[] = {"1",      "10",      "100",      "1,000",
                                         "10,000", "100,000", "1,000,000"};
    for (int decade = 0; decade <= DECADES; decade++)
        draw_text(out, x_of(pow(10, decade)), BOTTOM + 18, "text-anchor='middle'", counts[decade]);
    for (int tenths = 0; tenths <= TOP_TENTHS; tenths += 2) {
        char label[16];
        double y = y_of(tenths / 1000.0);
        snprintf(label, sizeof label, "%.1f%%", tenths / 10.0);
        fprintf(out, "<path d='M%d %.0fH%d' stroke='#ddd'/>\n", LEFT, y, RIGHT);
        draw_text(out, LEFT - 8, y + 4, "text-anchor='end'", label);
    }
    draw_text(out, LEFT, 22, "font-weight='bold'", "Root-mean-square error with 16,384 registers");
    draw_text(out, (LEFT + RIGHT) / 2.0, BOTTOM + 40, "text-anchor='middle'", "distinct values");
}

static void draw_curve(FILE *out, const struct curve *curve, const char *colour, const char *name,
                       double name_offset) {
    fprintf(out, "<polyline fill='none' stroke='%s' stroke-width='2' points='", colour);
    for (const struct point *point = curve->points; point < curve->points + curve->length; point++)
        fprintf(out, "%.1f,%.1f ", x_of(point->count), y_of(root_mean_square(point)));
    fputs("'/>\n", out);
    char style[48];
    snprintf(style, sizeof style, "text-anchor='end' fill='%s'", colour);
    draw_text(out, RIGHT, y_of(root_mean_square(&curve->points[curve->length - 1])) + name_offset,
              style, name);
}

bool draw_plot(const char *path, const struct curve *ours, const struct curve *classic) {
    FILE *out = fopen(path, "w");
    if (!out)
        return false;
    fputs("<svg xmlns='http://www.w3.org/2000/svg' width='720' height='352' "
          "font-family='sans-serif' font-size='13'>\n"
          "<rect width='100%' height='100%' fill='white'/>\n",
          out);
    draw_axes(out);
    draw_curve(out, classic, "#b35806", "classic registers", -14);
    draw_curve(out, ours, "#2166ac", "sqlite-sketch", 26);
    fputs("</svg>\n", out);
    return fclose(out) == 0;
}

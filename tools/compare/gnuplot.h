/* Has gnuplot draw a script. */
#ifndef TOOLS_COMPARE_GNUPLOT_H
#define TOOLS_COMPARE_GNUPLOT_H

#include <stdio.h>

/* Writes the picture, which must be SVG or PNG, to `out`. Gives up unless gnuplot made a whole one. */
void gnuplot_draw(FILE *script, FILE *out);

#endif

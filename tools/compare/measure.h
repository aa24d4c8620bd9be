/* Fills a sweep: by simulating a trace or a program's recording, or by booting the program for each cell. */
#ifndef TOOLS_COMPARE_MEASURE_H
#define TOOLS_COMPARE_MEASURE_H

#include "tools/boot/boot.h"
#include "tools/compare/sweep.h"
#include "tools/trace/trace.h"

struct subject {
    struct sweep *sweep;
    struct boot boot;   /* its `kernel` has the options for every cell; the rest serves a program */
    struct trace trace; /* empty for a program that was not recorded */
    uint32_t window;    /* of the recording */
    size_t at_once;
    size_t part, parts; /* measure only the cells whose number leaves the remainder `part` */
};

/* Each fills `trace`, and what the sweep says of it. */
void subject_load(struct subject *subject, const struct trace_source *source);
void subject_record(struct subject *subject);

/* Fails when the options do not suit one of the cells. */
void subject_check(const struct subject *subject);

void measure_cells(struct subject *subject);

/* After sweep_find_enough(): looks between and beyond the frame counts, by simulation. */
void measure_enough(const struct subject *subject);

#endif

/* A picture of one program's faults: time to the right, addresses upward, causes in colour. */
#ifndef TOOLS_REPORT_FAULT_MAP_H
#define TOOLS_REPORT_FAULT_MAP_H

#include "tools/report/profile.h"

void fault_map_draw(FILE *stream, const struct profile *profile);

#endif

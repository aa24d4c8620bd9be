/* A replay on the simulated MMU. mm/ is a singleton, so a process runs one simulation at a time. */
#ifndef TOOLS_SIM_SIMULATION_H
#define TOOLS_SIM_SIMULATION_H

#include "tools/cli/flags.h"
#include "tools/sim/result.h"
#include "tools/trace/trace.h"

/* The kernel's options that concern the machine, its timer or running programs, and not a simulation. */
#define UNSIMULATED_OPTIONS                                                                                            \
    (OPTION_BIT(OPTION_hz) | OPTION_BIT(OPTION_window) | OPTION_BIT(OPTION_store) | OPTION_BIT(OPTION_latency_us) |    \
     OPTION_BIT(OPTION_raw) | OPTION_BIT(OPTION_load_control) | OPTION_BIT(OPTION_turn) | OPTION_BIT(OPTION_files) |   \
     OPTION_BIT(OPTION_sample) | OPTION_BIT(OPTION_events) | OPTION_BIT(OPTION_record) |                               \
     OPTION_BIT(OPTION_fail_alloc) | OPTION_BIT(OPTION_fail_read) | OPTION_BIT(OPTION_fail_write) |                    \
     OPTION_BIT(OPTION_crash) | OPTION_BIT(OPTION_swap_ram) | OPTION_BIT(OPTION_file_latency_us) |                     \
     OPTION_BIT(OPTION_screen) | OPTION_BIT(OPTION_fail_file_read) | OPTION_BIT(OPTION_fail_file_write))

struct simulation {
    struct options options; /* with auto settled */
    struct mm_store store;
    struct mm_tables *tables;
    struct mm_space *space;
    uint64_t refs, ticks, start_faults;
    uint32_t until_tick;
};

/* Fails on options that cannot be simulated. */
void simulation_check(const struct options *options);

/* `frames` must be known, and the trace's pages lie below `pages`. The simulation must stay where it is. */
void simulation_start(struct simulation *simulation, const struct options *options, uint32_t pages);

/* Runs the entries that set the frames up for --start, which count for nothing. */
void simulation_set_up(struct simulation *simulation, const reference_t *refs, const uint32_t *next_use, size_t count);

/* Runs some references. Only a policy with MM_NEEDS_FUTURE needs `next_use`. Gives up when swap is full. */
void simulation_run(struct simulation *simulation, const reference_t *refs, const uint32_t *next_use, size_t count);

/* Frees the simulation. The caller fills in `pages`. */
struct replay_result simulation_finish(struct simulation *simulation);

/* All three, for a whole trace. */
struct replay_result simulate(const struct options *options, const struct trace *trace);

#endif

/*
 * The serial log, and the ways in which a run ends. A record is log_begin(), its fields, and log_end().
 * docs/log.md lists the records.
 */
#ifndef KERNEL_LOG_H
#define KERNEL_LOG_H

#include "common/protocol.h"
#include "common/text.h"
#include "kernel/x86/cpu.h"

void log_begin(const char *type);
void log_word(const char *key, const char *word);
void log_number(const char *key, uint64_t number);
void log_hex(const char *key, uint32_t number);
void log_string(const char *key, const char *string);
void log_bytes(const char *key, const void *bytes, size_t size);
void log_end(void);

/* Logs `end`, and turns the machine off. */
_Noreturn void end_run(enum run_result result);

/* Ends the run for bad input. The reason is the strings joined. */
#define refuse(...) refuse_with((const char *const[]){__VA_ARGS__, NULL})
_Noreturn void refuse_with(const char *const parts[]);

/* Ends the run for a bug in the kernel. */
_Noreturn void panic(const char *reason);
_Noreturn void panic_at(const char *reason, const struct registers *registers);

#endif

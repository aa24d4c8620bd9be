/*
 * The port: what the pager needs from the kernel around it. Define these functions and link.
 *
 * They are called from within mm_*() calls only. None may sleep or call back into the pager.
 * struct mm_config has the optional duties: execute permission, batched shoot-downs and pacing the daemon.
 * The pager also uses memcpy and memset, as any freestanding C does.
 */
#ifndef SECONDHAND_PORT_H
#define SECONDHAND_PORT_H

#include <secondhand/types.h>

/* The hardware page tables of one space. The port defines this type. */
struct mm_tables;

/* Gets whatever a later mm_port_map() of this address needs. False when memory is short. */
bool mm_port_prepare(struct mm_tables *tables, mm_addr_t address);

/* Maps a prepared, unmapped address for user code, with both bits clear. */
void mm_port_map(struct mm_tables *tables, mm_addr_t address, mm_frame_t frame, bool writable);

/* Removes a mapping, flushes it from the TLB, and returns its last mm_bits. */
unsigned mm_port_unmap(struct mm_tables *tables, mm_addr_t address);

/* Returns the mm_bits of a mapping. */
unsigned mm_port_test(const struct mm_tables *tables, mm_addr_t address);

/* Clears these mm_bits of a mapping, flushes it if that changed it, and returns those that were set. */
unsigned mm_port_clear(struct mm_tables *tables, mm_addr_t address, unsigned bits);

/* For the audit: what any address is mapped to. False when it is not mapped. */
bool mm_port_lookup(const struct mm_tables *tables, mm_addr_t address, mm_frame_t *frame, bool *writable);

/* A frame's bytes. A simulator that keeps no contents returns NULL. */
void *mm_port_frame_bytes(mm_frame_t frame);

/* Zeroed memory for metadata, or NULL. It is never paged. */
void *mm_port_alloc(size_t bytes);
void mm_port_free(void *block, size_t bytes);

/* The call that a thread sleeps on can go on. `owner` is from mm_space_create() or mm_thread_create(). */
void mm_port_wake(void *owner);

/* An invariant is broken: a bug in the pager, a policy or the port. */
_Noreturn void mm_port_panic(const char *file, int line, const char *condition);

#endif

/*
 * Regular files. One starts as bytes of the boot image, or empty, and gets a file of the pager when it is first mapped
 * or changed. A page that is written becomes anonymous memory, so the image never changes.
 */
#ifndef KERNEL_LINUX_FILES_CONTENTS_H
#define KERNEL_LINUX_FILES_CONTENTS_H

#include "kernel/linux/files/node.h"

#define MAX_FILE_BYTES (1ULL << 40)

/* Around the life of all files: the disk that file_latency_us puts the image on. */
void contents_start(void);
void contents_stop(void);

/* An empty file with one reference, or NULL. */
struct node *file_create(uint32_t permissions);

/* Copies bytes that lie within the file to the kernel. It sleeps only if the file has been changed. 0 or an error. */
int32_t file_peek(struct node *file, uint64_t offset, void *target, uint32_t bytes);

/* These return 0 or an error. The second grows the file to `end` if need be, and leaves no hole from `offset` on. */
int32_t file_truncate(struct node *file, uint64_t size);
int32_t file_allocate(struct node *file, uint64_t offset, uint64_t end);

#endif

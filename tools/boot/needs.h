/* What an i386 ELF file needs at run time, from its program headers. */
#ifndef TOOLS_BOOT_NEEDS_H
#define TOOLS_BOOT_NEEDS_H

#include "tools/cli/flags.h"

enum elf_verdict { ELF_FIT, ELF_FOREIGN /* for another processor */, ELF_NOT_ELF, ELF_CUT, ELF_DAMAGED };

/* The strings lie in the file's bytes. */
struct needs {
    const char *loader;      /* NULL for a static program */
    const char *search_path; /* its RUNPATH or RPATH, or NULL */
    struct words libraries;
};

/* Whatever the verdict, free `needs->libraries`. */
enum elf_verdict needs_read(char *bytes, size_t size, struct needs *needs);

#endif

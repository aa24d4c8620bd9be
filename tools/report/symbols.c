/* Reads symbols with libelf. */
#include "tools/report/symbols.h"

#include <errno.h>
#include <fcntl.h>
#include <gelf.h>
#include <string.h>
#include <unistd.h>

#include "tools/cli/printable.h"

static void add(symbol_list_t *list, const char *name, uint64_t start, uint64_t size, bool code)
{
    if (name && *name && size)
        *LIST_ADD(*list) = (struct symbol){start, start + size, printable(name, strlen(name), ONE_LINE), code};
}

static void add_table(struct symbols *symbols, Elf *elf, Elf_Scn *section, const GElf_Shdr *header)
{
    Elf_Data *data = elf_getdata(section, NULL);
    GElf_Sym entry;

    for (int i = 0; data && gelf_getsym(data, i, &entry); i++) {
        const int type = GELF_ST_TYPE(entry.st_info);
        if (entry.st_shndx != SHN_UNDEF && (type == STT_FUNC || type == STT_OBJECT))
            add(&symbols->named, elf_strptr(elf, header->sh_link, entry.st_name), entry.st_value, entry.st_size,
                type == STT_FUNC);
    }
}

static void add_segments(struct symbols *symbols, Elf *elf)
{
    GElf_Phdr header;

    for (int i = 0; gelf_getphdr(elf, i, &header); i++)
        if (header.p_type == PT_LOAD)
            *LIST_ADD(symbols->segments) = (struct segment){header.p_offset, header.p_filesz, header.p_vaddr,
                                                            header.p_memsz, header.p_flags & PF_X};
}

static const char *add_all(struct symbols *symbols, Elf *elf)
{
    GElf_Ehdr file_header;
    GElf_Shdr header;
    size_t names = 0;

    if (!gelf_getehdr(elf, &file_header) || elf_getshdrstrndx(elf, &names) != 0)
        return "it is not a whole ELF file";
    if (file_header.e_machine != EM_386)
        return "it is not an i386 program";
    add_segments(symbols, elf);
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section)) && gelf_getshdr(section, &header);) {
        if (header.sh_type == SHT_SYMTAB || header.sh_type == SHT_DYNSYM)
            add_table(symbols, elf, section, &header);
        if ((header.sh_flags & (SHF_ALLOC | SHF_TLS)) == SHF_ALLOC)
            add(&symbols->sections, elf_strptr(elf, names, header.sh_name), header.sh_addr, header.sh_size,
                header.sh_flags & SHF_EXECINSTR);
    }
    return symbols->sections.count ? NULL : "it has no sections; is it cut?";
}

/* Of the names for one address the last is used: the largest, then the plainest, as `malloc` for `__libc_malloc`. */
static int by_address(const void *a, const void *b)
{
    const struct symbol *left = a, *right = b;

    if (left->start != right->start)
        return ORDER(left->start, right->start);
    if (left->end != right->end)
        return ORDER(left->end, right->end);
    const int plainness = ORDER(strspn(right->name, "_"), strspn(left->name, "_"));
    return plainness ? plainness : strcmp(right->name, left->name);
}

const char *symbols_load(struct symbols *symbols, const char *path)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

    *symbols = (struct symbols){0};
    if (descriptor < 0)
        return strerror(errno);
    elf_version(EV_CURRENT);
    Elf *elf = elf_begin(descriptor, ELF_C_READ, NULL);
    const char *error = add_all(symbols, elf);
    elf_end(elf);
    close(descriptor);
    LIST_SORT(symbols->named, by_address);
    LIST_SORT(symbols->sections, by_address);
    return error;
}

static void free_list(symbol_list_t *list)
{
    LIST_EACH (symbol, *list)
        free(symbol->name);
    free(list->item);
    *list = (symbol_list_t){0};
}

void symbols_free(struct symbols *symbols)
{
    free_list(&symbols->named);
    free_list(&symbols->sections);
    free(symbols->segments.item);
    *symbols = (struct symbols){0};
}

static const struct symbol *find_in(const symbol_list_t *list, uint64_t address)
{
    size_t low = 0, high = list->count;

    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (list->item[middle].start <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low && address < list->item[low - 1].end ? &list->item[low - 1] : NULL;
}

const struct symbol *symbols_find(const struct symbols *symbols, uint64_t address)
{
    const struct symbol *symbol = find_in(&symbols->named, address);

    return symbol ? symbol : find_in(&symbols->sections, address);
}

#include "boot/archive.h"

/* A header is a magic number and thirteen fields of eight hexadecimal digits. */
enum { MAGIC_BYTES = 6, FIELDS = 13, HEADER_BYTES = MAGIC_BYTES + 8 * FIELDS };
enum { INODE, MODE, LINKS = 4, FILE_SIZE = 6, DEVICE_MAJOR, DEVICE_MINOR, NAME_SIZE = 11 };
enum { TYPE = 0170000, PIPE = 0010000, DIRECTORY = 0040000, REGULAR = 0100000, SYMBOLIC_LINK = 0120000 };

bool archive_is(const uint8_t *bytes, uint32_t size)
{
    return size >= MAGIC_BYTES &&
           (text_after((const char *)bytes, "070701") || text_after((const char *)bytes, "070702"));
}

static bool read_fields(const uint8_t *digits, uint32_t fields[FIELDS])
{
    for (size_t index = 0; index < 8 * FIELDS; index++) {
        const uint32_t digit = digits[index] - (uint32_t)'0', letter = (digits[index] | 0x20U) - 'a';
        if (digit > 9 && letter > 5)
            return false;
        fields[index / 8] = fields[index / 8] << 4 | (digit <= 9 ? digit : letter + 10);
    }
    return true;
}

static uint64_t padded(uint64_t offset)
{
    return (offset + 3) & ~3ULL;
}

static uint64_t identity_of(const uint32_t fields[FIELDS])
{
    const uint32_t device = fields[DEVICE_MAJOR] << 20 ^ fields[DEVICE_MINOR];

    return fields[LINKS] > 1 ? 1ULL << 63 | (uint64_t)device << 32 | fields[INODE] : 0;
}

const char *archive_read(const uint8_t *bytes, uint32_t size, member_handler *on_member)
{
    for (uint64_t offset = 0; offset + HEADER_BYTES <= size;) {
        uint32_t fields[FIELDS] = {0};
        if (!archive_is(bytes + offset, MAGIC_BYTES) || !read_fields(bytes + offset + MAGIC_BYTES, fields))
            return "the file archive has a damaged header";

        const char *name = (const char *)bytes + offset + HEADER_BYTES;
        const uint64_t name_end = offset + HEADER_BYTES + fields[NAME_SIZE], contents = padded(name_end);
        if (name_end > size)
            break;
        if (!fields[NAME_SIZE] || bytes[name_end - 1])
            return "the file archive has a damaged name";
        if (text_equal(name, "TRAILER!!!"))
            return NULL;
        if (contents + fields[FILE_SIZE] > size)
            break;

        const uint32_t type = fields[MODE] & TYPE;
        if (type != REGULAR && type != DIRECTORY && type != SYMBOLIC_LINK && type != PIPE)
            return "the file archive has a device or a socket; only files, folders, links and pipes are supported";
        on_member(
            &(struct archive_member){name, bytes + contents, fields[FILE_SIZE], fields[MODE], identity_of(fields)});
        offset = padded(contents + fields[FILE_SIZE]);
    }
    return "the file archive is cut short";
}

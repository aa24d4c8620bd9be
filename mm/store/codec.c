/* Trying both codecs on each page would cost too much, so samples decide which stride, and which codec, to try. */
#include "mm/store/codec.h"

/* With an estimate of at most this many bytes, nothing else is tried. */
enum { GOOD_ENOUGH = MM_PAGE_SIZE / 4 };

/* Settles `last_stride`, and returns its estimate. */
static uint32_t choose_stride(struct mm_codec *codec, const mm_word_t *page)
{
    const uint32_t as_before = codec->last_stride ? mm_deltas_estimate(page, codec->last_stride) : UINT32_MAX;

    if (as_before <= GOOD_ENOUGH)
        return as_before;
    const uint32_t stride = mm_deltas_find_stride(page);
    const uint32_t estimate = stride == codec->last_stride ? as_before : mm_deltas_estimate(page, stride);
    if (estimate > as_before)
        return as_before;
    codec->last_stride = stride;
    return estimate;
}

static struct mm_packing pack_lz(struct mm_codec *codec, const mm_word_t *page, uint32_t room, uint32_t lead)
{
    const uint32_t length = mm_lz_pack((const uint8_t *)page, &codec->table, (uint8_t *)codec->packed, room, lead);

    return (struct mm_packing){MM_METHOD_LZ, length};
}

struct mm_packing mm_codec_pack(struct mm_codec *codec, const mm_word_t *page, uint32_t room)
{
    const uint32_t estimate = choose_stride(codec, page), stride = codec->last_stride;

    if (estimate > room)
        return pack_lz(codec, page, room, room);
    if (estimate > GOOD_ENOUGH) {
        /* LZ is the slower to unpack, so it has to win by an eighth. */
        const struct mm_packing packing = pack_lz(codec, page, estimate - estimate / 8, estimate / 16);
        if (packing.length)
            return packing;
    }
    return (struct mm_packing){stride, mm_deltas_pack(page, stride, (uint8_t *)codec->packed, room)};
}

bool mm_codec_unpack(const struct mm_codec *codec, struct mm_packing packing, mm_word_t *page)
{
    const uint8_t *const packed = (const uint8_t *)codec->packed;

    if (packing.method == MM_METHOD_LZ)
        return mm_lz_unpack(packed, packing.length, (uint8_t *)page);
    return mm_deltas_unpack(packed, packing.length, packing.method, page);
}

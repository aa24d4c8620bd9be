/* Packs a page with the codec that suits it. */
#ifndef MM_STORE_CODEC_H
#define MM_STORE_CODEC_H

#include "mm/store/deltas.h"
#include "mm/store/lz.h"

/* How a page was packed: by lz.h, or by deltas.h with a stride of 1 to MM_DELTAS_MOST_STRIDE. */
enum { MM_METHOD_LZ = 0 };

struct mm_packing {
    uint32_t method;
    uint32_t length; /* 0 if the page did not fit */
};

/* All zeros is a valid start. */
struct mm_codec {
    uint32_t last_stride; /* neighbouring pages tend to hold like records */
    struct mm_lz_table table;
    mm_word_t packed[(MM_PAGE_SIZE + MM_PACKED_SLACK) / sizeof(mm_word_t)];
};

/* Leaves at most `room` bytes, which is less than a page, in `packed`. */
struct mm_packing mm_codec_pack(struct mm_codec *codec, const mm_word_t *page, uint32_t room);

/* Unpacks what is in `packed`. False if that is no page; whatever the bytes, it keeps within both buffers. */
bool mm_codec_unpack(const struct mm_codec *codec, struct mm_packing packing, mm_word_t *page);

#endif

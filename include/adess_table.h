/* The table profile: every reachable count is in the blob. */
#ifndef ADESS_TABLE_H
#define ADESS_TABLE_H

#include "adess_trellis.h"

ADESS_INLINE const adess_word *adess_table_record(const adess_shaper *shaper, uint32_t left)
{
    return shaper->payload + shaper->header.payload_words - (shaper->stages - left) * ADESS_STAGE_WORDS;
}

static inline int adess_table_open(adess_shaper *shaper)
{
    const adess_header *h = &shaper->header;
    uint32_t left, offset = 0;
    if (h->payload_words < h->n * ADESS_STAGE_WORDS)
        return 0;
    for (left = 0; left < h->n; left++) {
        const adess_word *record = adess_table_record(shaper, left);
        uint32_t rows = adess_get(record, ADESS_STAGE_ROWS), width = adess_get(record, ADESS_STAGE_WIDTH);
        if (adess_get(record, ADESS_STAGE_OFFSET) != offset || rows - 1 >= h->rows || width - 1 >= h->words ||
            adess_get(record, ADESS_STAGE_FIRST) > h->rows - rows || rows * width > h->payload_words - offset)
            return 0;
        offset += rows * width;
    }
    shaper->work_words += h->words;
    return offset == h->payload_words - h->n * ADESS_STAGE_WORDS;
}

ADESS_INLINE void adess_table_seek(adess_stage *stage, uint32_t left)
{
    stage->record -= (ptrdiff_t)((int32_t)stage->left - (int32_t)left) * ADESS_STAGE_WORDS;
    stage->width = adess_get(stage->record, ADESS_STAGE_WIDTH);
}

/* Rows past a stage's last one admit every sequence, as the last one does. */
ADESS_INLINE const adess_word *adess_table_count(const adess_stage *stage, uint32_t row)
{
    uint32_t first = adess_get(stage->record, ADESS_STAGE_FIRST), rows = adess_get(stage->record, ADESS_STAGE_ROWS);
    row -= first;
    if (row >= rows)
        row = rows - 1;
    return stage->shaper->payload + (adess_get(stage->record, ADESS_STAGE_OFFSET) + row * stage->width);
}

#endif

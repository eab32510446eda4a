/* The gateway from MATLAB and Octave to the adess-c runtime. AdessShaper.m is its interface.
 *
 *     mex -I../include adess_mex.c
 *
 *     info              = adess_mex('select', blob, mode)
 *     amplitudes        = adess_mex('encode', blob, mode, bits)
 *     [bits, verdicts]  = adess_mex('decode', blob, mode, amplitudes)
 *
 * `blob` is a uint8 array. `mode` is [n, max_level, bits], with NaN for a value that is to be found, or [] for
 * the blob's own. A matrix has a block in each row. A verdict is 0, or 1 to 4 as in docs/vectors.md.
 *
 * Every call brings all that it needs, so there is no handle that could go stale. An error does not return,
 * and the interpreter frees what mxMalloc gave. */
#include <stdlib.h>
#include <string.h>

#include "adess.h"
#include "mex.h"

#define FAIL mexErrMsgIdAndTxt
#define KEPT_BLOBS 4
#define MAX_ELEMENTS 0x7FFFFFFFu /* of a result: mwSize holds that many everywhere */

/* The blobs last used, copied to aligned memory and opened. Comparing one costs far less than its CRC. */
static struct {
    void *copy;
    size_t size;
    adess_shaper shaper;
} kept[KEPT_BLOBS];
static unsigned oldest;

typedef struct {
    const adess_shaper *blob;
    adess_shaper mode;
    void *work;
    size_t work_size;
} codec;

static void free_blobs(void)
{
    unsigned i;
    for (i = 0; i < KEPT_BLOBS; i++)
        free(kept[i].copy);
    memset(kept, 0, sizeof kept);
}

static void refuse_blob(adess_status status)
{
    const char *cause = status == ADESS_ERROR_SIZE      ? "the blob is truncated, or has bytes after its end"
                        : status == ADESS_ERROR_MAGIC   ? "this is not a blob from 'adess build'"
                        : status == ADESS_ERROR_VERSION ? "the blob has a newer format than this gateway reads"
                        : status == ADESS_ERROR_CRC     ? "the blob is damaged: its CRC is wrong"
                        : status == ADESS_ERROR_PROFILE ? "the blob has an unknown profile"
                                                        : "the blob is inconsistent";
    FAIL("adess:blob", "%s", cause);
}

static const adess_shaper *open_blob(const mxArray *array)
{
    size_t size = mxGetNumberOfElements(array);
    adess_shaper shaper;
    adess_status status;
    void *copy;
    unsigned i;
    if (!mxIsUint8(array) || mxIsComplex(array) || !size)
        FAIL("adess:blob", "a blob is a uint8 array that is not empty, got %s", mxGetClassName(array));
    for (i = 0; i < KEPT_BLOBS; i++)
        if (kept[i].size == size && !memcmp(kept[i].copy, mxGetData(array), size))
            return &kept[i].shaper;
    if (!(copy = malloc(size)))
        FAIL("adess:memory", "no memory for a copy of the blob");
    else
        memcpy(copy, mxGetData(array), size);
    if ((status = adess_open(&shaper, copy, size)) != ADESS_OK) {
        free(copy);
        refuse_blob(status);
        return NULL;
    }
    i = oldest;
    oldest = (oldest + 1) % KEPT_BLOBS;
    free(kept[i].copy);
    kept[i].copy = copy;
    kept[i].size = size;
    kept[i].shaper = shaper;
    return &kept[i].shaper;
}

static const double *numbers(const mxArray *array, const char *name)
{
    if (!mxIsDouble(array) || mxIsComplex(array) || mxIsSparse(array) || mxGetNumberOfDimensions(array) != 2)
        FAIL("adess:input", "%s must be a full, real matrix of doubles", name);
    return (const double *)mxGetData(array);
}

static uint32_t whole(double value, const char *name, uint32_t least, uint32_t most)
{
    if (!(value >= least && value <= most) || value != (uint32_t)value)
        FAIL("adess:mode", "%s must be a whole number from %u to %u, got %g", name, (unsigned)least,
             (unsigned)most, value);
    return (uint32_t)value;
}

/* Selects a mode if the blob serves it. */
static int serves(codec *c, uint32_t n, uint32_t max_level, uint32_t bits)
{
    return adess_select(&c->mode, c->blob, n, max_level, bits, c->work, c->work_size) == ADESS_OK;
}

static int is_adaptive(const codec *c)
{
    codec trial = *c;
    return serves(&trial, 1, 0, 0);
}

static uint32_t most_bits(codec *c, uint32_t n, uint32_t max_level)
{
    uint32_t low = 0, high = 6 * n; /* an amplitude is one of 2^6 at most */
    while (low < high) {
        uint32_t middle = high - (high - low) / 2;
        if (serves(c, n, max_level, middle))
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* The lowest threshold that carries the bits, as `adess build` finds it. The blob's own if none does. */
static uint32_t lowest_level(codec *c, uint32_t n, uint32_t bits)
{
    const adess_header *own = &c->blob->header;
    uint32_t low = 0, high = own->max_level;
    if (own->profile == ADESS_ROUNDED && own->order == ADESS_OPTIMUM) {
        /* Its two parts are rounded apart, so a higher level may carry less. Each level is tried. */
        uint32_t level = high, rows = own->rows;
        for (; rows-- && serves(c, n, level, 0); level--) {
            level = c->mode.header.top * own->scale;
            if (serves(c, n, level, bits))
                high = level;
            if (!level)
                break;
        }
        return high;
    }
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (serves(c, n, middle, bits))
            high = middle;
        else
            low = middle + 1;
    }
    return high;
}

static void select_mode(codec *c, const mxArray *array)
{
    const adess_header *own = &c->blob->header;
    const double *wanted = numbers(array, "a mode");
    uint32_t n, max_level, bits;
    c->mode = *c->blob;
    if (!mxGetNumberOfElements(array))
        return;
    if (mxGetNumberOfElements(array) != 3)
        FAIL("adess:input", "a mode is [n, maxLevel, bits] or []");
    n = whole(wanted[0], "n", 1, own->n);
    bits = mxIsNaN(wanted[2]) ? 0 : whole(wanted[2], "bits", 0, ADESS_MAX_LEVEL);
    if (!mxIsNaN(wanted[1]))
        max_level = whole(wanted[1], "maxLevel", 0, own->max_level);
    else
        max_level = is_adaptive(c) ? lowest_level(c, n, bits) : own->max_level;
    /* Fewer bits may have a lower threshold, which only an adaptive blob can find. */
    if (!serves(c, n, max_level, 0) || (mxIsNaN(wanted[1]) && bits < own->bits && !is_adaptive(c)))
        FAIL("adess:mode", "the blob serves only n=%u with maxLevel=%u; for other modes, build it with --adaptive",
             (unsigned)own->n, (unsigned)own->max_level);
    if (mxIsNaN(wanted[2]))
        bits = most_bits(c, n, max_level);
    if (!serves(c, n, max_level, bits))
        FAIL("adess:mode", "maxLevel=%u carries %u bits in %u amplitudes, not %u", (unsigned)max_level,
             (unsigned)most_bits(c, n, max_level), (unsigned)n, (unsigned)bits);
}

static mxArray *describe(const codec *c)
{
    const char *fields[] = {"n", "maxLevel", "bits", "profile", "order", "adaptive", "amplitudes"};
    const char *profiles[] = {"table", "column", "rounded", "window"}; /* adess_open admits no other */
    const adess_header *h = &c->mode.header;
    mxArray *info = mxCreateStructMatrix(1, 1, sizeof fields / sizeof *fields, fields);
    mxArray *amplitudes = mxCreateDoubleMatrix(1, h->symbols, mxREAL);
    uint32_t i;
    for (i = 0; i < h->symbols; i++)
        ((double *)mxGetData(amplitudes))[i] = adess_amplitude(&c->mode, (uint8_t)i);
    mxSetField(info, 0, "n", mxCreateDoubleScalar(h->n));
    mxSetField(info, 0, "maxLevel", mxCreateDoubleScalar(h->max_level));
    mxSetField(info, 0, "bits", mxCreateDoubleScalar(h->bits));
    mxSetField(info, 0, "profile", mxCreateString(profiles[h->profile]));
    mxSetField(info, 0, "order", mxCreateString(h->order == ADESS_OPTIMUM ? "optimum" : "lexicographic"));
    mxSetField(info, 0, "adaptive", mxCreateLogicalScalar(is_adaptive(c) != 0));
    mxSetField(info, 0, "amplitudes", amplitudes);
    return info;
}

/* Checks that the input's rows are `width` long, and makes a matrix of as many rows of `result_width` zeros. */
static mxArray *result_for(const mxArray *input, const char *name, uint32_t width, uint32_t result_width)
{
    size_t blocks = mxGetM(input), columns = mxGetN(input);
    if (columns != width)
        FAIL("adess:length", "a block is a row of %u %s, got a %.0f-by-%.0f matrix%s", (unsigned)width, name,
             (double)blocks, (double)columns, blocks == width ? "; transpose it" : "");
    if (blocks > MAX_ELEMENTS / (result_width + 1))
        FAIL("adess:input", "%.0f blocks are too many for one call", (double)blocks);
    return mxCreateDoubleMatrix((mwSize)blocks, result_width, mxREAL);
}

static mxArray *encode(const codec *c, const mxArray *input)
{
    const uint32_t n = c->mode.header.n, bits = c->mode.header.bits, bytes = bits / 8 + 1;
    const double *in = numbers(input, "bits");
    mxArray *result = result_for(input, "bits", bits, n);
    double *out = (double *)mxGetData(result);
    uint8_t *packed = (uint8_t *)mxMalloc(bytes + n), *symbols = packed + bytes;
    size_t blocks = mxGetM(input), block;
    for (block = 0; block < blocks; block++) {
        adess_status status;
        uint32_t i;
        memset(packed, 0, bytes);
        for (i = 0; i < bits; i++) {
            double bit = in[block + i * blocks];
            if (bit != 0 && bit != 1)
                FAIL("adess:input", "bits(%.0f, %u) is %g, not 0 or 1", block + 1.0, (unsigned)i + 1, bit);
            packed[i / 8] |= (uint8_t)((bit == 1) << (7 - i % 8));
        }
        if ((status = adess_encode(&c->mode, packed, symbols, c->work, c->work_size)) != ADESS_OK)
            refuse_blob(status);
        for (i = 0; i < n; i++)
            out[block + i * blocks] = adess_amplitude(&c->mode, symbols[i]);
    }
    mxFree(packed);
    return result;
}

/* The symbol of an amplitude. An unknown one gets the first past the list, which the runtime refuses. */
static uint8_t symbol_of(const adess_shaper *shaper, double amplitude)
{
    uint8_t symbol = 0;
    while (symbol < shaper->header.symbols && adess_amplitude(shaper, symbol) != amplitude)
        symbol++;
    return symbol;
}

static mxArray *decode(const codec *c, const mxArray *input, mxArray **verdicts)
{
    const uint32_t n = c->mode.header.n, bits = c->mode.header.bits, bytes = bits / 8 + 1;
    const double *in = numbers(input, "amplitudes");
    mxArray *result = result_for(input, "amplitudes", n, bits);
    double *out = (double *)mxGetData(result), *verdict;
    uint8_t *packed = (uint8_t *)mxMalloc(bytes + n), *symbols = packed + bytes;
    size_t blocks = mxGetM(input), block;
    *verdicts = mxCreateDoubleMatrix((mwSize)blocks, 1, mxREAL);
    verdict = (double *)mxGetData(*verdicts);
    for (block = 0; block < blocks; block++) {
        adess_status status;
        uint32_t i;
        for (i = 0; i < n; i++)
            symbols[i] = symbol_of(&c->mode, in[block + i * blocks]);
        status = adess_decode(&c->mode, symbols, packed, c->work, c->work_size);
        if (status >= ADESS_ERROR_SYMBOL && status <= ADESS_ERROR_INDEX)
            verdict[block] = 1 + status - ADESS_ERROR_SYMBOL;
        else if (status != ADESS_OK)
            refuse_blob(status);
        for (i = 0; i < bits && status == ADESS_OK; i++)
            out[block + i * blocks] = packed[i / 8] >> (7 - i % 8) & 1;
    }
    mxFree(packed);
    return result;
}

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[])
{
    char command[8] = "";
    int selects, encodes, decodes;
    codec c;
    if (nrhs && mxIsChar(prhs[0]) && mxGetString(prhs[0], command, sizeof command))
        command[0] = 0;
    selects = !strcmp(command, "select") && nrhs == 3 && nlhs <= 1;
    encodes = !strcmp(command, "encode") && nrhs == 4 && nlhs <= 1;
    decodes = !strcmp(command, "decode") && nrhs == 4 && nlhs == 2;
    if (!selects && !encodes && !decodes)
        FAIL("adess:input", "wrong arguments; use the class AdessShaper");
    mexAtExit(free_blobs);
    c.blob = open_blob(prhs[1]);
    c.work_size = adess_work_size(c.blob);
    c.work = mxMalloc(c.work_size + 1); /* 0 bytes might be a null pointer */
    select_mode(&c, prhs[2]);
    plhs[0] = selects ? describe(&c) : encodes ? encode(&c, prhs[3]) : decode(&c, prhs[3], &plhs[1]);
    mxFree(c.work);
}

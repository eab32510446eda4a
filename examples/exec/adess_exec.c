/* The C runtime behind the line protocol of `adess verify --exec` (docs/vectors.md).
 *
 *   cc -O2 -Iinclude examples/exec/adess_exec.c -o adess_exec
 *   adess verify link.adess link.json --exec './adess_exec link.adess'
 *
 * To test your own implementation, replace the calls to adess_select, adess_encode and adess_decode.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "adess.h"

enum { MAX_N = 16384, MAX_BYTES = 6 * MAX_N / 8, MAX_LINE = 4 * MAX_N + 64 };

static adess_shaper whole, shaper; /* the blob, and its mode in use */
static void *work;
static uint8_t bits[MAX_BYTES], symbols[MAX_N];

static size_t packed_size(void)
{
    return ((size_t)shaper.header.bits + 7) / 8;
}

static void fail(const char *what, const char *why)
{
    fprintf(stderr, "adess_exec: %s: %s\n", what, why);
    exit(1);
}

/* malloc aligns the blob to 8 bytes, as adess_open requires. */
static void *read_file(const char *path, size_t *size)
{
    FILE *file = fopen(path, "rb");
    long length = file && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    void *data = length > 0 ? malloc((size_t)length) : NULL;
    if (!data || fseek(file, 0, SEEK_SET) != 0 || fread(data, (size_t)length, 1, file) != 1)
        fail(path, "cannot be read");
    fclose(file);
    *size = (size_t)length;
    return data;
}

static void answer_mode(const char *text)
{
    uint32_t mode[3]; /* n, max_level, bits */
    size_t i;
    for (i = 0; i < 3; i++) {
        char *end;
        unsigned long long number = strtoull(text, &end, 10);
        if (end == text || number > UINT32_MAX)
            fail("mode", "needs N, MAX_LEVEL and BITS, each below 2^32");
        mode[i] = (uint32_t)number;
        text = end;
    }
    if (adess_select(&shaper, &whole, mode[0], mode[1], mode[2], work, adess_work_size(&whole)) != ADESS_OK ||
        packed_size() > MAX_BYTES)
        fail("mode", "the blob does not serve it");
    printf("ok");
}

static void answer_encode(const char *hex)
{
    size_t i;
    hex += strspn(hex, " ");
    if (strspn(hex, "0123456789abcdefABCDEF") != 2 * packed_size())
        fail("encode", "wrong number of hexadecimal digits");
    for (i = 0; i < packed_size(); i++) {
        const char digits[3] = {hex[2 * i], hex[2 * i + 1], 0};
        bits[i] = (uint8_t)strtoul(digits, NULL, 16);
    }
    if (adess_encode(&shaper, bits, symbols, work, adess_work_size(&shaper)) != ADESS_OK)
        fail("encode", "the blob is inconsistent");
    printf("ok");
    for (i = 0; i < shaper.header.n; i++)
        printf(" %d", symbols[i]);
}

static void answer_decode(const char *text)
{
    size_t i, count = 0;
    for (;; count++) {
        char *end;
        unsigned long symbol = strtoul(text, &end, 10);
        if (end == text)
            break;
        if (count < MAX_N)
            symbols[count] = symbol < 255 ? (uint8_t)symbol : 255;
        text = end;
    }
    if (count != shaper.header.n) {
        printf("invalid length");
        return;
    }
    switch (adess_decode(&shaper, symbols, bits, work, adess_work_size(&shaper))) {
    case ADESS_OK:
        printf("ok ");
        for (i = 0; i < packed_size(); i++)
            printf("%02x", bits[i]);
        break;
    case ADESS_ERROR_SYMBOL: printf("invalid symbol"); break;
    case ADESS_ERROR_LEVEL: printf("invalid level"); break;
    case ADESS_ERROR_ROUNDING: printf("invalid rounding"); break;
    case ADESS_ERROR_INDEX: printf("invalid index"); break;
    default: fail("decode", "the blob is inconsistent");
    }
}

int main(int argc, char **argv)
{
    static char line[MAX_LINE];
    size_t size;
    void *blob;

    if (argc != 2) {
        fprintf(stderr, "usage: adess_exec BLOB\n");
        return 2;
    }
    blob = read_file(argv[1], &size);
    if (adess_open(&shaper, blob, size) != ADESS_OK || shaper.header.n > MAX_N || packed_size() > MAX_BYTES)
        fail(argv[1], "not a blob that this runtime opens");
    whole = shaper;
    work = malloc(adess_work_size(&shaper) + 1);
    if (!work)
        fail("scratch", "out of memory");

    while (fgets(line, sizeof line, stdin)) {
        if (strncmp(line, "encode", 6) == 0)
            answer_encode(line + 6);
        else if (strncmp(line, "decode", 6) == 0)
            answer_decode(line + 6);
        else if (strncmp(line, "mode", 4) == 0)
            answer_mode(line + 4);
        else
            fail("request", "not encode, decode or mode");
        putchar('\n');
        fflush(stdout);
    }
    free(work);
    free(blob);
    return 0;
}

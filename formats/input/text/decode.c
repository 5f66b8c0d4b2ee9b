#include "formats/input/text/decode.h"

#include <stdint.h>

typedef struct {
    const uint8_t *at, *end;
    int width; // of a code unit: 1 for UTF-8, 2 for UTF-16, 4 for UTF-32
    bool big_endian;
} Decoder;

enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd, LAST_CHARACTER = 0x10ffff };

static uint32_t peek_unit(const Decoder *decoder)
{
    uint32_t unit = 0;
    for (int b = 0; b < decoder->width && decoder->end - decoder->at >= decoder->width; b++)
        unit = unit << 8 | decoder->at[decoder->big_endian ? b : decoder->width - 1 - b];
    return unit;
}

// A wide encoding shows in its first character: a byte-order mark, or ASCII padded with zeros.
static Decoder decoder_for(const Source *source)
{
    const uint8_t *start = (const uint8_t *)source->bytes, *end = start + source->size;
    for (int width = 4; width > 1; width /= 2)
        for (int big_endian = 0; big_endian < 2; big_endian++) {
            const Decoder decoder = {start, end, width, big_endian};
            const uint32_t first = peek_unit(&decoder);
            if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80))
                return decoder;
        }
    return (Decoder){start, end, 1, false};
}

static bool is_character(uint32_t code)
{
    return code <= LAST_CHARACTER && (code < 0xd800 || code > 0xdfff);
}

// A byte that is not UTF-8 is taken for Latin-1. It can only be part of a comment or a name.
static uint32_t next_narrow(Decoder *decoder)
{
    static const uint32_t SMALLEST[4] = {0, 0x80, 0x800, 0x10000};
    const uint32_t lead = *decoder->at++;
    const int more = lead >= 0xf8 ? 0 : (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
    if (more == 0 || decoder->end - decoder->at < more)
        return lead;
    uint32_t code = lead & (0x3fU >> more);
    for (int b = 0; b < more; b++) {
        if ((decoder->at[b] & 0xc0) != 0x80)
            return lead;
        code = code << 6 | (decoder->at[b] & 0x3f);
    }
    if (code < SMALLEST[more] || !is_character(code))
        return lead;
    decoder->at += more;
    return code;
}

static uint32_t next_wide(Decoder *decoder)
{
    uint32_t code = peek_unit(decoder);
    decoder->at += decoder->width;
    if (decoder->width == 2 && code >> 10 == 0xd800 >> 10 &&
        peek_unit(decoder) >> 10 == 0xdc00 >> 10) {
        code = 0x10000 + ((code & 0x3ff) << 10 | (peek_unit(decoder) & 0x3ff));
        decoder->at += 2;
    }
    return is_character(code) ? code : REPLACEMENT;
}

// Appends a character, or the plain one that it stands for in text pasted from a document.
static char *append(char *out, uint32_t code)
{
    enum { END_OF_FILE = 0x1a, NO_BREAK = 0xa0, THIN = 0x2009, NARROW = 0x202f, WIDE = 0x3000 };
    enum { ZERO_WIDTH = 0x200b, MINUS = 0x2212 };
    if (code == BYTE_ORDER_MARK || code == ZERO_WIDTH || code == END_OF_FILE)
        return out;
    if (code == NO_BREAK || code == THIN || code == NARROW || code == WIDE)
        code = ' ';
    if (code == MINUS)
        code = '-';
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(more ? 0xff80U >> more | code >> 6 * more : code);
    for (int b = more - 1; b >= 0; b--)
        *out++ = (char)(0x80 | (code >> 6 * b & 0x3f));
    return out;
}

static Status refuse_other_formats(const Source *source)
{
    static const struct {
        const char *signature, *advice;
    } FORMATS[] = {
        {"\x1f\x8b", "it is compressed with gzip; unpack it first"},
        {"PK\x03\x04", "it is a spreadsheet or a zip archive; save it as CSV"},
        {"\x89HDF", "it is HDF5 or netCDF-4, which must be a grid or profile and no pipe"},
        {"CDF\x01", "it is netCDF, which must be a grid or profile and no pipe"},
        {"CDF\x02", "it is netCDF, which must be a grid or profile and no pipe"},
        {"CDF\x05", "it is netCDF, which must be a grid or profile and no pipe"}};
    for (int f = 0; f < LENGTH(FORMATS); f++) {
        const size_t length = strlen(FORMATS[f].signature);
        REQUIRE(source->size < length || memcmp(source->bytes, FORMATS[f].signature, length) != 0,
                "this is not text: %s", FORMATS[f].advice);
    }
    return STATUS_OK;
}

Status decode_text(const Source *source, char **storage, Span *text)
{
    REQUIRE(source->size > 0, "the file is empty");
    TRY(refuse_other_formats(source));
    Decoder decoder = decoder_for(source);
    REQUIRE(source->size % (size_t)decoder.width == 0,
            "this is not text, or it is UTF-%d that was cut short", 8 * decoder.width);
    // No character more than doubles in size, and pages that stay untouched cost nothing.
    char *out = *storage = NEW(char, 2 * source->size);
    long line = 1;
    for (uint32_t code = 0, before = 0; decoder.at < decoder.end; before = code) {
        code = decoder.width == 1 ? next_narrow(&decoder) : next_wide(&decoder);
        if (code >= ' ' && code < 0x7f) {
            *out++ = (char)code;
        } else if (code == '\r' || (code == '\n' && before != '\r')) {
            *out++ = '\n';
            line++;
        } else if (code != '\n') {
            REQUIRE(code != 0, "this is not text: line %ld holds a zero byte", line);
            out = append(out, code);
        }
    }
    *text = (Span){*storage, out};
    return STATUS_OK;
}

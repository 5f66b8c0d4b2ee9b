#include "formats/input/label.h"

#include <stdio.h>
#include <strings.h>

enum { MAX_WORDS = 16, MAX_WORD = 24 };

// A label in lower case, cut at punctuation and where a capital follows two small letters.
typedef struct {
    int count;
    int outside; // how many precede the first bracket
    char word[MAX_WORDS][MAX_WORD];
} Words;

// In these tables, each list has a blank before and after every word.
static const char *const COORDINATE_WORDS[COORDINATE_COUNT] = {
    [COORDINATE_X] = " x easting ",
    [COORDINATE_Y] = " y northing ",
    [COORDINATE_Z] = " z ",
    [COORDINATE_RADIUS] = " r rad radius radii ",
    [COORDINATE_DEPTH] = " dep dpt depth depths ",
    [COORDINATE_HEIGHT] = " height heights elev elevation alt altitude ",
    [COORDINATE_LONGITUDE] = " phi \u03c6 \u03d5 lon lons long lng longitude longitudes ",
    [COORDINATE_LATITUDE] = " lat lats latitude latitudes ",
    [COORDINATE_COLATITUDE] = " theta \u03b8 colat colatitude colatitudes "};
static const char GREEK[] = " phi \u03c6 \u03d5 theta \u03b8 ";

static const char *const UNIT_WORDS[UNIT_COUNT] = {
    [UNIT_METRE] = " m meter meters metre metres ",
    [UNIT_KILOMETRE] = " km kms kilometer kilometers kilometre kilometres ",
    [UNIT_NORMALISED] = " norm normalised normalized nd nondim nondimensional dimensionless ",
    [UNIT_DEGREE] = " \u00b0 \u00ba deg degs degree degrees ",
    [UNIT_RADIAN] = " rad rads radian radians "};

// These say nothing about which coordinate it is.
static const char FILLERS[] = " in co non dim dimensional coord coordinate position pos axis "
                              "projection earth geocentric geographic positive up down e east n "
                              "north ";

static const char *const QUANTITIES[][2] = {
    {"viscosity", " viscosity visc eta \u03b7 "},
    {"density", " density dens rho \u03c1 "},
    {"temperature", " temperature temp t dt "},
    {"pressure", " pressure p "},
    {"composition", " composition "},
    {"seismic velocity", " vs vp vsv vsh vpv vph dv dvs dvp dlnvs dlnvp velocity "},
    {"logarithm", " log log10 lg ln logeta logvisc "}};

static bool is_among(const char *word, const char *list)
{
    char padded[MAX_WORD + 2];
    snprintf(padded, sizeof padded, " %.*s ", MAX_WORD - 1, word);
    return list && strstr(list, padded);
}

static bool is_lower(char c)
{
    return c >= 'a' && c <= 'z';
}

static bool is_upper(char c)
{
    return c >= 'A' && c <= 'Z';
}

static Words split(Span label)
{
    Words words = {.outside = MAX_WORDS};
    int length = 0;
    for (const char *at = label.start; at < label.end; at++) {
        const bool in_word = is_lower(*at) || is_upper(*at) || is_digit(*at) || *at & 0x80;
        const bool hump = length > 1 && is_upper(*at) && is_lower(at[-1]) && is_lower(at[-2]);
        const bool changes_script = length > 0 && (*at ^ at[-1]) & 0x80;
        if (*at == '(' || *at == '[')
            words.outside = MIN(words.outside, words.count);
        if (!in_word || hump || changes_script)
            length = 0;
        if (!in_word || (length == 0 && words.count == MAX_WORDS))
            continue;
        words.count += length == 0;
        if (length < MAX_WORD - 1)
            words.word[words.count - 1][length++] = (char)(is_upper(*at) ? *at - 'A' + 'a' : *at);
    }
    words.outside = MIN(words.outside, words.count);
    return words;
}

static int find_in(const char *word, const char *const lists[], int count)
{
    for (int l = 0; l < count; l++)
        if (is_among(word, lists[l]))
            return l;
    return 0;
}

static Unit unit_of(const char *word)
{
    return find_in(word, UNIT_WORDS, UNIT_COUNT);
}

static bool has_any(const Words *words, const char *list)
{
    for (int w = 0; w < words->count; w++)
        if (is_among(words->word[w], list))
            return true;
    return false;
}

void label_add_unit(AxisName *name, Unit unit)
{
    if (unit >= UNIT_DEGREE && name->coordinate == COORDINATE_X)
        name->coordinate = COORDINATE_LONGITUDE;
    if (unit >= UNIT_DEGREE && name->coordinate == COORDINATE_Y)
        name->coordinate = COORDINATE_LATITUDE;
    const bool suits = coordinate_is_angle(name->coordinate) == (unit >= UNIT_DEGREE);
    if (name->unit == UNIT_NONE && suits)
        name->unit = unit;
}

// Reads a coordinate's name, which a unit may follow at once, as in "depthkm".
static bool read_coordinate(const char *word, AxisName *name)
{
    for (size_t length = strlen(word); length > 0; length--) {
        char start[MAX_WORD];
        snprintf(start, sizeof start, "%.*s", (int)MIN(length, MAX_WORD - 1), word);
        const Coordinate coordinate = find_in(start, COORDINATE_WORDS, COORDINATE_COUNT);
        // "xm" and "rm" may be anything.
        if (!coordinate || (word[length] && (!unit_of(word + length) || strlen(word) < 3)))
            continue;
        name->coordinate = coordinate;
        name->known = is_among(start, GREEK) ? KNOWN_BY_GREEK_LETTER : KNOWN_BY_NAME;
        label_add_unit(name, unit_of(word + length));
        return true;
    }
    return false;
}

static bool is_letter(const char *word)
{
    return strlen(word) == 1 || is_among(word, GREEK);
}

// "r/R", "r/R_E" or "radius/6371"
static bool is_ratio(Span label)
{
    const char *slash = span_find(label, "/");
    const Span divisor = span_trim((Span){slash ? slash + 1 : label.end, label.end});
    return span_length(divisor) > 0 && (strchr("rRa", *divisor.start) || is_digit(*divisor.start));
}

// Reads the words other than the coordinate's own. Returns false if they make it something else.
static bool read_qualifiers(const Words *words, int own, AxisName *name)
{
    const bool letter = is_letter(words->word[own]);
    Unit unit = UNIT_NONE;
    bool has_factor = false;
    for (int w = 0; w < words->count; w++) {
        const char *word = words->word[w];
        if (w == own || is_among(word, FILLERS))
            continue;
        has_factor |= is_digit(*word);
        if (unit_of(word))
            unit = unit == UNIT_NORMALISED ? unit : unit_of(word);
        else if (letter && !is_letter(word) && read_coordinate(word, name))
            continue; // "z (depth)"
        else if (w < words->outside)
            name->known = KNOWN_BY_PART_OF_NAME;
    }
    if (has_any(words, " non ") && has_any(words, " dim dimensional "))
        unit = UNIT_NORMALISED;
    if (has_any(words, " co ") && name->coordinate == COORDINATE_LATITUDE)
        name->coordinate = COORDINATE_COLATITUDE;
    if (has_any(words, " down ") && name->coordinate == COORDINATE_Z)
        name->coordinate = COORDINATE_DEPTH;
    if (unit == UNIT_NORMALISED || !has_factor) // "1000 km" is not km
        label_add_unit(name, unit);
    if (coordinate_is_angle(name->coordinate) && has_any(words, " w west s south "))
        return false;
    return !letter || name->known != KNOWN_BY_PART_OF_NAME;
}

AxisName label_read(Span label)
{
    AxisName unknown = {0};
    snprintf(unknown.label, sizeof unknown.label, "%.*s", QUOTED(label));
    const Words words = split(label);
    AxisName name = unknown;
    int own = 0;
    while (own < words.outside && !read_coordinate(words.word[own], &name)) {
        if (!is_among(words.word[own], FILLERS) && unit_of(words.word[own]) != UNIT_NORMALISED)
            return unknown;
        own++;
    }
    if (own == words.outside)
        return unknown;
    if (name.coordinate == COORDINATE_RADIUS && is_ratio(label)) {
        name.unit = UNIT_NORMALISED;
        return name;
    }
    return read_qualifiers(&words, own, &name) ? name : unknown;
}

bool label_read_unit(Span text, AxisName *name)
{
    const Words words = split(text);
    *name = (AxisName){.unit = unit_of(words.word[0]), .known = KNOWN_BY_NAME};
    if (name->unit == UNIT_DEGREE && words.count == 2 && has_any(&words, " e east n north "))
        name->coordinate = has_any(&words, " e east ") ? COORDINATE_LONGITUDE : COORDINATE_LATITUDE;
    return name->unit != UNIT_NONE && (words.count == 1 || name->coordinate != COORDINATE_NONE);
}

static Span without_unit(Span name)
{
    static const char *const SUFFIXES[] = {"_pa_s", "_pas", " pa s", "_kg_m3", "_kgm3", "_kg/m3"};
    for (const char *at = name.start; at < name.end; at++)
        if (*at == '(' || *at == '[')
            return span_trim((Span){name.start, at});
    for (int s = 0; s < LENGTH(SUFFIXES); s++) {
        const size_t length = strlen(SUFFIXES[s]);
        if (span_length(name) > length && !strncasecmp(name.end - length, SUFFIXES[s], length))
            return (Span){name.start, name.end - length};
    }
    return name;
}

bool label_is(Span label, const char *name)
{
    const Span found = without_unit(label), wanted = without_unit(span_of(name));
    return span_length(found) == span_length(wanted) &&
           !strncasecmp(found.start, wanted.start, span_length(wanted));
}

const char *label_quantity(Span label)
{
    const Words words = split(label);
    for (int q = 0; q < LENGTH(QUANTITIES); q++)
        if (is_among(words.word[0], QUANTITIES[q][1]))
            return QUANTITIES[q][0];
    return NULL;
}

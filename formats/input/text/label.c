#include "formats/input/text/label.h"

#include "formats/input/text/unit.h"

#include <stdio.h>
#include <strings.h>

// In these tables, each list has a blank before and after every word.
static const char *const COORDINATE_WORDS[COORDINATE_COUNT] = {
    [COORDINATE_X] = " x easting ",
    [COORDINATE_Y] = " y northing ",
    [COORDINATE_Z] = " z ",
    [COORDINATE_RADIUS] = " r rad radius radii ",
    [COORDINATE_DEPTH] = " dep dpt depth depths ",
    [COORDINATE_HEIGHT] = " height heights elev elevation alt altitude ",
    [COORDINATE_LONGITUDE] = " phi \u03c6 \u03d5 lon lons rlon long lng longitude longitudes ",
    [COORDINATE_LATITUDE] = " lat lats rlat latitude latitudes ",
    [COORDINATE_COLATITUDE] = " theta \u03b8 colat colatitude colatitudes "};
static const char GREEK[] = " phi \u03c6 \u03d5 theta \u03b8 ";

// These say nothing about which coordinate it is.
static const char FILLERS[] =
    " in co non dim dimensional coord coordinate position pos axis "
    "rotated projection earth geocentric geographic positive up down e east n "
    "north ";

static const char *const QUANTITIES[][2] = {
    {"viscosity", " viscosity visc eta \u03b7 "},
    {"density", " density dens rho \u03c1 "},
    {"temperature", " temperature temp t dt "},
    {"pressure", " pressure p "},
    {"time", " time age "},
    {"composition", " composition "},
    {"seismic velocity", " vs vp vsv vsh vpv vph dv dvs dvp dlnvs dlnvp velocity "},
    {"logarithm", " log log10 lg ln logeta logvisc "}};

// Reads a coordinate's name, which a unit may follow at once, as in "depthkm".
static bool read_coordinate(const char *word, AxisName *name)
{
    for (size_t length = strlen(word); length > 0; length--) {
        char start[MAX_WORD];
        snprintf(start, sizeof start, "%.*s", (int)MIN(length, MAX_WORD - 1), word);
        const Coordinate coordinate = word_find(start, COORDINATE_WORDS, COORDINATE_COUNT);
        // "xm" and "rm" may be anything.
        if (!coordinate || (word[length] && (!unit_of_word(word + length) || strlen(word) < 3)))
            continue;
        name->coordinate = coordinate;
        name->known = word_is_among(start, GREEK) ? KNOWN_BY_GREEK_LETTER : KNOWN_BY_NAME;
        unit_add(name, unit_of_word(word + length));
        return true;
    }
    return false;
}

static bool is_letter(const char *word)
{
    return strlen(word) == 1 || word_is_among(word, GREEK);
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
    for (int w = 0; w < words->count; w++) {
        const char *word = words->word[w];
        if (w == own || word_is_among(word, FILLERS) || unit_of_word(word) ||
            (coordinate_is_angle(name->coordinate) && word_is_among(word, " west south ")))
            continue;
        if (letter && !is_letter(word) && read_coordinate(word, name))
            continue; // "z (depth)"
        if (w < words->outside)
            name->known = KNOWN_BY_PART_OF_NAME;
    }
    if (words_has_any(words, " co ") && name->coordinate == COORDINATE_LATITUDE)
        name->coordinate = COORDINATE_COLATITUDE;
    return !letter || name->known != KNOWN_BY_PART_OF_NAME;
}

// Returns which word names the coordinate, or -1.
static int find_coordinate(const Words *words, Span label, AxisName *name)
{
    for (int w = 0; w < words->outside; w++) {
        const char *word = words->word[w];
        if (read_coordinate(word, name)) {
            if (name->coordinate != COORDINATE_RADIUS || !is_ratio(label))
                return read_qualifiers(words, w, name) ? w : -1;
            name->unit = UNIT_NORMALISED;
            return w;
        }
        if (!word_is_among(word, FILLERS) && unit_of_word(word) != UNIT_NORMALISED)
            break;
    }
    return -1;
}

static CoordinateSystem system_of(const Words *words, Coordinate coordinate)
{
    if (coordinate_is_angle(coordinate))
        return words_has_any(words, " rlon rlat rotated rot ") ? SYSTEM_ROTATED : SYSTEM_PLAIN;
    const bool projected = words_has_any(words, " easting northing projection utm ");
    return projected && direction_of(coordinate) != VERTICAL ? SYSTEM_PROJECTED : SYSTEM_PLAIN;
}

// Blanks out the words that name a coordinate, which leaves those that may tell its unit.
static Words without_coordinates(Words words, int own)
{
    for (int w = 0; w < words.count; w++)
        if (w == own ||
            (!unit_of_word(words.word[w]) && read_coordinate(words.word[w], &(AxisName){0})))
            words.word[w][0] = '\0';
    return words;
}

AxisName label_read(Span label)
{
    const Words words = words_split(label);
    AxisName name = {0};
    const int own = find_coordinate(&words, label, &name);
    if (own < 0)
        name = (AxisName){0};
    snprintf(name.label, sizeof name.label, "%.*s", QUOTED(label));
    name.system = system_of(&words, name.coordinate);
    const Words rest = without_coordinates(words, MAX(own, 0));
    const AxisName unit = unit_among(&rest, label);
    unit_adopt(&name, &unit);
    return name;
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
    const Words words = words_split(label);
    for (int q = 0; q < LENGTH(QUANTITIES); q++)
        if (word_is_among(words.word[0], QUANTITIES[q][1]))
            return QUANTITIES[q][0];
    return NULL;
}

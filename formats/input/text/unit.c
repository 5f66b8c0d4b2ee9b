#include "formats/input/text/unit.h"

#include <stdio.h>

static const char *const UNIT_WORDS[UNIT_COUNT] = {
    [UNIT_METRE] = " m meter meters metre metres masl mbsl mbsf ",
    [UNIT_KILOMETRE] = " km kms kilometer kilometers kilometre kilometres ",
    [UNIT_CENTIMETRE] = " cm centimeter centimeters centimetre centimetres ",
    [UNIT_MILLIMETRE] = " mm millimeter millimeters millimetre millimetres ",
    [UNIT_FOOT] = " ft foot feet ",
    [UNIT_NORMALISED] = " norm normalised normalized nd nondim nondimensional dimensionless ",
    [UNIT_DEGREE] = " \u00b0 \u00ba deg degs degree degrees dege degn ",
    [UNIT_RADIAN] = " rad rads radian radians "};

// Any unknown word in brackets is a foreign unit. These are one wherever they stand.
static const char FOREIGN[] =
    " pa hpa kpa mpa gpa pascal pascals bar bars mbar dbar kbar millibar atm psi sec seconds ms "
    "twt "
    "twtt yr years kyr myr ka ma mi mile miles nmi inch inches yd yard yards fathom fathoms dm hm "
    "um micron microns nm arcmin arcsec gon percent pixel pixels ";

// These stand beside a unit, or in its place, and do not change it.
static const char REMARKS[] =
    " in of the from to below above beneath under surface sea ground top bottom centre center mean "
    "msl asl bsl amsl agl bgl earth geocentric geographic geodetic decimal dd arc wgs wgs84 utm "
    "positive up upward upwards down downward downwards e east eastward n north northward w west "
    "westward south southward non dim dimensional co local model user unit units none unitless "
    "unknown x y z r lon lat longitude latitude depth height radius coordinate axis ";

Unit unit_of_word(const char *word)
{
    return word_find(word, UNIT_WORDS, UNIT_COUNT);
}

bool unit_read(Span text, AxisName *name)
{
    const Words words = words_split(text);
    *name = unit_describe(text);
    return unit_of_word(words.word[0]) && (words.count == 1 || name->coordinate);
}

bool unit_is_foreign(Span text)
{
    const Words words = words_split(text);
    return words.count == 1 && word_is_among(words.word[0], FOREIGN);
}

// The numbers in "1000 km", "km x 1e3", "10^3 m" and "100km", but not those in "0 to 660".
static bool is_factor(const char *word)
{
    const char *number = word + (*word == 'x'), *end = number + strspn(number, "0123456789");
    const bool power =
        *number == '1' &&
        (number[1] == 'e' || (number[1] == '0' && !*end && !number[1 + strspn(number + 1, "0")]));
    return power || (end > number && unit_of_word(end));
}

static Sense sense_among(const Words *words)
{
    if (words_has_any(words, " down downward downwards "))
        return SENSE_DOWN;
    if (words_has_any(words, " up upward upwards "))
        return SENSE_UP;
    if (words_has_any(words, " e east eastward dege n north northward degn "))
        return SENSE_FORWARD;
    return words_has_any(words, " w west westward s south southward ") ? SENSE_REVERSED
                                                                       : SENSE_UNSTATED;
}

// The part of a label that is meant as its unit.
static Span unit_text(Span label, const char *word)
{
    for (const char *at = label.start; at < label.end; at++)
        if (*at == '(' || *at == '[')
            return span_trim((Span){at + 1, label.end - !!strchr(")]", label.end[-1])});
    return word ? span_of(word) : label;
}

// A word that is not understood matters only before the unit: "kg m-3", but "m a.s.l.".
static AxisName describe(const Words *words, Span text, bool is_label)
{
    AxisName name = {0};
    const char *strange = NULL, *factor = NULL;
    for (int w = 0; w < words->count; w++) {
        const char *word = words->word[w];
        const bool in_unit = !is_label || w >= words->before_slash;
        if (unit_of_word(word))
            name.unit = name.unit == UNIT_NORMALISED ? name.unit : unit_of_word(word);
        else if (is_factor(word))
            factor =
                in_unit || w + 1 < words->count || unit_of_word(word + strspn(word, "0123456789"))
                    ? word
                    : factor;
        else if (!name.unit && *word && !is_digit(*word) && !word_is_among(word, REMARKS) &&
                 (in_unit || word_is_among(word, FOREIGN)))
            strange = word;
    }
    if (name.unit == UNIT_MILLIMETRE && span_find(text, "Mm"))
        factor = "Mm"; // megametres
    if (words_has_any(words, " non ") && words_has_any(words, " dim dimensional "))
        name.unit = UNIT_NORMALISED;
    name.sense = sense_among(words);
    // In a label, words such as "Moho" or "TVD" may well stand before the unit.
    if (name.unit && is_label && strange && !word_is_among(strange, FOREIGN))
        strange = NULL;
    if ((strange || factor) && name.unit != UNIT_NORMALISED) {
        name.unit = UNIT_NONE;
        snprintf(
            name.foreign_unit, sizeof name.foreign_unit, "%.*s",
            QUOTED(is_label ? unit_text(text, factor ? NULL : strange) : unit_text(text, NULL)));
    }
    return name;
}

AxisName unit_among(const Words *words, Span label)
{
    return describe(words, label, true);
}

AxisName unit_describe(Span text)
{
    const Words words = words_split(text);
    AxisName name = describe(&words, text, false);
    if (name.unit == UNIT_DEGREE && words_has_any(&words, " e east dege w west "))
        name.coordinate = COORDINATE_LONGITUDE;
    else if (name.unit == UNIT_DEGREE && words_has_any(&words, " n north degn s south "))
        name.coordinate = COORDINATE_LATITUDE;
    return name;
}

void unit_add(AxisName *name, Unit unit)
{
    if (name->unit || *name->foreign_unit || !unit)
        return;
    const bool angle = unit >= UNIT_DEGREE;
    if (angle && name->coordinate == COORDINATE_X)
        name->coordinate = COORDINATE_LONGITUDE;
    if (angle && name->coordinate == COORDINATE_Y)
        name->coordinate = COORDINATE_LATITUDE;
    if (!name->coordinate || coordinate_is_angle(name->coordinate) == angle)
        name->unit = unit;
    else if (unit != UNIT_NORMALISED)
        snprintf(name->foreign_unit, sizeof name->foreign_unit, "%s", UNIT_NAMES[unit]);
}

void unit_add_sense(AxisName *name, Sense sense)
{
    const Coordinate coordinate = name->coordinate;
    const bool up = coordinate == COORDINATE_Z || coordinate == COORDINATE_HEIGHT;
    if (sense == SENSE_DOWN && up)
        name->coordinate = COORDINATE_DEPTH;
    if ((sense == SENSE_DOWN && up) ||
        (sense == SENSE_UP && (coordinate == COORDINATE_DEPTH || coordinate == COORDINATE_Z)) ||
        (sense >= SENSE_FORWARD &&
         (coordinate == COORDINATE_LONGITUDE || coordinate == COORDINATE_LATITUDE)))
        name->sense = sense;
}

void unit_adopt(AxisName *name, const AxisName *from)
{
    if (!name->unit && !*name->foreign_unit)
        memcpy(name->foreign_unit, from->foreign_unit, sizeof name->foreign_unit);
    unit_add(name, from->unit);
    unit_add_sense(name, from->sense);
}

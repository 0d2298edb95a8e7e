/* What the names and units in a header mean. */
#include "base/memory.h"
#include "base/table_internal.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* Headers come in any case, so there is no mega here: MT is millitesla. */
static const struct {
    const char *spellings;
    Quantity quantity;
    double factor;
} UNITS[] = {
    {"m metre metres meter meters", QUANTITY_LENGTH, 1},
    {"cm centimetre centimetres centimeter centimeters", QUANTITY_LENGTH, 1e-2},
    {"mm millimetre millimetres millimeter millimeters", QUANTITY_LENGTH, 1e-3},
    {"um micron microns micrometre micrometres micrometer micrometers", QUANTITY_LENGTH, 1e-6},
    {"in inch inches", QUANTITY_LENGTH, 0.0254},
    {"t tesla teslas", QUANTITY_FIELD, 1},
    {"mt millitesla milliteslas", QUANTITY_FIELD, 1e-3},
    {"ut microtesla microteslas", QUANTITY_FIELD, 1e-6},
    {"nt nanotesla nanoteslas", QUANTITY_FIELD, 1e-9},
    {"g gs gauss", QUANTITY_FIELD, 1e-4},
    {"kg kgs kilogauss", QUANTITY_FIELD, 1e-1},
    {"mg mgs milligauss", QUANTITY_FIELD, 1e-7},
};

/* What may stand before or behind the axis in a column's name, and the key's first letter. */
static const struct {
    const char *words, *prefix;
} AXIS_NAMES[] = {
    {"pos position coord coords coordinate coordinates p axis loc location point probe", ""},
    {"d delta step move rel relative", "d"},
    {"b b0 field bfield magneticfield magfield flux fluxdensity mag", "b"},
};

static const struct {
    const char *words, *key;
} OTHER_NAMES[] = {
    {"b b0 field bfield magneticfield flux fluxdensity magneticfluxdensity value reading", "b"},
    {"bmod babs b0abs bmag bnorm btot btotal bmagnitude absb modb normb magnitude modulus norm "
     "fieldmagnitude totalfield",
     "magnitude"},
};

/* Lower case, with u for the micro sign and the Greek mu, small or capital. */
static void fold(Span text, char *folded, size_t size)
{
    size_t length = 0;
    for (size_t i = 0; i < text.length && length + 1 < size; i++) {
        const char *c = text.start + i;
        const bool micro = i + 1 < text.length &&
                           (memcmp(c, "µ", 2) == 0 || memcmp(c, "μ", 2) == 0 || memcmp(c, "Μ", 2) == 0);
        const bool delta = i + 1 < text.length && memcmp(c, "Δ", 2) == 0;
        folded[length++] = (char)(micro ? 'u' : delta ? 'd' : tolower((unsigned char)*c));
        i += micro || delta;
    }
    folded[length] = '\0';
}

/* The row of UNITS, or -1. */
static int find_unit(Span text, double *factor)
{
    char folded[48], *word = folded;
    if (text.length == 0 || text.length >= sizeof folded)
        return -1;
    fold(text, folded, sizeof folded);
    double multiple = 1;
    if (isdigit((unsigned char)folded[0]) || folded[0] == '.') {
        char *comma = strchr(folded, ',');
        if (comma)
            *comma = '.';
        multiple = strtod(folded, &word);
        word += strspn(word, " *");
    }
    for (size_t i = 0; i < COUNT_OF(UNITS) && multiple > 0 && isfinite(multiple); i++)
        if (word[0] && !strchr(word, ' ') && word_index(UNITS[i].spellings, word) >= 0) {
            *factor = multiple * UNITS[i].factor;
            return (int)i;
        }
    return -1;
}

bool span_is_unit(Span text)
{
    double factor = 0;
    return find_unit(text, &factor) >= 0;
}

bool table_unit_parse(const char *text, Quantity quantity, double *factor, Error *error)
{
    if (quantity != QUANTITY_LENGTH && quantity != QUANTITY_FIELD)
        return unit_factor(text, quantity, factor, error);
    double value = 0;
    const int row = find_unit(span_trim(span_of(text)), &value);
    if (row < 0 || UNITS[row].quantity != quantity)
        return FAIL(error, STATUS_BAD_INPUT, "\"%s\" is no unit of %s", text,
                    quantity == QUANTITY_LENGTH
                        ? "length; write m, cm, mm, um or in"
                        : "field; write T, mT, uT, nT, G, kG or mG, or a multiple such as 0.1uT");
    *factor = value;
    return true;
}

Span span_bare_unit(Span text)
{
    if (text.length > 0 && strchr("([{", text.start[0]))
        text.start++, text.length--;
    if (text.length > 0 && strchr(")]}|", text.start[text.length - 1]))
        text.length--;
    text = span_trim(text);
    if (text.length > 3 && strncasecmp(text.start, "in ", 3) == 0)
        text = span_trim((Span){text.start + 3, text.length - 3});
    return text;
}

/* "x [mm]", "Bz (in mT)", "x / mm", "x in mm" or "x_mm". */
static Span take_unit(Span *name)
{
    for (size_t i = name->length; i-- > 1;) {
        if (!strchr("([{", name->start[i]))
            continue;
        const Span unit = span_bare_unit((Span){name->start + i, name->length - i});
        if (unit.length == 1 && strchr("xyzXYZ", unit.start[0]))
            break;
        name->length = i;
        return unit;
    }
    for (size_t i = name->length; i-- > 1;) {
        if (!strchr("/_ -.,:\n", name->start[i]))
            continue;
        const Span unit = span_trim((Span){name->start + i + 1, name->length - i - 1});
        if (!span_is_unit(unit))
            break;
        name->length = i > 3 && strncasecmp(name->start + i - 3, " in", 3) == 0 ? i - 3 : i;
        return unit;
    }
    return (Span){"", 0};
}

static bool set_axis_key(char *key, size_t size, char axis, const char *rest)
{
    for (size_t i = 0; axis && strchr("xyz", axis) && rest[0] && i < COUNT_OF(AXIS_NAMES); i++)
        if (word_index(AXIS_NAMES[i].words, rest) >= 0) {
            snprintf(key, size, "%s%c", AXIS_NAMES[i].prefix, axis);
            return true;
        }
    return false;
}

static void set_key(TableColumn *column, Span name)
{
    char folded[sizeof column->key], plain[sizeof column->key] = "";
    fold(name, folded, sizeof folded);
    size_t length = 0;
    for (const char *c = folded; *c; c++)
        if (isalnum((unsigned char)*c))
            plain[length++] = *c;
    snprintf(column->key, sizeof column->key, "%s", plain);
    if (length == 0)
        return;
    if (length == 7 && strncmp(plain, "points", 6) == 0 && strchr("012", plain[6])) { /* ParaView's */
        snprintf(column->key, sizeof column->key, "%c", 'x' + plain[6] - '0');
        return;
    }
    for (size_t i = 0; i < COUNT_OF(OTHER_NAMES); i++)
        if (word_index(OTHER_NAMES[i].words, plain) >= 0) {
            snprintf(column->key, sizeof column->key, "%s",
                     folded[0] == '|' ? "magnitude" : OTHER_NAMES[i].key);
            return;
        }
    if (set_axis_key(column->key, sizeof column->key, plain[0], plain + 1))
        return;
    const char axis = plain[length - 1];
    plain[length - 1] = '\0';
    set_axis_key(column->key, sizeof column->key, axis, plain);
}

/* Cuts between letters, not inside one. */
static void copy_text(char *text, size_t size, Span span)
{
    size_t length = span.length < size ? span.length : size - 1;
    while (length < span.length && length > 0 && (span.start[length] & 0xC0) == 0x80)
        length--;
    for (size_t i = 0; i < length; i++)
        text[i] = (char)((unsigned char)span.start[i] < ' ' ? ' ' : span.start[i]);
    text[length] = '\0';
}

void column_set_name(TableColumn *column, Span name)
{
    copy_text(column->name, sizeof column->name, name);
    const Span unit = take_unit(&name);
    if (unit.length > 0)
        copy_text(column->unit, sizeof column->unit, unit);
    set_key(column, name);
}

bool column_is_known(const TableColumn *column)
{
    return column->key[0] && word_index("x y z dx dy dz b bx by bz magnitude", column->key) >= 0;
}

static bool mentions_units(Span line)
{
    for (size_t i = 0; i + 4 <= line.length; i++)
        if (strncasecmp(line.start + i, "unit", 4) == 0)
            return true;
    return false;
}

/* The unit that a line above the data states: "unit: mm", or in a title, "in mm" or "[mm]". Sets *factor to
 * NAN if it differs from one found before. */
static void scan_for_unit(Span line, bool titles, Quantity quantity, double *factor)
{
    static const char BREAKS[] = " \t,;:=()[]\"";
    if (titles ? memchr(line.start, ':', line.length) != NULL : !mentions_units(line))
        return;
    Span before = {line.start, 0};
    for (size_t i = 0; i < line.length; i++) {
        Span word = {line.start + i, 0};
        for (; i < line.length && !strchr(BREAKS, line.start[i]); i++)
            word.length++;
        if (word.length == 0)
            continue;
        word.length -= word.length > 1 && word.start[word.length - 1] == '.';
        const bool last = i + 1 >= line.length || !isalnum((unsigned char)line.start[i + 1]);
        const bool bracketed = word.start > line.start && strchr("([", word.start[-1]);
        const bool after_number = cell_parse(before, 0).kind == CELL_NUMBER;
        const bool fits = titles ? bracketed || span_equal(before, span_of("in")) : true;
        const bool is_word = span_equal(word, span_of("in")) && (!last || line.start[i] == ' ');
        const Span whole = {before.start, (size_t)(word.start - before.start) + word.length};
        double value = 0;
        const int row = find_unit(after_number && !titles ? whole : word, &value);
        if (fits && !is_word && row >= 0 && UNITS[row].quantity == quantity)
            *factor = *factor == 0 || *factor == value ? value : NAN;
        before = word;
    }
}

static double preamble_unit(const Table *table, bool titles, Quantity quantity)
{
    LineReader reader = {table->preamble, table->preamble + strlen(table->preamble), 0};
    double factor = 0;
    for (Span line; line_next(&reader, &line);)
        scan_for_unit(line, titles, quantity, &factor);
    return factor;
}

bool table_unit(const Table *table, int column, Quantity quantity, double stated, double *factor,
                Error *error)
{
    const TableColumn *own = &table->columns[column];
    const char *path = table->path.text, *si = quantity == QUANTITY_FIELD ? "T" : "m";
    *factor = 0;
    if (own->unit[0] && !table_unit_parse(own->unit, quantity, factor, error)) {
        error_prefix(error, "%s: column \"%s\"", path, own->name);
        return false;
    }
    if (*factor == 0)
        *factor = preamble_unit(table, false, quantity);
    if (*factor == 0 && stated == 0)
        *factor = preamble_unit(table, true, quantity);
    if (isnan(*factor) && stated == 0)
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s: the lines above the data name several units; put that of column %d in the header",
                    path, column + 1);
    if (*factor > 0 && stated > 0 && fabs(*factor / stated - 1) > 1e-9)
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s: by the file, column %d (\"%s\") is in units of %s, but %s was stated for it; "
                    "remove the one that is wrong",
                    path, column + 1, own->name, quantity_text(*factor, si).text,
                    quantity_text(stated, si).text);
    if (stated > 0)
        *factor = stated;
    return true;
}

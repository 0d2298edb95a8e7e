/* Gmsh's MSH, versions 2 and 4.1, in text or binary: triangles, quadrangles and NodeData. */
#include "mesh/surface/soup.h"

#include "base/memory.h"

#include <limits.h>
#include <string.h>

typedef struct {
    int tag, node;
} Tag;

typedef struct {
    Scanner *scanner;
    Soup *soup;
    bool is_version_4;
    Tag *tags; /* one a node; sorted once the nodes are read */
    size_t tag_count, tag_room;
} Reading;

/* By element type: its nodes, and its corners if it is a face. The corners come first. */
static const struct {
    unsigned char nodes, corners;
} ELEMENTS[] = {{0, 0},  {2, 0},  {3, 3},  {4, 4},  {4, 0},  {8, 0},  {6, 0},  {5, 0},
                {3, 0},  {6, 3},  {9, 4},  {10, 0}, {27, 0}, {18, 0}, {14, 0}, {1, 0},
                {8, 4},  {20, 0}, {15, 0}, {13, 0}, {9, 3},  {10, 3}, {12, 3}, {15, 3},
                {15, 3}, {21, 3}, {4, 0},  {5, 0},  {6, 0},  {20, 0}, {35, 0}, {56, 0}};

static int compare_tags(const void *first, const void *second)
{
    const Tag *a = first, *b = second;
    return (a->tag > b->tag) - (a->tag < b->tag);
}

static ValueType size_type(const Reading *reading)
{
    return reading->is_version_4 ? VALUE_INT64 : VALUE_INT32;
}

static int read_tag(Scanner *scanner, ValueType type)
{
    return (int)scan_whole(scanner, scan_value(scanner, type), INT_MAX, "a node's number");
}

static int read_node(const Reading *reading, ValueType type)
{
    const Tag key = {read_tag(reading->scanner, type), 0};
    const Tag *found =
        reading->tags ? bsearch(&key, reading->tags, reading->tag_count, sizeof key, compare_tags) : NULL;
    if (!found)
        scan_fail(reading->scanner, "node %d is not among the file's nodes", key.tag);
    return found ? found->node : 0;
}

static void skip_values(Scanner *scanner, size_t count, ValueType type)
{
    for (size_t i = 0; i < count && !scanner->failed; i++)
        scan_value(scanner, type);
}

/* A count on a line of its own, which is text even in a binary file. */
static size_t read_count_line(Scanner *scanner)
{
    const size_t count = scan_count(scanner, scan_number(scanner));
    scan_rest_of_line(scanner);
    return count;
}

static size_t read_block_count(Scanner *scanner)
{
    const size_t blocks = scan_count(scanner, scan_value(scanner, VALUE_INT64));
    skip_values(scanner, 3, VALUE_INT64);
    return blocks;
}

static void add_tag(Reading *reading)
{
    Scanner *scanner = reading->scanner;
    const int tag = read_tag(scanner, size_type(reading));
    if (reading->tag_count > 3 * (size_t)SOUP_MOST_TRIANGLES)
        scan_fail(scanner, "the file has more than %d nodes; export a coarser mesh", 3 * SOUP_MOST_TRIANGLES);
    if (!memory_reserve(&reading->tags, &reading->tag_room, reading->tag_count + 1, sizeof(Tag),
                        scanner->error)) {
        scanner->failed = true;
        return;
    }
    reading->tags[reading->tag_count] = (Tag){tag, (int)reading->tag_count};
    reading->tag_count++;
}

static void read_node_block(Reading *reading)
{
    Scanner *scanner = reading->scanner;
    const size_t dimension = scan_whole(scanner, scan_value(scanner, VALUE_INT32), 3, "a dimension");
    scan_value(scanner, VALUE_INT32);
    const bool parametric = scan_value(scanner, VALUE_INT32) != 0;
    const size_t count = scan_count(scanner, scan_value(scanner, VALUE_INT64));
    for (size_t i = 0; i < count && !scanner->failed; i++)
        add_tag(reading);
    for (size_t i = 0; i < count && !scanner->failed; i++) {
        soup_add_node(reading->soup, scan_point(scanner, VALUE_FLOAT64), scanner);
        skip_values(scanner, parametric ? dimension : 0, VALUE_FLOAT64);
    }
}

static void read_nodes(Reading *reading)
{
    Scanner *scanner = reading->scanner;
    if (reading->tags)
        scan_fail(scanner, "the file has a second $Nodes; save it as one mesh");
    const size_t count = reading->is_version_4 ? read_block_count(scanner) : read_count_line(scanner);
    for (size_t i = 0; i < count && !scanner->failed; i++) {
        if (reading->is_version_4) {
            read_node_block(reading);
        } else {
            add_tag(reading);
            soup_add_node(reading->soup, scan_point(scanner, VALUE_FLOAT64), scanner);
        }
    }
    if (!reading->tags)
        return;
    qsort(reading->tags, reading->tag_count, sizeof(Tag), compare_tags);
    for (size_t i = 1; i < reading->tag_count; i++)
        if (reading->tags[i].tag == reading->tags[i - 1].tag)
            scan_fail(scanner, "two nodes have the number %d", reading->tags[i].tag);
}

static size_t read_element_type(Scanner *scanner)
{
    const size_t type = scan_whole(scanner, scan_value(scanner, VALUE_INT32), INT_MAX, "an element's type");
    if (type > 0 && type < COUNT_OF(ELEMENTS))
        return type;
    scan_fail(scanner, "elements of type %zu cannot be read; save a mesh of first or second order", type);
    return 0;
}

static void read_element_nodes(const Reading *reading, size_t type)
{
    int corners[4];
    const size_t count = ELEMENTS[type].corners;
    for (size_t k = 0; k < count; k++)
        corners[k] = read_node(reading, size_type(reading));
    skip_values(reading->scanner, ELEMENTS[type].nodes - count, size_type(reading));
    if (count > 0)
        soup_add_polygon(reading->soup, corners, count, reading->scanner);
}

/* Elements of one type; in a text file of version 2, one element. Gives how many. */
static size_t read_element_block(const Reading *reading)
{
    Scanner *scanner = reading->scanner;
    const bool single = !reading->is_version_4 && !scanner->binary;
    skip_values(scanner, reading->is_version_4 ? 2 : single, VALUE_INT32);
    const size_t type = read_element_type(scanner);
    const size_t count = single ? 1 : scan_count(scanner, scan_value(scanner, size_type(reading)));
    const size_t labels = reading->is_version_4 ? 0 : scan_count(scanner, scan_value(scanner, VALUE_INT32));
    for (size_t i = 0; i < count && !scanner->failed; i++) {
        skip_values(scanner, labels + !single, size_type(reading));
        read_element_nodes(reading, type);
    }
    return count;
}

static void read_elements(const Reading *reading)
{
    Scanner *scanner = reading->scanner;
    const size_t total = reading->is_version_4 ? read_block_count(scanner) : read_count_line(scanner);
    for (size_t done = 0; done < total && !scanner->failed;) {
        const size_t count = read_element_block(reading);
        done += reading->is_version_4 ? 1 : count;
    }
}

static void read_node_data(const Reading *reading)
{
    Scanner *scanner = reading->scanner;
    Word name = {""};
    for (size_t i = 0, count = read_count_line(scanner); i < count; i++) {
        const Word line = scan_rest_of_line(scanner);
        const char *start = line.text + (line.text[0] == '"');
        if (i == 0)
            memcpy(name.text, start, strcspn(start, "\""));
    }
    for (size_t i = read_count_line(scanner); i > 0; i--)
        scan_rest_of_line(scanner);
    size_t numbers[3] = {0}; /* the time step, the components and the nodes */
    for (size_t i = 0, count = read_count_line(scanner); i < count && !scanner->failed; i++) {
        const size_t number = scan_whole(scanner, scan_number(scanner), INT_MAX, "a tag of $NodeData");
        scan_rest_of_line(scanner);
        if (i < COUNT_OF(numbers))
            numbers[i] = number;
    }
    double *values = numbers[1] == 1 ? soup_offer_array(reading->soup, name.text, scanner) : NULL;
    for (size_t i = 0; values && i < numbers[2] && !scanner->failed; i++) {
        const int node = read_node(reading, VALUE_INT32);
        const double value = scan_value(scanner, VALUE_FLOAT64);
        if (!scanner->failed)
            values[node] = value;
    }
}

static void read_format(Reading *reading)
{
    Scanner *scanner = reading->scanner;
    const double version = scan_number(scanner), binary = scan_number(scanner), width = scan_number(scanner);
    reading->is_version_4 = version == 4.1;
    if (!(version >= 2 && version < 3) && !reading->is_version_4)
        scan_fail(scanner, "MSH version %g cannot be read; save it as 4.1 or 2.2", version);
    if (binary != 0 && width != 8)
        scan_fail(scanner, "binary numbers of %g bytes cannot be read; save the file as text", width);
    scan_rest_of_line(scanner);
    scanner->binary = binary != 0;
    if (scanner->binary && scan_value(scanner, VALUE_INT32) != 1)
        scanner->big_endian = true;
}

void msh_read(Scanner *scanner, Soup *soup)
{
    Reading reading = {.scanner = scanner, .soup = soup};
    bool has_format = false;
    while (scan_has_more(scanner)) {
        const Word section = scan_word(scanner);
        const bool is_format = word_is(&section, "$MeshFormat");
        if (section.text[0] != '$' || !(has_format || is_format || word_is(&section, "$Comments")))
            scan_fail(scanner, "expected %s of Gmsh's MSH format, not \"%.40s\"",
                      has_format ? "a section" : "the $MeshFormat", section.text);
        has_format = has_format || is_format;
        scan_rest_of_line(scanner);
        char closing[sizeof section.text + 4];
        snprintf(closing, sizeof closing, "$End%s", section.text + 1);
        if (is_format)
            read_format(&reading);
        else if (word_is(&section, "$Nodes"))
            read_nodes(&reading);
        else if (word_is(&section, "$Elements"))
            read_elements(&reading);
        else {
            if (word_is(&section, "$NodeData") && soup->wanted)
                read_node_data(&reading);
            while (scan_has_more(scanner) &&
                   !(*scanner->at == '$' && strncmp(scanner->at, closing, strlen(closing)) == 0))
                scanner->at++;
        }
        scan_expect(scanner, closing);
    }
    free(reading.tags);
}

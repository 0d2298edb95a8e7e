/* VTK: legacy files in text or binary, and XML files (.vtu, .vtp) in text. Polygons and point data. */
#include "mesh/surface/soup.h"

#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <libxml/parser.h>
#include <string.h>

enum { TRIANGLE = 5, STRIP = 6, POLYGON = 7, PIXEL = 8, QUAD = 9, CURVED_TRIANGLE = 22, CURVED_QUAD = 23 };

/* Cell i has the points corners[ends[i - 1] .. ends[i]). */
typedef struct {
    int *corners, *ends;
    size_t corner_count, count;
} Cells;

static void cells_free(Cells *cells)
{
    free(cells->corners);
    free(cells->ends);
    *cells = (Cells){0};
}

static int *new_indices(Scanner *scanner, size_t count)
{
    int *indices = scanner->failed ? NULL : memory_new(count, sizeof *indices, scanner->error);
    scanner->failed = !indices;
    return indices;
}

static int read_index(Scanner *scanner, ValueType type)
{
    return (int)scan_whole(scanner, scan_value(scanner, type), SOUP_MOST_BYTES, "an index");
}

static int *read_indices(Scanner *scanner, size_t count, ValueType type)
{
    int *indices = new_indices(scanner, count);
    for (size_t i = 0; indices && i < count && !scanner->failed; i++)
        indices[i] = read_index(scanner, type);
    return indices;
}

static void add_cell(Scanner *scanner, Soup *soup, const Cells *cells, size_t cell, int type)
{
    const int first = cell > 0 ? cells->ends[cell - 1] : 0, end = cells->ends[cell];
    if (end < first || (size_t)end > cells->corner_count) {
        scan_fail(scanner, "the offsets of cell %zu lie outside the connectivity", cell);
        return;
    }
    int *c = cells->corners + first;
    const size_t count = (size_t)(end - first);
    if (type == STRIP)
        for (size_t k = 2; k < count; k++)
            soup_add_polygon(soup, (int[]){c[k - 2 + k % 2], c[k - 1 - k % 2], c[k]}, 3, scanner);
    else if (type == PIXEL && count == 4)
        soup_add_polygon(soup, (int[]){c[0], c[1], c[3], c[2]}, 4, scanner);
    else if ((type == CURVED_TRIANGLE && count == 6) || (type == CURVED_QUAD && count == 8))
        soup_add_polygon(soup, c, count / 2, scanner);
    else if ((type == TRIANGLE || type == POLYGON || type == QUAD) && count <= SOUP_MOST_CORNERS)
        soup_add_polygon(soup, c, count, scanner);
    else if (type >= TRIANGLE)
        scan_fail(scanner,
                  "cell %zu, of type %d with %zu points, is no face; extract the surface and triangulate it",
                  cell, type, count);
}

static void read_values(Scanner *scanner, double *values, size_t count, ValueType type)
{
    for (size_t i = 0; i < count && !scanner->failed; i++) {
        const double value = scan_value(scanner, type);
        if (values)
            values[i] = value;
    }
}

static ValueType read_type(Scanner *scanner)
{
    static const char *const names[] = {"char unsigned_char signed_char vtktypeint8 vtktypeuint8",
                                        "short unsigned_short vtktypeint16 vtktypeuint16",
                                        "int unsigned_int vtkidtype vtktypeint32 vtktypeuint32",
                                        "long unsigned_long vtktypeint64 vtktypeuint64",
                                        "float vtktypefloat32",
                                        "double vtktypefloat64"};
    Word word = scan_word(scanner);
    for (char *c = word.text; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    for (size_t type = 0; type < COUNT_OF(names); type++)
        if (word_index(names[type], word.text) >= 0)
            return (ValueType)type;
    scan_fail(scanner, "numbers of the type \"%.40s\" cannot be read", word.text);
    return VALUE_FLOAT64;
}

/* The type that ends a header line, after which the data start. */
static ValueType read_last_type(Scanner *scanner)
{
    const ValueType type = read_type(scanner);
    if (scanner->binary)
        scan_rest_of_line(scanner);
    return type;
}

static size_t read_count(Scanner *scanner)
{
    return scan_count(scanner, scan_number(scanner));
}

static void read_cells(Scanner *scanner, Cells *cells)
{
    cells_free(cells);
    const size_t count = read_count(scanner), size = read_count(scanner);
    scan_rest_of_line(scanner);
    if (scan_accept(scanner, "OFFSETS")) { /* from version 5.1, with an offset more than there are cells */
        const ValueType type = read_last_type(scanner);
        read_values(scanner, NULL, count > 0, type);
        cells->count = count - (count > 0);
        cells->ends = read_indices(scanner, cells->count, type);
        scan_expect(scanner, "CONNECTIVITY");
        cells->corners = read_indices(scanner, size, read_last_type(scanner));
        cells->corner_count = size;
        return;
    }
    cells->ends = new_indices(scanner, count);
    cells->corners = new_indices(scanner, size);
    while (cells->ends && cells->corners && cells->count < count && !scanner->failed) {
        const size_t corners = scan_whole(scanner, scan_value(scanner, VALUE_INT32),
                                          size - cells->corner_count, "a cell's size");
        for (size_t k = 0; k < corners; k++)
            cells->corners[cells->corner_count++] = read_index(scanner, VALUE_INT32);
        cells->ends[cells->count++] = (int)cells->corner_count;
    }
}

/* Which items the arrays that follow belong to. */
typedef struct {
    size_t count;
    bool on_points;
} Owner;

static void read_array(Scanner *scanner, Soup *soup, Owner owner, const Word *name, size_t components,
                       ValueType type)
{
    const bool fits = owner.on_points && components == 1 && owner.count == soup->surface.node_count;
    read_values(scanner, fits ? soup_offer_array(soup, name->text, scanner) : NULL, owner.count * components,
                type);
}

static void skip_metadata(Scanner *scanner)
{
    if (!scan_accept(scanner, "METADATA"))
        return;
    scan_rest_of_line(scanner);
    while (scan_rest_of_line(scanner).text[0])
        continue;
}

static void read_field(Scanner *scanner, Soup *soup, bool on_points)
{
    scan_word(scanner);
    for (size_t i = read_count(scanner); i > 0 && !scanner->failed; i--) {
        const Word name = scan_word(scanner);
        const size_t components = read_count(scanner), count = read_count(scanner);
        read_array(scanner, soup, (Owner){count, on_points}, &name, components, read_last_type(scanner));
        skip_metadata(scanner);
    }
}

static void read_attribute(Scanner *scanner, Soup *soup, const Word *kind, Owner owner)
{
    if (word_is(kind, "FIELD")) {
        read_field(scanner, soup, owner.on_points);
    } else if (word_is(kind, "SCALARS")) {
        const Word name = scan_word(scanner);
        const ValueType type = read_type(scanner);
        const size_t components = scan_line_has_more(scanner) ? read_count(scanner) : 1;
        scan_rest_of_line(scanner);
        if (scan_accept(scanner, "LOOKUP_TABLE"))
            scan_rest_of_line(scanner);
        read_array(scanner, soup, owner, &name, components, type);
    } else if (word_is(kind, "VECTORS") || word_is(kind, "NORMALS") || word_is(kind, "TENSORS")) {
        const Word name = scan_word(scanner);
        read_array(scanner, soup, owner, &name, word_is(kind, "TENSORS") ? 9 : 3, read_last_type(scanner));
    } else if (word_is(kind, "TEXTURE_COORDINATES")) {
        scan_word(scanner);
        const size_t components = read_count(scanner);
        read_values(scanner, NULL, owner.count * components, read_last_type(scanner));
    } else {
        scan_fail(scanner, "\"%.40s\" is no section that can be read", kind->text);
    }
}

static void read_legacy_header(Scanner *scanner)
{
    scan_has_more(scanner);
    if (strncmp(scan_rest_of_line(scanner).text, "# vtk", 5) != 0) {
        scanner->at = scanner->start;
        scan_fail(scanner, "a VTK file starts with \"# vtk DataFile Version\"");
    }
    scan_rest_of_line(scanner);
    scanner->big_endian = scanner->binary = scan_accept(scanner, "BINARY");
    if (!scanner->binary)
        scan_expect(scanner, "ASCII");
    scan_expect(scanner, "DATASET");
    if (!scan_accept(scanner, "POLYDATA") && !scan_accept(scanner, "UNSTRUCTURED_GRID"))
        scan_fail(scanner, "only POLYDATA and UNSTRUCTURED_GRID can be read; extract the surface");
}

void vtk_read(Scanner *scanner, Soup *soup)
{
    read_legacy_header(scanner);
    Cells cells = {0};
    Owner owner = {0};
    for (; scan_has_more(scanner); skip_metadata(scanner)) {
        const Word kind = scan_word(scanner);
        if (word_is(&kind, "POINTS")) {
            const size_t count = read_count(scanner);
            const ValueType type = read_last_type(scanner);
            for (size_t i = 0; i < count && !scanner->failed; i++)
                soup_add_node(soup, scan_point(scanner, type), scanner);
        } else if (word_is(&kind, "CELLS") || word_is(&kind, "VERTICES") || word_is(&kind, "LINES")) {
            read_cells(scanner, &cells);
        } else if (word_is(&kind, "POLYGONS") || word_is(&kind, "TRIANGLE_STRIPS")) {
            read_cells(scanner, &cells);
            for (size_t i = 0; i < cells.count && !scanner->failed; i++)
                add_cell(scanner, soup, &cells, i, word_is(&kind, "POLYGONS") ? POLYGON : STRIP);
        } else if (word_is(&kind, "CELL_TYPES")) {
            if (read_count(scanner) != cells.count)
                scan_fail(scanner, "CELL_TYPES must give a type for each of the %zu cells", cells.count);
            if (scanner->binary)
                scan_rest_of_line(scanner);
            for (size_t i = 0; i < cells.count && !scanner->failed; i++)
                add_cell(scanner, soup, &cells, i, read_index(scanner, VALUE_INT32));
        } else if (word_is(&kind, "POINT_DATA") || word_is(&kind, "CELL_DATA")) {
            owner = (Owner){scan_whole(scanner, scan_number(scanner), SOUP_MOST_BYTES, "a count"),
                            word_is(&kind, "POINT_DATA")};
        } else {
            read_attribute(scanner, soup, &kind, owner);
        }
    }
    cells_free(&cells);
}

static const xmlNode *next_named(const xmlNode *node, const char *name)
{
    while (node && !(node->type == XML_ELEMENT_NODE && strcmp((const char *)node->name, name) == 0))
        node = node->next;
    return node;
}

static const xmlNode *child_named(const xmlNode *parent, const char *name)
{
    return parent ? next_named(parent->children, name) : NULL;
}

static const char *attribute_of(const xmlNode *node, const char *name)
{
    const xmlAttr *attribute = xmlHasProp(node, (const xmlChar *)name);
    return attribute && attribute->children && attribute->children->content
               ? (const char *)attribute->children->content
               : "";
}

/* Points the scanner at the numbers of a DataArray, and gives how many there are. */
static size_t enter_array(Scanner *scanner, const xmlNode *array)
{
    if (scanner->failed)
        return 0;
    const xmlNode *text = array ? array->children : NULL;
    while (text && (text->type != XML_TEXT_NODE || xmlIsBlankNode(text)))
        text = text->next;
    const char *content = text ? (const char *)text->content : "";
    *scanner = scanner_of(scanner->path, content, strlen(content), scanner->error);
    if (!array) {
        scan_fail(scanner, "an array of the points or of the cells is missing");
        return 0;
    }
    scanner->first_line = (size_t)labs(xmlGetLineNo(array));
    if (strcmp(attribute_of(array, "format"), "ascii") != 0)
        scan_fail(scanner, "the arrays are encoded; save the file with ASCII data, or as legacy .vtk");
    size_t count = 0;
    for (Scanner ahead = *scanner; scan_word(&ahead).text[0];)
        count++;
    return count;
}

static size_t enter_named(Scanner *scanner, const xmlNode *parent, const char *name)
{
    const xmlNode *array = child_named(parent, "DataArray");
    while (array && strcmp(attribute_of(array, "Name"), name) != 0)
        array = next_named(array->next, "DataArray");
    return enter_array(scanner, array);
}

/* type: of every cell, or 0 if the file lists them */
static void read_xml_cells(Scanner *scanner, Soup *soup, const xmlNode *parent, int type)
{
    if (!child_named(parent, "DataArray"))
        return;
    Cells cells = {0};
    cells.corner_count = enter_named(scanner, parent, "connectivity");
    cells.corners = read_indices(scanner, cells.corner_count, VALUE_INT64);
    cells.count = enter_named(scanner, parent, "offsets");
    cells.ends = read_indices(scanner, cells.count, VALUE_INT64);
    if (type == 0)
        enter_named(scanner, parent, "types");
    for (size_t i = 0; cells.corners && cells.ends && i < cells.count && !scanner->failed; i++)
        add_cell(scanner, soup, &cells, i, type ? type : read_index(scanner, VALUE_INT32));
    cells_free(&cells);
}

static void read_piece(Scanner *scanner, Soup *soup, const xmlNode *piece)
{
    enter_array(scanner, child_named(child_named(piece, "Points"), "DataArray"));
    while (scan_has_more(scanner))
        soup_add_node(soup, scan_point(scanner, VALUE_FLOAT64), scanner);
    read_xml_cells(scanner, soup, child_named(piece, "Cells"), 0);
    read_xml_cells(scanner, soup, child_named(piece, "Polys"), POLYGON);
    read_xml_cells(scanner, soup, child_named(piece, "Strips"), STRIP);
    const xmlNode *array = soup->wanted ? child_named(child_named(piece, "PointData"), "DataArray") : NULL;
    for (; array; array = next_named(array->next, "DataArray"))
        if (enter_array(scanner, array) == soup->surface.node_count)
            read_values(scanner, soup_offer_array(soup, attribute_of(array, "Name"), scanner),
                        soup->surface.node_count, VALUE_FLOAT64);
}

void vtu_read(Scanner *scanner, Soup *soup)
{
    if (strstr(scanner->start, "<!DOCTYPE") || strstr(scanner->start, "<AppendedData"))
        scan_fail(scanner,
                  "the file has appended data or a DOCTYPE; save it with ASCII data, or as legacy .vtk");
    if (!scan_has_more(scanner))
        return;
    xmlDoc *document = xmlReadMemory(scanner->at, (int)(scanner->end - scanner->at), NULL, "UTF-8",
                                     XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_NOERROR |
                                         XML_PARSE_NOWARNING | XML_PARSE_IGNORE_ENC | XML_PARSE_BIG_LINES);
    const xmlNode *root = document ? xmlDocGetRootElement(document) : NULL;
    const xmlNode *grid = child_named(root, "UnstructuredGrid");
    const xmlNode *piece = child_named(grid ? grid : child_named(root, "PolyData"), "Piece");
    if (!document) {
        const xmlError *fault = xmlGetLastError();
        scanner->first_line = fault && fault->line > 0 ? (size_t)fault->line : 1;
        scan_fail(scanner, "the file is cut short, or is not well-formed XML");
    } else if (!piece || next_named(piece->next, "Piece")) {
        scan_fail(scanner, "the file must hold an UnstructuredGrid or PolyData in one Piece");
    } else {
        read_piece(scanner, soup, piece);
    }
    xmlFreeDoc(document);
}

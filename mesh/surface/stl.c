/* STL, binary and ASCII. The stored normals are ignored: many programs leave them zero. */
#include "mesh/surface/soup.h"

#include <string.h>

enum { HEADER_BYTES = 84, FACET_BYTES = 50 };

static size_t announced_facets(const char *bytes)
{
    size_t count = 0;
    for (int i = HEADER_BYTES - 1; i >= HEADER_BYTES - 4; i--)
        count = count << 8 | (unsigned char)bytes[i];
    return count;
}

/* The word "solid" decides nothing, since binary files start with it too. Some have a few bytes of padding.
 */
bool stl_is_binary(const char *bytes, size_t size)
{
    return size >= HEADER_BYTES && (size - HEADER_BYTES) / FACET_BYTES == announced_facets(bytes);
}

static void add_last_three(Scanner *scanner, Soup *soup)
{
    const int count = (int)soup->surface.node_count;
    soup_add_polygon(soup, (int[]){count - 3, count - 2, count - 1}, 3, scanner);
}

static void read_binary(Scanner *scanner, Soup *soup)
{
    const size_t count = announced_facets(scanner->start);
    scanner->binary = true;
    if (count > SOUP_MOST_TRIANGLES)
        scan_fail(scanner, "the file has %zu triangles, and the limit is %d; export a coarser mesh", count,
                  SOUP_MOST_TRIANGLES);
    for (size_t t = 0; t < count && !scanner->failed; t++) {
        scanner->at = scanner->start + HEADER_BYTES + t * FACET_BYTES + 3 * sizeof(float);
        for (int k = 0; k < 3; k++)
            soup_add_node(soup, scan_point(scanner, VALUE_FLOAT32), scanner);
        add_last_three(scanner, soup);
    }
}

static void read_facet(Scanner *scanner, Soup *soup)
{
    scan_expect(scanner, "facet");
    if (scan_accept(scanner, "normal"))
        for (int k = 0; k < 3; k++)
            scan_word(scanner);
    scan_expect(scanner, "outer");
    scan_expect(scanner, "loop");
    for (int k = 0; k < 3; k++) {
        scan_expect(scanner, "vertex");
        soup_add_node(soup, scan_point(scanner, VALUE_FLOAT64), scanner);
    }
    scan_expect(scanner, "endloop");
    scan_expect(scanner, "endfacet");
    add_last_three(scanner, soup);
}

void stl_read(Scanner *scanner, Soup *soup)
{
    const size_t size = (size_t)(scanner->end - scanner->start);
    if (stl_is_binary(scanner->start, size)) {
        read_binary(scanner, soup);
        return;
    }
    if (size >= HEADER_BYTES && memchr(scanner->start, 0, HEADER_BYTES)) {
        scanner->binary = true;
        scanner->at = scanner->end;
        scan_fail(scanner,
                  "the file is cut short or damaged: it announces %zu triangles and has room for %zu",
                  announced_facets(scanner->start), (size - HEADER_BYTES) / FACET_BYTES);
    }
    while (scan_has_more(scanner)) {
        scan_expect(scanner, "solid");
        scan_rest_of_line(scanner);
        while (!scanner->failed && !scan_accept(scanner, "endsolid"))
            read_facet(scanner, soup);
        scan_rest_of_line(scanner);
    }
}

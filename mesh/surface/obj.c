/* Wavefront OBJ: points and faces. Textures, normals, groups and materials are passed over. */
#include "mesh/surface/soup.h"

#include "base/text.h"

#include <stdlib.h>

static void read_point(Scanner *scanner, Soup *soup)
{
    double x[3];
    for (int k = 0; k < 3; k++) {
        if (!scan_line_has_more(scanner))
            scan_fail(scanner, "a point needs three numbers");
        x[k] = scan_number(scanner);
    }
    soup_add_node(soup, (Vec3){x[0], x[1], x[2]}, scanner);
}

/* A corner is point/texture/normal, counted from 1, or back from the latest point if negative. */
static void read_face(Scanner *scanner, Soup *soup)
{
    int corners[SOUP_MOST_CORNERS];
    size_t count = 0;
    const long known = (long)soup->surface.node_count;
    while (scan_line_has_more(scanner)) {
        const Word word = scan_word(scanner);
        char *end;
        const long number = strtol(word.text, &end, 10);
        if ((*end && *end != '/') || number == 0 || number > known || number < -known)
            scan_fail(scanner, "\"%.40s\" is none of the %ld points given so far", word.text, known);
        else if (count == SOUP_MOST_CORNERS)
            scan_fail(scanner, "a face has more than %d corners; export triangles", SOUP_MOST_CORNERS);
        else
            corners[count++] = (int)(number > 0 ? number - 1 : known + number);
    }
    soup_add_polygon(soup, corners, count, scanner);
}

void obj_read(Scanner *scanner, Soup *soup)
{
    const char *const others =
        "vt vn vp o g s l p mtllib usemtl usemap maplib mg lod bevel c_interp d_interp "
        "shadow_obj trace_obj";
    while (scan_has_more(scanner)) {
        const Word word = scan_word(scanner);
        if (word_is(&word, "v"))
            read_point(scanner, soup);
        else if (word_is(&word, "f"))
            read_face(scanner, soup);
        else if (word_index("cstype surf curv curv2 deg", word.text) >= 0)
            scan_fail(scanner, "free-form surfaces cannot be read; export polygons, or STEP");
        else if (word.text[0] != '#' && word_index(others, word.text) < 0)
            scan_fail(scanner, "\"%.40s\" is no statement of an OBJ file", word.text);
        scan_rest_of_line(scanner);
    }
}

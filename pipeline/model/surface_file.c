/* surface.json and stream.json. */
#include "base/memory.h"
#include "model/surface.h"

#include <limits.h>

enum { SURFACE_FORMAT = 1 };
enum { NODES, TRIANGLES, TABLES };

static void name_tables(NumberRows tables[TABLES])
{
    tables[NODES] = (NumberRows){.key = "nodes", .columns = 3, .places = 15};
    tables[TRIANGLES] = (NumberRows){.key = "triangles", .columns = 4};
}

/* Adds the surface to the document, and writes and releases that. */
static bool write_with_surface(json_t *document, const Surface *surface, const char *path, Error *error)
{
    NumberRows tables[TABLES];
    name_tables(tables);
    tables[NODES].rows = surface->node_count;
    tables[TRIANGLES].rows = surface->triangle_count;
    double *values = memory_new(3 * surface->node_count + 4 * surface->triangle_count, sizeof *values, error);
    if (!values) {
        json_decref(document);
        return false;
    }
    tables[NODES].values = values;
    tables[TRIANGLES].values = values + 3 * surface->node_count;
    for (size_t i = 0; i < 3 * surface->node_count; i++)
        values[i] = vec3_component(surface->nodes[i / 3], (int)(i % 3));
    for (size_t i = 0; i < 4 * surface->triangle_count; i++)
        tables[TRIANGLES].values[i] =
            i % 4 < 3 ? surface->triangles[i / 4].node[i % 4] : surface->triangles[i / 4].part;
    json_object_set_new(document, "parts", parts_to_json(surface->parts, surface->part_count));
    const bool ok = document_write_rows(document, tables, TABLES, path, error);
    free(values);
    return ok;
}

static int index_of(double number)
{
    return number >= 0 && number <= INT_MAX ? (int)number : -1;
}

static bool surface_from_rows(const json_t *document, const NumberRows tables[TABLES], Surface *surface,
                              Error *error)
{
    surface->node_count = tables[NODES].rows;
    surface->triangle_count = tables[TRIANGLES].rows;
    surface->nodes = memory_new(surface->node_count, sizeof *surface->nodes, error);
    surface->triangles = memory_new(surface->triangle_count, sizeof *surface->triangles, error);
    surface->parts = parts_from_json(json_object_get(document, "parts"), &surface->part_count, error);
    if (!surface->nodes || !surface->triangles || !surface->parts)
        return false;
    for (size_t n = 0; n < surface->node_count; n++) {
        const double *row = tables[NODES].values + 3 * n;
        surface->nodes[n] = (Vec3){row[0], row[1], row[2]};
    }
    for (size_t t = 0; t < surface->triangle_count; t++) {
        const double *row = tables[TRIANGLES].values + 4 * t;
        surface->triangles[t] =
            (Triangle){{index_of(row[0]), index_of(row[1]), index_of(row[2])}, index_of(row[3])};
    }
    return surface_is_valid(surface, error);
}

/* *ok says whether the surface was read. The document may be there even if it was not. */
static json_t *read_with_surface(const char *path, const char *kind, Surface *surface, bool *ok, Error *error)
{
    NumberRows tables[TABLES];
    name_tables(tables);
    json_t *document = document_read_rows(path, kind, SURFACE_FORMAT, tables, TABLES, error);
    *ok = document && surface_from_rows(document, tables, surface, error);
    free(tables[NODES].values);
    free(tables[TRIANGLES].values);
    return document;
}

static bool stream_from_json(const json_t *document, StreamFunction *stream, Error *error)
{
    const json_t *levels = json_object_get(document, "levels");
    stream->level_count = json_array_size(levels);
    stream->current = json_get_number(document, "current");
    stream->psi = memory_new(stream->surface.node_count, sizeof *stream->psi, error);
    stream->levels = memory_new(stream->level_count, sizeof *stream->levels, error);
    if (!stream->psi || !stream->levels)
        return false;
    if (!json_to_numbers(json_object_get(document, "psi"), stream->psi, stream->surface.node_count))
        return FAIL(error, STATUS_BAD_INPUT, "\"psi\" must hold a number for each node");
    bool valid = json_to_numbers(levels, stream->levels, stream->level_count) && stream->current > 0;
    for (size_t i = 1; valid && i < stream->level_count; i++)
        valid = stream->levels[i] > stream->levels[i - 1];
    return valid || FAIL(error, STATUS_BAD_INPUT, "\"levels\" must rise, and \"current\" must be above zero");
}

bool surface_write(const Surface *surface, const char *path, Error *error)
{
    return write_with_surface(document_new("surface", SURFACE_FORMAT), surface, path, error);
}

bool surface_read(const char *path, Surface *surface, Error *error)
{
    *surface = (Surface){0};
    bool ok;
    json_t *document = read_with_surface(path, "surface", surface, &ok, error);
    if (!ok)
        surface_free(surface);
    return document_close(document, ok, path, error);
}

bool stream_write(const StreamFunction *stream, const char *path, Error *error)
{
    json_t *document = document_new("stream", SURFACE_FORMAT);
    json_object_set_new(document, "psi", json_of_numbers(stream->psi, stream->surface.node_count));
    json_object_set_new(document, "levels", json_of_numbers(stream->levels, stream->level_count));
    json_put_number(document, "current", stream->current);
    return write_with_surface(document, &stream->surface, path, error);
}

bool stream_read(const char *path, StreamFunction *stream, Error *error)
{
    *stream = (StreamFunction){0};
    bool ok;
    json_t *document = read_with_surface(path, "stream", &stream->surface, &ok, error);
    ok = ok && stream_from_json(document, stream, error);
    if (!ok)
        stream_free(stream);
    return document_close(document, ok, path, error);
}

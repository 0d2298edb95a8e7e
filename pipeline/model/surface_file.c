/* surface.json and stream.json. */
#include "base/memory.h"
#include "model/surface.h"

#include <limits.h>

enum { SURFACE_FORMAT = 1 };

static json_t *surface_document(const Surface *surface, const char *kind)
{
    json_t *document = document_new(kind, SURFACE_FORMAT), *nodes = json_array(), *triangles = json_array();
    for (size_t n = 0; n < surface->node_count; n++)
        json_array_append_new(nodes, json_of_vec3(surface->nodes[n]));
    for (const Triangle *t = surface->triangles; t < surface->triangles + surface->triangle_count; t++)
        json_array_append_new(triangles, json_pack("[iiii]", t->node[0], t->node[1], t->node[2], t->part));
    json_object_set_new(document, "parts", parts_to_json(surface->parts, surface->part_count));
    json_object_set_new(document, "nodes", nodes);
    json_object_set_new(document, "triangles", triangles);
    return document;
}

static bool triangle_from_json(const json_t *array, Triangle *triangle)
{
    double n[4];
    if (!json_to_numbers(array, n, 4))
        return false;
    for (int k = 0; k < 4; k++)
        if (n[k] < 0 || n[k] > INT_MAX)
            return false;
    *triangle = (Triangle){{(int)n[0], (int)n[1], (int)n[2]}, (int)n[3]};
    return true;
}

static bool surface_from_json(const json_t *document, Surface *surface, Error *error)
{
    const json_t *nodes = json_object_get(document, "nodes"),
                 *triangles = json_object_get(document, "triangles");
    if (!json_is_array(nodes) || !json_is_array(triangles))
        return FAIL(error, STATUS_BAD_INPUT, "the nodes or the triangles are missing");
    surface->node_count = json_array_size(nodes);
    surface->triangle_count = json_array_size(triangles);
    surface->nodes = memory_new(surface->node_count, sizeof *surface->nodes, error);
    surface->triangles = memory_new(surface->triangle_count, sizeof *surface->triangles, error);
    surface->parts = parts_from_json(json_object_get(document, "parts"), &surface->part_count, error);
    if (!surface->nodes || !surface->triangles || !surface->parts)
        return false;
    for (size_t n = 0; n < surface->node_count; n++)
        if (!json_to_vec3(json_array_get(nodes, n), &surface->nodes[n]))
            return FAIL(error, STATUS_BAD_INPUT, "node %zu is damaged", n);
    for (size_t t = 0; t < surface->triangle_count; t++)
        if (!triangle_from_json(json_array_get(triangles, t), &surface->triangles[t]))
            return FAIL(error, STATUS_BAD_INPUT, "triangle %zu is damaged", t);
    return surface_is_valid(surface, error);
}

static bool stream_from_json(const json_t *document, StreamFunction *stream, Error *error)
{
    if (!surface_from_json(document, &stream->surface, error))
        return false;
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
    return document_write(surface_document(surface, "surface"), path, error);
}

bool surface_read(const char *path, Surface *surface, Error *error)
{
    *surface = (Surface){0};
    json_t *document = document_read(path, "surface", SURFACE_FORMAT, error);
    const bool ok = document && surface_from_json(document, surface, error);
    if (!ok)
        surface_free(surface);
    return document_close(document, ok, path, error);
}

bool stream_write(const StreamFunction *stream, const char *path, Error *error)
{
    json_t *document = surface_document(&stream->surface, "stream");
    json_object_set_new(document, "psi", json_of_numbers(stream->psi, stream->surface.node_count));
    json_object_set_new(document, "levels", json_of_numbers(stream->levels, stream->level_count));
    json_put_number(document, "current", stream->current);
    return document_write(document, path, error);
}

bool stream_read(const char *path, StreamFunction *stream, Error *error)
{
    *stream = (StreamFunction){0};
    json_t *document = document_read(path, "stream", SURFACE_FORMAT, error);
    const bool ok = document && stream_from_json(document, stream, error);
    if (!ok)
        stream_free(stream);
    return document_close(document, ok, path, error);
}

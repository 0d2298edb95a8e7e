#include "model/part.h"

#include "base/memory.h"

#include <stdio.h>
#include <string.h>

static const char *const SHAPE_NAMES[] = {"rectangle", "disc", "cylinder", "mesh"};

Frame part_face_frame(const Part *part)
{
    Frame frame = part->frame;
    if (part_is_plate(part)) {
        frame.v = vec3_scale(frame.v, part->open_side);
        frame.w = vec3_scale(frame.w, part->open_side);
    }
    return frame;
}

/* Seen from outside, with x along w and z along the radius, y = z × x runs clockwise about w. */
Vec3 part_flatten(const Part *part, Vec3 point)
{
    const Frame frame = part_face_frame(part);
    const Vec3 local = frame_to_local(&frame, point);
    if (part->shape != PART_CYLINDER)
        return local;
    return (Vec3){local.z, part->radius * atan2(-part->open_side * local.y, local.x),
                  part->open_side * (hypot(local.x, local.y) - part->radius)};
}

Vec3 part_unflatten(const Part *part, Vec3 flat)
{
    const Frame frame = part_face_frame(part);
    if (part->shape != PART_CYLINDER)
        return frame_to_world(&frame, flat);
    const double angle = -part->open_side * flat.y / part->radius;
    const double radius = part->radius + part->open_side * flat.z;
    return frame_to_world(&frame, (Vec3){radius * cos(angle), radius * sin(angle), flat.x});
}

json_t *parts_to_json(const Part *parts, size_t count)
{
    json_t *array = json_array();
    for (const Part *part = parts; part < parts + count; part++) {
        const Frame *frame = &part->frame;
        json_array_append_new(
            array, json_pack("{s:s, s:s, s:b, s:o, s:o, s:o, s:o, s:i, s:f, s:f, s:f, s:f, s:f}", "name",
                             part->name, "shape", SHAPE_NAMES[part->shape], "shield", part->shield, "origin",
                             json_of_vec3(frame->origin), "u", json_of_vec3(frame->u), "v",
                             json_of_vec3(frame->v), "w", json_of_vec3(frame->w), "open_side",
                             part->open_side, "width", part->width, "height", part->height, "radius",
                             part->radius, "inner_radius", part->inner_radius, "length", part->length));
    }
    return array;
}

static bool part_is_valid(const Part *part)
{
    const Frame *frame = &part->frame;
    const double skew = fabs(vec3_norm(frame->u) - 1) + fabs(vec3_norm(frame->v) - 1) +
                        fabs(vec3_dot(frame->u, frame->v)) +
                        vec3_distance(vec3_cross(frame->u, frame->v), frame->w);
    const bool sized = part->shape == PART_MESH        ? true
                       : part->shape == PART_RECTANGLE ? part->width > 0 && part->height > 0
                       : part->shape == PART_DISC
                           ? part->radius > part->inner_radius && part->inner_radius >= 0
                           : part->radius > 0 && part->length > 0;
    return skew < 1e-6 && sized && part->name[0] != '\0' && part->name[0] != '.' && !strchr(part->name, '/');
}

static bool part_from_json(const json_t *object, Part *part)
{
    size_t shape = 0;
    while (shape < COUNT_OF(SHAPE_NAMES) && strcmp(SHAPE_NAMES[shape], json_get_text(object, "shape")) != 0)
        shape++;
    *part = (Part){.shape = (PartShape)shape,
                   .shield = json_is_true(json_object_get(object, "shield")),
                   .open_side = json_get_number(object, "open_side") < 0 ? -1 : 1,
                   .width = fmax(0, json_get_number(object, "width")),
                   .height = fmax(0, json_get_number(object, "height")),
                   .radius = fmax(0, json_get_number(object, "radius")),
                   .inner_radius = fmax(0, json_get_number(object, "inner_radius")),
                   .length = fmax(0, json_get_number(object, "length"))};
    snprintf(part->name, sizeof part->name, "%s", json_get_text(object, "name"));
    return shape < COUNT_OF(SHAPE_NAMES) &&
           json_to_vec3(json_object_get(object, "origin"), &part->frame.origin) &&
           json_to_vec3(json_object_get(object, "u"), &part->frame.u) &&
           json_to_vec3(json_object_get(object, "v"), &part->frame.v) &&
           json_to_vec3(json_object_get(object, "w"), &part->frame.w) && part_is_valid(part);
}

Part *parts_from_json(const json_t *array, size_t *count, Error *error)
{
    *count = json_array_size(array);
    Part *parts = memory_new(*count, sizeof *parts, error);
    for (size_t i = 0; parts && i < *count; i++)
        if (!part_from_json(json_array_get(array, i), &parts[i])) {
            error_set(error, STATUS_BAD_INPUT, "part %zu is damaged", i + 1);
            free(parts);
            return NULL;
        }
    return parts;
}

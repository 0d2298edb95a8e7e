#include "cam/route/ground.h"

#include "cam/route/ground_mesh.h"

static Sizes sizes_of(const Case *spec, const Coil *coil)
{
    const Conductor *conductor = &coil->winding.conductor;
    const double bend = coil->winding.min_bend_radius, height = conductor_outer_height(conductor);
    const bool track = conductor->shape == CONDUCTOR_TRACK;
    Sizes sizes = {.width = conductor_outer_width(conductor) + conductor->cut,
                   .pitch = coil_pitch(spec, coil)};
    sizes.tolerance = fmin(sizes.width / 200, 20e-6);
    sizes.touch = fmin(sizes.pitch, 1.1 * sizes.width) + sizes.tolerance;
    sizes.layer = track ? height + conductor->board : 1.05 * height;
    sizes.bend = fmax(1.6 * bend, 1.5 * sizes.width);
    sizes.fillet = fmax(2 * bend, 3 * sizes.width);
    /* A half cosine of height h and length l bends with the radius 2 l² / (pi² h). */
    sizes.ramp = track ? 0 : fmax(5 * sizes.layer, M_PI * sqrt(sizes.layer * bend));
    sizes.step = (track ? sizes.width : fmin(sizes.width, 2 * sizes.layer)) / 2;
    const double section = conductor->shape == CONDUCTOR_ROUND ? sizes.width : hypot(sizes.width, height);
    sizes.lead_gap = fmax(sizes.layer, 1.05 * section);
    return sizes;
}

static void measure_cells(Ground *ground)
{
    const Surface *surface = ground->surface;
    size_t counts[SURFACE_MOST_PARTS] = {0};
    for (size_t t = 0; t < surface->triangle_count; t++) {
        ground->cell[surface->triangles[t].part] += vec3_norm(triangle_area_vector(surface, t));
        counts[surface->triangles[t].part]++;
    }
    for (size_t p = 0; p < surface->part_count; p++)
        ground->cell[p] = counts[p] ? sqrt(2 * ground->cell[p] / (double)counts[p]) : 0;
}

bool ground_init(Ground *ground, const Case *spec, const Coil *coil, const Surface *surface, Error *error)
{
    *ground = (Ground){.spec = spec, .coil = coil, .surface = surface, .sizes = sizes_of(spec, coil)};
    measure_cells(ground);
    for (size_t p = 0; p < surface->part_count; p++) {
        if (surface->parts[p].shape != PART_MESH)
            continue;
        ground->meshes[p] = ground_mesh_new(surface, (int)p, error);
        if (!ground->meshes[p])
            return false;
    }
    return true;
}

void ground_free(Ground *ground)
{
    for (size_t p = 0; p < SURFACE_MOST_PARTS; p++)
        ground_mesh_free(ground->meshes[p]);
    *ground = (Ground){0};
}

Vec3 ground_project(const Ground *ground, int part, Vec3 point, Vec3 *up)
{
    const Part *former = &ground->surface->parts[part];
    const Vec3 offset = vec3_sub(point, former->frame.origin);
    Vec3 normal = former->frame.w;
    if (former->shape == PART_MESH) {
        point = ground_mesh_project(ground->meshes[part], point, &normal);
    } else if (former->shape == PART_CYLINDER) {
        normal = vec3_unit(vec3_reject(offset, former->frame.w));
        point = vec3_add_scaled(point, former->radius - vec3_dot(offset, normal), normal);
    } else {
        point = vec3_add_scaled(point, -vec3_dot(offset, normal), normal);
    }
    if (up)
        *up = vec3_scale(normal, former->open_side);
    return point;
}

double ground_edge_room(const Ground *ground, int part, Vec3 point)
{
    const Part *former = &ground->surface->parts[part];
    const Vec3 local = frame_to_local(&former->frame, point);
    if (former->shape == PART_MESH)
        return ground_mesh_edge_room(ground->meshes[part], point);
    if (former->shape == PART_RECTANGLE)
        return fmin(former->width / 2 - fabs(local.x), former->height / 2 - fabs(local.y));
    if (former->shape == PART_CYLINDER)
        return former->length / 2 - fabs(local.z);
    const double radius = hypot(local.x, local.y);
    return fmin(former->radius - radius, former->inner_radius > 0 ? radius - former->inner_radius : INFINITY);
}

double ground_keep_out_room(const Ground *ground, Vec3 point)
{
    const Design *design = &ground->coil->design;
    double room = INFINITY;
    for (size_t k = 0; k < design->keep_out_count; k++)
        room = fmin(room, keep_out_distance(&design->keep_outs[k], point));
    return room - ground->sizes.width / 2;
}

Vec3 ground_focus(const Ground *ground)
{
    return ground->coil->target.region.frame.origin;
}

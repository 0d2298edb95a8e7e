#include "report/plot/regions.h"

/* How many times the vector reaches from the region's centre to its surface. */
static double gauge(const Region *region, Vec3 vector)
{
    const Frame *frame = &region->frame;
    const Vec3 d = {vec3_dot(vector, frame->u) / region->half_size.x,
                    vec3_dot(vector, frame->v) / region->half_size.y,
                    vec3_dot(vector, frame->w) / region->half_size.z};
    return region->shape == REGION_BOX        ? fmax(fabs(d.x), fmax(fabs(d.y), fabs(d.z)))
           : region->shape == REGION_CYLINDER ? fmax(hypot(d.x, d.y), fabs(d.z))
                                              : vec3_norm(d);
}

Vec3 region_exit(const Region *region, Vec3 direction)
{
    return vec3_add_scaled(region->frame.origin, 1 / gauge(region, direction), direction);
}

Region iron_region(const Iron *iron)
{
    const RegionShape shape = iron->shape == IRON_BOX      ? REGION_BOX
                              : iron->shape == IRON_SPHERE ? REGION_SPHERE
                              : iron->shape == IRON_SOLID  ? REGION_NONE
                                                           : REGION_CYLINDER;
    return (Region){.shape = shape, .frame = iron->frame, .half_size = iron->half_size};
}

double iron_depth(const FemSettings *fem, Vec3 point)
{
    double deepest = -1;
    for (const Iron *iron = fem->irons; iron < fem->irons + fem->iron_count; iron++) {
        const Region region = iron_region(iron);
        if (region.shape == REGION_NONE)
            continue;
        const Vec3 offset = vec3_sub(point, iron->frame.origin);
        const double radius =
            vec3_norm(iron->shape == IRON_SPHERE ? offset : vec3_reject(offset, iron->frame.w));
        const double past_hollow = iron->inner_radius > 0 ? (radius - iron->inner_radius) / iron->radius : 1;
        deepest = fmax(deepest, fmin(1 - gauge(&region, offset), past_hollow));
    }
    return deepest;
}

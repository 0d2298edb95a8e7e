/* The vector kernel of biot_savart.c: one point a lane, and the segments in turn. */

/* With a and b from the point to a segment's ends, 4 pi B / mu0 = a × b (|a| + |b|) / (|a||b| (|a||b| +
 * a·b)). Each corner's distance serves two segments, and a × (b - a) keeps its digits for a short segment. */
LANES_FUNCTION void LANES_NAME(add_path_field)(const Vec3 *corners, size_t count, size_t lane, Block *block)
{
    const Lanes x = lanes_load(block->x + lane), y = lanes_load(block->y + lane),
                z = lanes_load(block->z + lane);
    Lanes field_x = lanes_all(0), field_y = field_x, field_z = field_x;
    const Vec3 start = corners[count - 1];
    Lanes ax = start.x - x, ay = start.y - y, az = start.z - z;
    Lanes a = lanes_sqrt(lanes_fma(ax, ax, lanes_fma(ay, ay, az * az)));
    for (size_t i = 0; i < count; i++) {
        const Vec3 end = corners[i];
        const Lanes bx = end.x - x, by = end.y - y, bz = end.z - z;
        const Lanes b = lanes_sqrt(lanes_fma(bx, bx, lanes_fma(by, by, bz * bz)));
        const Lanes product = a * b;
        const Lanes opening = lanes_fma(ax, bx, lanes_fma(ay, by, lanes_fma(az, bz, product)));
        const Lanes weight = lanes_if_above(opening, ON_SEGMENT * product, (a + b) / (product * opening));
        const Lanes dx = bx - ax, dy = by - ay, dz = bz - az;
        field_x = lanes_fma(weight, lanes_fma(ay, dz, -(az * dy)), field_x);
        field_y = lanes_fma(weight, lanes_fma(az, dx, -(ax * dz)), field_y);
        field_z = lanes_fma(weight, lanes_fma(ax, dy, -(ay * dx)), field_z);
        ax = bx;
        ay = by;
        az = bz;
        a = b;
    }
    lanes_store(block->field_x + lane, lanes_load(block->field_x + lane) + field_x);
    lanes_store(block->field_y + lane, lanes_load(block->field_y + lane) + field_y);
    lanes_store(block->field_z + lane, lanes_load(block->field_z + lane) + field_z);
}

LANES_FUNCTION void LANES_NAME(add_wire_field)(const Wire *wire, Block *block)
{
    for (size_t lane = 0; lane < block->count; lane += LANES)
        for (const WirePath *path = wire->paths; path < wire->paths + wire->path_count; path++)
            if (path->count > 1)
                LANES_NAME(add_path_field)(wire->points + path->first, path->count, lane, block);
}

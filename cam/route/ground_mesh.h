/* Nearest points on a part that is known only as triangles. */
#ifndef CAM_ROUTE_GROUND_MESH_H
#define CAM_ROUTE_GROUND_MESH_H

#include "cam/route/ground.h"

GroundMesh *ground_mesh_new(const Surface *surface, int part, Error *error);
void ground_mesh_free(GroundMesh *mesh);

/* The normal is interpolated between the nodes, so that it turns smoothly. */
Vec3 ground_mesh_project(const GroundMesh *mesh, Vec3 point, Vec3 *normal);

/* Infinite on a closed surface. */
double ground_mesh_edge_room(const GroundMesh *mesh, Vec3 point);

#endif

#include "mesh/surface/surface_stage.h"

#include "model/part_mesh.h"

/* Enough for a stored energy within about half a per cent, whatever the coil's size. */
enum { NODES_OF_ONLY_PART = 1600, NODES_OF_EACH_PART = 1089, DIPOLES_ALONG_PLATE = 40 };

static size_t former_nodes(const Formers *formers, const Former *former)
{
    if (former->nodes > 0)
        return (size_t)former->nodes;
    if (former->part_count == 2)
        return 2 * (size_t)NODES_OF_EACH_PART;
    return formers->count == 1 ? NODES_OF_ONLY_PART : NODES_OF_EACH_PART;
}

static bool add_described(Surface *surface, const Coil *coil, const Former *former, Error *error)
{
    size_t cells = (size_t)coil->design.cells;
    if (cells > 0 && former->nodes > 0)
        return FAIL(error, STATUS_BAD_INPUT,
                    "nodes and the design's cells both set the mesh; remove one of them");
    if (coil->design.method == METHOD_EMDM && cells == 0 && former->nodes == 0 &&
        part_is_plate(former->parts))
        cells = DIPOLES_ALONG_PLATE;
    const size_t nodes = former_nodes(&coil->formers, former) / former->part_count;
    bool ok = true;
    for (const Part *part = former->parts; ok && part < former->parts + former->part_count; part++)
        ok = cells > 0 ? surface_add_cells(surface, part, cells, error)
                       : surface_add_part(surface, part, nodes, error);
    return ok;
}

static bool run_surface(const Job *job, Error *error)
{
    if (coil_is_given(job->coil))
        return true;
    const Formers *formers = &job->coil->formers;
    Surface surface = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < formers->count; i++) {
        ok = add_described(&surface, job->coil, &formers->items[i], error);
        if (!ok)
            error_prefix(error, "%s:%d", job->spec->path.text, formers->items[i].line);
    }
    ok = ok && surface_write(&surface, job_file(job, "surface.json").text, error);
    surface_free(&surface);
    return ok;
}

const Stage surface_stage = {.verb = "surface",
                             .summary = "Mesh the surface on which a coil's current may flow.",
                             .per_coil = true,
                             .result = "surface.json",
                             .run = run_surface};

#include "mesh/surface/surface_stage.h"

#include "model/part_mesh.h"

/* Enough for a stored energy within about half a per cent, whatever the coil's size. */
enum { NODES_OF_ONLY_PART = 2000, NODES_OF_EACH_PART = 1089 };

static size_t former_nodes(const Formers *formers, const Former *former)
{
    if (former->nodes > 0)
        return (size_t)former->nodes;
    if (former->part_count == 2)
        return 2 * (size_t)NODES_OF_EACH_PART;
    return formers->count == 1 ? NODES_OF_ONLY_PART : NODES_OF_EACH_PART;
}

static bool add_former(Surface *surface, const Formers *formers, const Former *former, Error *error)
{
    for (size_t p = 0; p < former->part_count; p++)
        if (!surface_add_part(surface, &former->parts[p], former_nodes(formers, former) / former->part_count,
                              error))
            return false;
    return true;
}

static bool run_surface(const Job *job, Error *error)
{
    if (coil_is_given(job->coil))
        return true;
    const Formers *formers = &job->coil->formers;
    Surface surface = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < formers->count; i++) {
        ok = add_former(&surface, formers, &formers->items[i], error);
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

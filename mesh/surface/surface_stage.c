#include "mesh/surface/surface_stage.h"

#include "mesh/surface/import.h"
#include "mesh/surface/mend.h"
#include "model/part_mesh.h"

/* Enough for a stored energy within about half a per cent, whatever the coil's size. A series has few
 * unknowns however fine the mesh is, and needs several rings to each of its waves. */
enum {
    NODES_OF_ONLY_PART = 1600,
    NODES_OF_EACH_PART = 1089,
    NODES_OF_SERIES_PART = 2400,
    NODES_OF_FILE = 2000,
    DIPOLES_ALONG_PLATE = 40
};

static size_t former_nodes(const Coil *coil, const Former *former)
{
    const size_t parts = former->part_count == 2 ? 2 : 1;
    if (former->nodes > 0)
        return (size_t)former->nodes;
    if (coil->design.method == METHOD_FOURIER || coil->design.method == METHOD_POLAR)
        return parts * NODES_OF_SERIES_PART;
    if (former->kind == FORMER_SURFACE)
        return NODES_OF_FILE;
    return parts == 1 && coil->formers.count == 1 ? NODES_OF_ONLY_PART : parts * NODES_OF_EACH_PART;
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
    const size_t nodes = former_nodes(coil, former) / former->part_count;
    bool ok = true;
    for (const Part *part = former->parts; ok && part < former->parts + former->part_count; part++)
        ok = cells > 0 ? surface_add_cells(surface, part, cells, error)
                       : surface_add_part(surface, part, nodes, error);
    return ok;
}

static bool mesh_formers(const Job *job, StreamFunction *stream, Error *error)
{
    const Formers *formers = &job->coil->formers;
    for (const Former *former = formers->items; former < formers->items + formers->count; former++) {
        const bool ok =
            former->kind == FORMER_STREAM_FUNCTION ? import_stream(formers, former, stream, error)
            : former->kind == FORMER_SURFACE
                ? import_surface(formers, former, former_nodes(job->coil, former), &stream->surface, error)
                : add_described(&stream->surface, job->coil, former, error);
        if (!ok) {
            error_prefix(error, "%s:%d", job->spec->path.text, former->line);
            return false;
        }
    }
    const bool plain = formers->count == 1 && formers->items->part_count > 0;
    if (plain || surface_check_apart(&stream->surface, error))
        return true;
    error_prefix(error, "%s:%d", job->spec->path.text, job->coil->line);
    return false;
}

static bool run_surface(const Job *job, Error *error)
{
    if (coil_is_given(job->coil))
        return true;
    StreamFunction stream = {0};
    bool ok = mesh_formers(job, &stream, error);
    if (ok && formers_bring_stream(&job->coil->formers))
        ok = stream_write(&stream, job_file(job, GIVEN_STREAM_FILE).text, error);
    ok = ok && surface_write(&stream.surface, job_file(job, "surface.json").text, error);
    stream_free(&stream);
    return ok;
}

const Stage surface_stage = {.verb = "surface",
                             .summary = "Mesh the surface on which a coil's current may flow.",
                             .per_coil = true,
                             .result = "surface.json",
                             .run = run_surface};

#include "mesh/volume/volume.h"

static bool run(const Job *job, Error *error)
{
    return FAIL(error, STATUS_FAILURE, "%s: the volume step is not built yet", job->spec->path.text);
}

const Stage volume_stage = {.verb = "volume",
                            .summary = "Fill the space round the wires with tetrahedra.",
                            .result = "fem/volume.json",
                            .run = run};

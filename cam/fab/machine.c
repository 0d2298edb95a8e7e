#include "cam/fab/machine.h"

#include "model/result.h"

static bool run_machine(const Job *job, Error *error)
{
    json_t *result = result_new("machining");
    if (job->spec->machining.present)
        result_note(result, "No programs are written by this version.");
    return result_write(result, job_file(job, "machining.json").text, error);
}

const Stage machine_stage = {
    .verb = "machine",
    .summary = "Write the G-code, drawings, solids and winding sheets of a routed coil",
    .per_coil = true,
    .result = "machining.json",
    .run = run_machine,
};

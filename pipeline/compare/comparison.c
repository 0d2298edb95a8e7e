#include "compare/comparison.h"

#include "compare/quantities.h"
#include "model/result.h"

bool compare_coil(const Job *job, Error *error)
{
    Models models;
    json_t *result = result_new("compare");
    json_object_set_new(result, "simulated", json_boolean(job->coil->measured.simulated));
    json_object_set_new(result, "scans", json_array());
    const bool ok = models_read(job, &models, error) && models_cross_check(&models, result, error);
    if (ok)
        quantities_tabulate(&models, result);
    else
        json_decref(result);
    models_free(&models);
    return ok && result_write(result, job_file(job, "compare.json").text, error);
}

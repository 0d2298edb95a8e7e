#include "physics/correction.h"

#include "base/memory.h"
#include "model/result.h"
#include "physics/correction_file.h"
#include "physics/metrics.h"
#include "physics/surroundings.h"

enum { CORRECTION_DEGREE = 14 };

#define MOST_RESERVE 0.25

/* A prediction within this share of max-error of the FEM's field is as good as a correction can make it. */
#define AGREEMENT 0.1

typedef struct {
    const Samples *samples;
    const double *field; /* the FEM's */
    double *model;       /* the field with images that design and routing worked with */
    double *work;
    double limit;
    ErrorMeasure measure;
} Review;

/* Whether the wire misses the limit even as design and routing saw it, and the FEM only confirms that. */
static bool iron_is_blameless(const Review *review, const Surroundings *surroundings)
{
    const Samples *samples = review->samples;
    const double efficiency = field_quality(samples, review->model).efficiency;
    const double fem_efficiency = field_quality(samples, review->field).efficiency;
    double difference = 0;
    error_scales(samples, review->measure, review->work);
    for (size_t i = 0; i < samples->count; i++) {
        const double predicted =
            review->model[i] / efficiency + surroundings_correction(surroundings, samples->points[i]);
        difference = fmax(difference, fabs(predicted - review->field[i] / fem_efficiency) / review->work[i]);
        review->work[i] = predicted;
    }
    const FieldQuality quality = field_quality(samples, review->work);
    return quality_error(&quality, review->measure) > review->limit && difference < AGREEMENT * review->limit;
}

/* Iron near a winding scales all of its harmonics much alike. The gain takes that share and follows any
 * change of the design; as part of a fixed series it would lag a pass behind, and the passes would swing. */
static bool improve(const Review *review, double gain, Correction *correction, Error *error)
{
    const Samples *samples = review->samples;
    const double efficiency = field_quality(samples, review->field).efficiency;
    for (size_t i = 0; i < samples->count; i++)
        review->work[i] = (review->field[i] - gain * review->model[i]) / efficiency;
    const SampleBall ball = samples_ball(samples);
    correction->gain *= gain;
    correction->series =
        (HarmonicSeries){.degree = (int)fmin(CORRECTION_DEGREE, sqrt((double)samples->count) - 1),
                         .centre = ball.centre,
                         .radius = ball.radius > 0 ? ball.radius : 1};
    /* The first miss is the whole effect of the iron; a later one shows how much a pass still moves. */
    if (correction->pass_count > 1) {
        const double excess = correction->errors[correction->pass_count - 1] / review->limit - 1;
        correction->reserve = fmin(MOST_RESERVE, correction->reserve + fmin(excess, 0.05) + 0.01);
    }
    return harmonics_fit(&correction->series, samples->points, review->work, NULL, samples->count, error);
}

/* Writes the next correction if that can help, and says what the user should make of a miss. */
static bool answer_miss(const Job *job, const Wire *wire, const Review *review, Correction *correction,
                        const char **advice, Error *error)
{
    const Samples *samples = review->samples;
    Surroundings surroundings;
    if (!surroundings_load(job, &surroundings, error) ||
        !surroundings_field(&surroundings, wire, job->spec->b0, samples->points, samples->count,
                            review->model, error))
        return false;
    const double gain =
        field_quality(samples, review->field).efficiency / field_quality(samples, review->model).efficiency;
    if (!(gain > 0 && isfinite(gain)))
        *advice = "; the iron cancels or reverses the coil's field, so check that none lies between coil and "
                  "target";
    else if (iron_is_blameless(review, &surroundings))
        *advice = "; the wire model agrees, so allow more error or more turns";
    else if (correction->pass_count == MOST_IRON_PASSES)
        *advice = "; the corrections for the iron have not settled, so allow more error, move the iron away "
                  "or raise the "
                  "FEM's accuracy";
    else {
        *advice = "; design it again with " NEXT_CORRECTION_FILE " as its " CORRECTION_FILE
                  ", as `coilwright run` does";
        return improve(review, gain, correction, error) &&
               correction_write(correction, job_file(job, NEXT_CORRECTION_FILE).text, error);
    }
    return true;
}

bool correction_review(const Job *job, const Coil *coil, const Wire *wire, const Samples *samples,
                       const double *field, json_t *figures, json_t *result, Error *error)
{
    const Job own = {job->spec, coil, job->folder};
    if (!file_remove(job_file(&own, NEXT_CORRECTION_FILE).text, error))
        return false;
    if (!coil_sees_iron(job->spec, coil))
        return true;
    Review review = {samples, field, .limit = coil->design.max_error, .measure = coil->design.error_measure};
    Correction correction;
    if (!correction_read(job_file(&own, CORRECTION_FILE).text, &correction, error))
        return false;
    const FieldQuality quality = field_quality(samples, field);
    const double seen = quality_error(&quality, review.measure);
    correction.errors[correction.pass_count++] = seen;
    json_object_set_new(figures, "iron_passes", json_of_numbers(correction.errors, correction.pass_count));
    if (review.limit <= 0) {
        result_note(result, "coil %s has no max-error, so its design is not corrected from the FEM's field",
                    coil->name);
        return true;
    }
    const bool pass = seen <= review.limit && quality.efficiency > 0;
    const char *advice = "";
    if (!pass) {
        review.model = memory_new(2 * samples->count, sizeof *review.model, error);
        if (!review.model)
            return false;
        review.work = review.model + samples->count;
        const bool ok = answer_miss(&own, wire, &review, &correction, &advice, error);
        free(review.model);
        if (!ok)
            return false;
    }
    result_check(result, "max_error_with_iron", seen, review.limit, "", pass,
                 "coil %s: with the iron the FEM sees a field error of %.3g %% in design pass %zu, and %.3g "
                 "%% is allowed%s",
                 coil->name, 100 * seen, correction.pass_count, 100 * review.limit, advice);
    return true;
}

#include "cam/route/trim.h"

#include "base/memory.h"
#include "physics/neumann.h"

enum { IMPROVING_STEPS = 3, MOST_STEPS = 30, MOST_STEPS_WITHOUT_PROGRESS = 5 };

/* The field is aimed at the first share of each limit, and taken once it is within the second. What is left
 * covers the places between the samples. */
static const double AIMED = 0.988, TAKEN = 0.994;

/* A balanced coil's torque, as a share of what its turns would feel if none opposed another. */
static const double BALANCED = 1e-4;

typedef struct {
    const Goal *goal;
    Ground ground;
    Turns turns;
    JoinPlan plan;
    Moves moves;
    Vec3 *origins; /* of the turns' points */
    Aim limits;
    double trust;
} Trimmer;

void routed_free(Routed *routed)
{
    route_free(&routed->route);
    wire_free(&routed->wire);
    outcome_free(&routed->outcome);
    *routed = (Routed){0};
}

static double unopposed_moment(const Wire *turns)
{
    double total = 0;
    for (const WirePath *path = turns->paths; path < turns->paths + turns->path_count; path++) {
        Vec3 area = {0};
        for (size_t i = 0; i < path->count; i++)
            area =
                vec3_add(area, vec3_cross(turns->points[path->first + i], wire_next_point(turns, path, i)));
        total += vec3_norm(area) / 2;
    }
    return total;
}

static bool set_limits(Trimmer *trimmer, Error *error)
{
    const Coil *coil = trimmer->goal->coil;
    const Conductor *conductor = &coil->winding.conductor;
    const Design *design = &coil->design;
    Aim *limits = &trimmer->limits;
    if (coil->winding.trim && coil->target.present) {
        limits->max_error = surroundings_error_limit(&trimmer->goal->surroundings, design->max_error);
        limits->stray_field = coil->stray.present ? coil->stray.max : 0;
        limits->torque = design->balance_torque ? BALANCED * unopposed_moment(&trimmer->turns.wire) : 0;
        limits->improve = limits->max_error > 0 && design->solver == SOLVER_CONVEX &&
                          design->method != METHOD_IMPORT && design->minimize != MINIMIZE_SMOOTHNESS &&
                          design->minimize != MINIMIZE_MIX;
    }
    Wire outline;
    const double width = fmax(conductor->width, conductor->max_width / 2);
    const bool ok =
        moves_outline(&trimmer->moves, &outline, error) &&
        neumann_inductance(&outline, conductor_mean_distance(conductor, width), &limits->inductance, error);
    wire_free(&outline);
    return ok;
}

/* The worst of the field's figures, as a share of its limit. */
static double field_miss(const Trimmer *trimmer, const Outcome *outcome)
{
    const Aim *limits = &trimmer->limits;
    double miss = 0;
    if (limits->max_error > 0)
        miss =
            quality_error(&outcome->quality, trimmer->goal->coil->design.error_measure) / limits->max_error;
    if (limits->stray_field > 0)
        miss = fmax(miss, outcome->stray_field / limits->stray_field);
    if (limits->torque > 0)
        miss = fmax(miss, vec3_norm(outcome->torque) / limits->torque);
    return miss;
}

/* At most TAKEN when the wire meets all that is asked. Room counts before the field. */
static double miss_of(const Trimmer *trimmer, const Routed *routed)
{
    const Sizes *sizes = &trimmer->ground.sizes;
    const double crowded = fmax(0, routed->room.shortfall - 1.4 * sizes->tolerance) / sizes->pitch;
    const double bent = fmax(0, 1 - routed->tightest.radius / trimmer->goal->coil->winding.min_bend_radius);
    const double miss = field_miss(trimmer, &routed->outcome);
    return crowded + bent > 0 ? fmax(miss, 1) * (1.5 + 20 * (crowded + bent)) : miss;
}

static bool lay_and_judge(const Trimmer *trimmer, Routed *routed, Error *error)
{
    const Wire *turns = &trimmer->turns.wire;
    for (size_t i = 0; i < turns->point_count; i++)
        routed->largest_move =
            fmax(routed->largest_move, vec3_distance(turns->points[i], trimmer->origins[i]));
    return lay_route(&trimmer->ground, &trimmer->turns, &trimmer->plan, &routed->route, &routed->tightest,
                     error) &&
           route_to_wire(&routed->route, &routed->wire, error) &&
           goal_judge(trimmer->goal, &routed->wire, &routed->outcome, error);
}

/* `problem` holds the short rows. */
static bool take_step(Trimmer *trimmer, const Outcome *outcome, const Aim *aim, Penalties *problem,
                      Error *error)
{
    double *x = memory_new(problem->size, sizeof *x, error);
    const bool ok = x && moves_aim(&trimmer->moves, trimmer->goal, outcome, aim, problem, error) &&
                    penalties_solve(problem, x, error) && moves_apply(&trimmer->moves, x, error);
    free(x);
    return ok;
}

/* Joins are planned between turns that keep their spacing, so crowded ones are first pushed apart. */
static bool make_room(Trimmer *trimmer, Error *error)
{
    const Sizes *sizes = &trimmer->ground.sizes;
    bool ok = true, crowded = true;
    for (int step = 0; ok && crowded && step < 12; step++) {
        Penalties problem = {.size = trimmer->moves.size};
        Room room;
        ok = moves_limit(&trimmer->moves, &trimmer->plan, trimmer->limits.inductance, trimmer->trust,
                         &problem, &room, error);
        crowded = room.shortfall > fmax(2 * sizes->tolerance, sizes->pitch - sizes->touch);
        ok = ok && (!crowded || take_step(trimmer, NULL, &(Aim){0}, &problem, error));
        penalties_free(&problem);
    }
    return ok;
}

static bool trim(Trimmer *trimmer, Routed *best, Error *error)
{
    const int improving = trimmer->limits.improve ? IMPROVING_STEPS : 0;
    double least_miss = INFINITY, last_miss = INFINITY, error_before = NAN;
    bool ok = true;
    for (int step = 0, idle = 0; ok && step <= MOST_STEPS && idle < MOST_STEPS_WITHOUT_PROGRESS; step++) {
        Routed now = {.steps = step};
        Penalties problem = {.size = trimmer->moves.size};
        ok = lay_and_judge(trimmer, &now, error) &&
             moves_limit(&trimmer->moves, &trimmer->plan, trimmer->limits.inductance, trimmer->trust,
                         &problem, &now.room, error);
        const double miss = ok ? miss_of(trimmer, &now) : INFINITY;
        if (step == 0)
            error_before = quality_error(&now.outcome.quality, trimmer->goal->coil->design.error_measure);
        const bool done = step >= improving && miss <= TAKEN;
        idle = step > improving && miss - TAKEN > 0.97 * (least_miss - TAKEN) ? idle + 1 : 0;
        if (step > improving && miss > last_miss)
            trimmer->trust /= 2;
        const Aim *limits = &trimmer->limits;
        const Aim aim = {AIMED * limits->max_error, AIMED * limits->stray_field, 0.4 * limits->torque,
                         limits->inductance, step < improving};
        ok = ok && (done || take_step(trimmer, &now.outcome, &aim, &problem, error));
        penalties_free(&problem);
        if (miss <= fmax(least_miss, TAKEN) && isfinite(miss)) {
            routed_free(best);
            *best = now;
        } else {
            routed_free(&now);
        }
        least_miss = fmin(least_miss, miss);
        last_miss = miss;
        if (done)
            break;
    }
    best->error_before = error_before;
    /* A step may crowd the turns until they cannot be laid; the best wire before it still stands. */
    return ok || (error->status == STATUS_LIMIT && best->route.points);
}

bool route_and_trim(const Goal *goal, const StreamFunction *stream, Routed *routed, Error *error)
{
    *routed = (Routed){0};
    Trimmer trimmer = {.goal = goal, .trust = 0.4};
    const Wire *turns = &trimmer.turns.wire;
    bool ok = ground_init(&trimmer.ground, goal->spec, goal->coil, &stream->surface, error) &&
              turns_make(&trimmer.ground, stream, &trimmer.turns, error) &&
              moves_init(&trimmer.moves, &trimmer.ground, &trimmer.turns, error) &&
              set_limits(&trimmer, error);
    trimmer.origins = ok ? memory_copy(turns->points, turns->point_count, sizeof(Vec3), error) : NULL;
    ok = trimmer.origins && make_room(&trimmer, error) &&
         plan_make(&trimmer.ground, &trimmer.turns, &trimmer.plan, error) && trim(&trimmer, routed, error) &&
         route_list_crossings(&trimmer.ground.sizes, &routed->route, error);
    routed->torque_limit = trimmer.limits.torque;
    routed->turn_count = turns->path_count;
    routed->dropped = trimmer.turns.dropped;
    free(trimmer.origins);
    moves_free(&trimmer.moves);
    plan_free(&trimmer.plan);
    turns_free(&trimmer.turns);
    ground_free(&trimmer.ground);
    return ok;
}

#include "fem/fem_stage.h"
#include "fem/ranks.h"
#include "fem/solver.h"

int main(int argc, char **argv)
{
    static const char program[] = "coilwright-fem";
    Error error = {0};
    if (!ranks_start(&error))
        return error_report(&error, program);
    int status = STATUS_OK;
    if (ranks_own() == 0) {
        status = stage_main(program, &fem_stage, 1, argc, argv);
        solver_dismiss();
    } else {
        solver_serve();
    }
    ranks_stop();
    return status;
}

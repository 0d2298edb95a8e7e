#include "base/memory.h"
#include "cam/fab/machine.h"
#include "cam/route/route_stage.h"

int main(int argc, char **argv)
{
    const Stage stages[] = {route_stage, machine_stage};
    return stage_main("coilwright-cam", stages, COUNT_OF(stages), argc, argv);
}

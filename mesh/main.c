#include "base/memory.h"
#include "mesh/surface/surface_stage.h"
#include "mesh/volume/volume.h"

int main(int argc, char **argv)
{
    const Stage stages[] = {surface_stage, volume_stage};
    return stage_main("coilwright-mesh", stages, COUNT_OF(stages), argc, argv);
}

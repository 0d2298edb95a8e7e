#include "design/draft.h"

#include "base/memory.h"

static const Method METHODS[] = {
    [METHOD_BEM] = {true, bem_design},
    [METHOD_EMDM] = {true, emdm_design},
};

const Method *method_of(MethodKind kind)
{
    return (size_t)kind < COUNT_OF(METHODS) && METHODS[kind].design ? &METHODS[kind] : NULL;
}

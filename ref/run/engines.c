#include "run/simulation.h"

#ifdef MHDREF_FAST
#include "fast/fast.h"
static const engine *const FAST = &FAST_ENGINE;
#else
static const engine *const FAST = NULL;
#endif

void choose_models(discretisation *discrete)
{
    const model **list = discrete->model;
    *list++ = &PAPER;
    for (const model *const *each = MODELS_BEYOND; *each; each++)
        if ((*each)->motion == discrete->problem->motion ||
            ((*each)->is_needed && (*each)->is_needed(discrete->problem)))
            *list++ = *each;
    *list = discrete->scheme.model;
}

status choose_engine(const discretisation *discrete, const engine **chosen, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    bool fast = FAST && FAST->serves(discrete) && problem->engine != ENGINE_PLAIN &&
                problem->method != METHOD_DENSE && problem->method != METHOD_BAND;
    *chosen = fast ? FAST : &PLAIN_ENGINE;
    if (fast || problem->engine != ENGINE_FAST || discrete->scheme.model ||
        discrete->scheme.factor[0].term)
        return MHDREF_OK;
    return REFUSE(why, "%s: %s. Use solver.engine = auto", problem->path,
                  FAST ? "the fast engine has the paper's terms alone, and this case needs more"
                       : "this build has no fast engine");
}

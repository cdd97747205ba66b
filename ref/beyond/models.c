/* The physics that the paper does not have. Each model has a file or a folder here, and uses no
 * other model: what several need is in common/. To take one out, delete its files and its line. */
#include "problem/model.h"

/* Checkpoints hold a hash to which the models add in this order. */
#define EACH_MODEL(LIST)                                                                           \
    LIST(SHARED_EDGES) /* where a driven wall meets others */                                      \
    LIST(EULERIAN)     /* convection on a fixed mesh */                                            \
    LIST(ALE)          /* a mesh that follows the surfaces alone */                                \
    LIST(STEADY)       /* Newton's method */                                                       \
    LIST(GRAVITY)      /* a weight that the pressure balances exactly */                           \
    LIST(SOLIDS)       /* cells that only carry current */                                         \
    LIST(CIRCUIT)      /* thin walls, electrodes and given currents */                             \
    LIST(OUTLETS)      /* given flow rates */                                                      \
    LIST(TENSION)      /* of interfaces and free surfaces */                                       \
    /* end */

#define DECLARE(name) extern const model name;
#define ADDRESS(name) &(name),

EACH_MODEL(DECLARE)

const model *const MODELS_BEYOND[] = {EACH_MODEL(ADDRESS) NULL};

/* A run's list adds the paper and a variant's model. */
_Static_assert(LENGTH(MODELS_BEYOND) + 2 <= MAX_MODELS, "MAX_MODELS is too small");

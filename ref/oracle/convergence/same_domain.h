/* Whether two levels of a convergence study solve one problem. A region or patch that `where` picks
 * follows the cells, so it is another one on each mesh whose faces do not hold its edge. */
#ifndef ORACLE_CONVERGENCE_SAME_DOMAIN_H
#define ORACLE_CONVERGENCE_SAME_DOMAIN_H

#include "mesh/mesh.h"

/* Bad input unless each region and wall has the same size and shape in both meshes. */
status check_same_domain(const mesh *coarse, const mesh *fine, pool *memory, failure *why);

#endif

/* The thin layers and the singular edges of a problem, and a box's planes that resolve them. */
#pragma once

#include "problem/case_text.h"
#include "problem/problem.h"

/* formulas.c */

/* Whether the warp has a kink across the axes, as on x = y. Cells follow that only if both axes
 * have the same planes. */
bool has_slanted_kink(const mhd_problem *problem);

/* The next entry with formulas that no later one overrides, or null. Start with null. */
case_entry *next_formulas(const mhd_problem *problem, case_entry *entry, formula root[3]);

/* Whether the warp or any data but a wall's pressure vary in space, other than by jumps. */
bool has_varying_data(const mhd_problem *problem);

/* All that some formulas are made of. */
status formula_parts(const mhd_problem *problem, const formula root[3], pool *memory,
                     formula **part, int *count, failure *why);

/* abs, min, max or a comparison, and the function at whose zeros it switches. */
bool is_switch(const formula_node *node);
formula switch_function(formula_graph *graph, const formula_node *node);

enum { MOST_FEATURES = 12 };

typedef struct {
    int count;
    double at[MOST_FEATURES];
} feature_places;

/* However narrow a peak or a pulse is, its formula says where it lies: at the zero of a part such
 * as x − 0.37 or t < 2. These are those of the parts that use only one variable. */
status find_features(const mhd_problem *problem, const formula root[3], unsigned variable,
                     value_range within, feature_places *found, failure *why);

/* formula_planes.c */

/* For `cells = auto`, before there is a mesh: the planes across an axis on which a formula of the
 * case jumps or kinks, as at a region's edge, and others where one varies fast. */
status formula_planes(mhd_problem *problem, const double bound[6], int axis, failure *why);

/* invariance.c, for boxes */

/* Whether the solution is the same all along an axis. */
bool is_invariant_along(const mhd_problem *problem, int axis);

/* Whether it also flows along that axis alone, so that u·∇u is zero. */
bool is_parallel_flow(const mhd_problem *problem);

/* thickness.c */

/* What the layers' thicknesses depend on, besides the place. */
typedef struct {
    vec3 extent; /* of the domain with its mirror image; 0 along an axis on which nothing changes */
    double speed;        /* the largest that the case gives; 0 where it makes no layer */
    double time;         /* for the start's layer to grow; 0 for none */
    double least_spread; /* of the kinematic viscosity */
    bool crosses_walls;  /* B does somewhere, so that walls along it have side layers */
} layer_scales;

layer_scales find_layer_scales(const mhd_problem *problem, const bool invariant[3]);

typedef struct {
    double thickness; /* infinite if there is none */
    bool is_side;     /* it lies along B */
} thin_layer;

/* The thinnest one beside a face, in the fluid of its cell. */
thin_layer layer_beside(const mhd_problem *problem, const layer_scales *scales, site where);

/* How far a cell reaches from its side. */
double cell_height(const mesh *grid, site where);

/* Warns of the wall whose cells are the furthest from resolving its layer, if they are far. */
void warn_of_thick_cells(const mhd_problem *problem, const listener *host);

/* singular_edges.c */

/* An edge at which the gradient of a field is not bounded. */
typedef struct {
    site side[2];  /* two faces that meet there */
    int corner[2]; /* its ends, in the first one's cell */
    /* Where the given u or φ itself jumps, the loads or the current beside it are infinite. */
    bool velocity_jumps, potential_jumps;
} singular_edge;

status find_singular_edges(const mhd_problem *problem, pool *memory, singular_edge **edges,
                           int *count, failure *why);

/* planes.c */

#define SPLIT_FACTOR 1.4

typedef struct {
    int splits; /* each gives that many times the bricks along an axis */
    int depth;  /* the layers of bricks toward a singular edge, each 6 times as thin as the last */
} mesh_fineness;

/* Settings of planes_x, planes_y and planes_z. They keep the planes of a box that was read with
 * `without_layers` and without `refine`, and add more between them. */
status layered_planes(const mhd_problem *outline, mesh_fineness fineness, pool *memory,
                      const char *settings[3], failure *why);

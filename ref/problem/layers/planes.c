/* Each reason for thin bricks asks for a number of them within a distance s of its plane:
 *
 *     a layer of thickness δ:  2.9 (1 − exp(−s/5.5δ)) + log(1 + s/12δ)/3.3
 *     a side layer:            4.3 (1 − exp(−s/5δ)) + 0.55 log((δ + 12s)/(δ + s))
 *     a singular edge:         log(1 + 5 min(s, ℓ)/d)/log 6, for the first brick's width d
 *     the bulk:                log(1 + s/ℓ)/log 2.5, from both ends of each interval
 *
 * where ℓ is the domain's least side. The planes divide the sum of these evenly. A layer's first
 * term follows its exponential decay, as in Bakhvalov's mesh, and its second the corners in which
 * side layers meet Hartmann's. The numbers are fitted to the flow rates of ducts at k = 2. */
#include "problem/layers/layers.h"

#include "base/number.h"
#include "problem/case_reader.h"

#define EDGE_RATIO 6.0
#define BULK_RATIO 2.5
#define FAR_END 8.0 /* times ℓ, at the open end of a duct */
/* Where nothing is invariant, bricks cost far more, and the layers start with this share. */
#define SHARE_IN_3D 0.4
/* Elsewhere the bulk gets Re^¼ times its bricks, for the eddies of a stream, up to this. */
#define MOST_BULK_SHARE 6.0
/* Thinner bricks than this share of ℓ would lose half of their digits. */
#define THINNEST 1e-8

/* What lies on one plane of the outline. Infinity stands for nothing. */
typedef struct {
    thin_layer layer[2]; /* below and above the plane */
    double edge;         /* the ℓ of a singular edge: no more than the way to the next plane */
    bool is_open;        /* it is an open wall */
} plane_needs;

typedef struct {
    int axis, bricks;
    const double *at;
    plane_needs *needs;
    double least_side, layer_share, bulk_share;
    bool lays_bulk; /* or else the case's own planes serve it */
    mesh_fineness fineness;
    bool is_even; /* its count of bricks must be */
} axis_plan;

static double layer_bricks(double s, thin_layer layer)
{
    s /= layer.thickness;
    return layer.is_side ? -4.3 * expm1(-s / 5) + 0.55 * log((1 + 12 * s) / (1 + s))
                         : -2.9 * expm1(-s / 5.5) + log1p(s / 12) / 3.3;
}

/* An interval gets one brick if it is short, or if the case's own planes nearly serve. Any other
 * gets pairs of them. */
static bool is_single(const axis_plan *plan, double need)
{
    return need < (plan->lays_bulk ? 0.5 : 1.5);
}

static int count_bricks(double need, int unit, int splits)
{
    int count = unit == 1 ? 1 : (int)fmax(1, ceil(need / 2 - 0.25));
    for (int s = 0; s < splits; s++)
        count = (int)fmax(count + 1, round(SPLIT_FACTOR * count));
    return unit * count;
}

/* Below x within an interval, up to a constant. */
static double bricks_below(const axis_plan *plan, int interval, double x)
{
    const double *at = plan->at;
    double count = plan->lays_bulk ? 0 : (x - at[interval]) / (at[interval + 1] - at[interval]) / 2;
    for (int i = 0; i <= plan->bricks; i++) {
        const plane_needs *needs = &plan->needs[i];
        bool is_above = i <= interval;
        double s = fabs(x - at[i]),
               more = plan->layer_share * layer_bricks(s, needs->layer[is_above]);
        more += log1p((EDGE_RATIO - 1) * fmin(s / needs->edge, 1) /
                      fmax(pow(EDGE_RATIO, -plan->fineness.depth), THINNEST)) /
                log(EDGE_RATIO);
        /* If the data change along a duct, its ends are only where it was cut off. */
        double side = plan->least_side * (needs->is_open && plan->bricks > 1 ? FAR_END : 1);
        if (plan->lays_bulk && (i == interval || i == interval + 1))
            more += plan->bulk_share * log1p(s / side) / log(BULK_RATIO);
        count += is_above ? more : -more;
    }
    return count;
}

/* Its distance from the nearer end gets four digits, so that it reads well and is the same on any
 * machine. */
static double find_plane(const axis_plan *plan, int interval, double count)
{
    const double *end = plan->at + interval;
    double low = end[0], high = end[1];
    for (int i = 0; i < 60; i++)
        *(bricks_below(plan, interval, (low + high) / 2) < count ? &low : &high) = (low + high) / 2;
    double nearer = end[low - end[0] > end[1] - low];
    double unit = pow(10, 3 - floor(log10(fabs(low - nearer)) + 1e-9));
    return nearer + round((low - nearer) * unit) / unit;
}

static double bricks_needed(const axis_plan *plan, int interval)
{
    return bricks_below(plan, interval, plan->at[interval + 1]) -
           bricks_below(plan, interval, plan->at[interval]);
}

/* The diagonals of the bricks meet in the corners with even indices. A cell in any other corner of
 * the box has two walls, several times the error, and maybe a spurious pressure. This is the single
 * brick that must become a pair for an even total, or −1. */
static int odd_interval(const axis_plan *plan)
{
    int neediest = -1, singles = 0;
    for (int i = 0; i < plan->bricks && plan->is_even; i++) {
        double need = bricks_needed(plan, i);
        singles += is_single(plan, need);
        if (is_single(plan, need) &&
            (neediest < 0 || need > (1 + 1e-6) * bricks_needed(plan, neediest)))
            neediest = i;
    }
    return singles % 2 ? neediest : -1;
}

static status list_planes(const axis_plan *plan, pool *memory, const char **setting, failure *why)
{
    char *text =
        pool_format(memory, "mesh.%s=%s", PLANE_KEYS[plan->axis], number_exact(plan->at[0]).text);
    REQUIRE_MEMORY(text, why);
    size_t used = strlen(text);
    for (int i = 0, odd = odd_interval(plan); i < plan->bricks; i++) {
        double first = bricks_below(plan, i, plan->at[i]), need = bricks_needed(plan, i);
        int count =
            count_bricks(need, is_single(plan, need) && i != odd ? 1 : 2, plan->fineness.splits);
        GROW(memory, text, used + (size_t)count * sizeof(number_text) + 1, why);
        for (int b = 1; b < count; b++)
            used += (size_t)snprintf(text + used, sizeof(number_text), ", %.15g",
                                     find_plane(plan, i, first + need * b / count));
        used += (size_t)snprintf(text + used, sizeof(number_text), ", %s",
                                 number_exact(plan->at[i + 1]).text);
    }
    *setting = text;
    return MHDREF_OK;
}

/* The plane that holds these corners of a cell, or null. */
static plane_needs *plane_through(const axis_plan *plan, const mesh *straight, int cell,
                                  const int *corner, int count)
{
    int plane = 0;
    while (plan->at[plane] < mesh_corner(straight, cell, corner[0]).at[plan->axis])
        plane++;
    for (int i = 1; i < count; i++)
        if (mesh_corner(straight, cell, corner[i]).at[plan->axis] != plan->at[plane])
            return NULL;
    return &plan->needs[plane];
}

/* Under a warp, `where` may find an interface only as long as the cells there are thick. */
static bool has_layer(const mhd_problem *outline, site where)
{
    bool is_inner = !wall_at(outline, where);
    return problem_face_is_fixed(outline, where.face) ||
           (problem_face_is_surface(outline, where.face) && problem_mesh_moves(outline) &&
            !(is_inner && problem_entry(outline, "mesh", "warp")));
}

static void note_layers(const mhd_problem *outline, const mesh *straight, const bool invariant[3],
                        const layer_scales *scales, axis_plan plan[3])
{
    for (int i = 0; i < 4 * straight->cell_count; i++) {
        site where = {i / 4, i % 4, straight->cell_face[i / 4][i % 4]};
        const int corner[] = {(i + 1) % 4, (i + 2) % 4, (i + 3) % 4};
        for (int axis = 0; axis < 3; axis++) {
            plane_needs *needs = plane_through(&plan[axis], straight, where.cell, corner, 3);
            if (needs && wall_at(outline, where))
                needs->is_open |= problem_face_flow(outline, where.face) == FLOW_OPEN;
            if (!needs || invariant[axis] || !has_layer(outline, where))
                continue;
            thin_layer *kept = &needs->layer[cell_centre(straight, where.cell).at[axis] >
                                             plan[axis].at[needs - plan[axis].needs]];
            thin_layer layer = layer_beside(outline, scales, where);
            layer.thickness *= cell_height(straight, where) / cell_height(&outline->grid, where);
            layer.thickness = fmax(layer.thickness, THINNEST * plan[axis].least_side);
            *kept = layer.thickness < kept->thickness ? layer : *kept;
        }
    }
}

static status note_edges(const mhd_problem *outline, const mesh *straight, const bool invariant[3],
                         axis_plan plan[3], failure *why)
{
    SCRATCH pool memory = {0};
    singular_edge *edges;
    int count;
    TRY(find_singular_edges(outline, &memory, &edges, &count, why));
    for (const singular_edge *edge = edges; edge < edges + count; edge++) {
        plane_needs *needs[3];
        double reach = plan->least_side;
        for (int axis = 0; axis < 3; axis++) {
            needs[axis] = invariant[axis] ? NULL
                                          : plane_through(&plan[axis], straight, edge->side->cell,
                                                          edge->corner, 2);
            const double *at =
                needs[axis] ? plan[axis].at + (needs[axis] - plan[axis].needs) : NULL;
            for (int side = -1; at && plan[axis].lays_bulk && side <= 1; side += 2)
                if (at + side >= plan[axis].at && at + side <= plan[axis].at + plan[axis].bricks)
                    reach = fmin(reach, fabs(at[side] - *at));
        }
        for (int axis = 0; axis < 3; axis++)
            if (needs[axis])
                needs[axis]->edge = fmin(needs[axis]->edge, reach);
    }
    return MHDREF_OK;
}

status layered_planes(const mhd_problem *outline, mesh_fineness fineness, pool *memory,
                      const char *settings[3], failure *why)
{
    __attribute__((cleanup(mesh_release))) mesh straight = {0};
    const box_planes *given = &outline->planes;
    TRY(mesh_box(&straight, given, why));
    bool invariant[3];
    double least_side = INFINITY;
    for (int axis = 0; axis < 3; axis++)
        if (!(invariant[axis] = is_invariant_along(outline, axis)))
            least_side =
                fmin(least_side, given->at[axis][given->bricks[axis]] - given->at[axis][0]);
    layer_scales scales = find_layer_scales(outline, invariant);
    double reynolds = scales.speed * least_side / scales.least_spread;
    bool is_3d = !(invariant[0] || invariant[1] || invariant[2]);
    axis_plan plan[3];
    for (int axis = 0; axis < 3; axis++) {
        plan[axis] = (axis_plan){axis,
                                 given->bricks[axis],
                                 given->at[axis],
                                 NULL,
                                 least_side,
                                 is_3d ? SHARE_IN_3D : 1,
                                 is_3d ? 1 : fmax(1, fmin(pow(reynolds, 0.25), MOST_BULK_SHARE)),
                                 has_automatic_planes(outline, axis) && !invariant[axis],
                                 invariant[axis] ? (mesh_fineness){0} : fineness,
                                 false};
        ALLOCATE(memory, plan[axis].needs, given->bricks[axis] + 1, why);
        for (int i = 0; i <= given->bricks[axis]; i++)
            plan[axis].needs[i] =
                (plane_needs){{{INFINITY, false}, {INFINITY, false}}, INFINITY, false};
    }
    bool is_open = false;
    FOR_WALL_FACES (where, wall, outline)
        is_open |= wall->flow == FLOW_OPEN;
    /* A closed row of single bricks would have a spurious pressure too. */
    for (int axis = 0; axis < 3; axis++)
        plan[axis].is_even =
            plan[axis].lays_bulk || (!is_open && invariant[axis] && invariant[(axis + 1) % 3]);
    if (!has_slanted_kink(outline)) {
        note_layers(outline, &straight, invariant, &scales, plan);
        TRY(note_edges(outline, &straight, invariant, plan, why));
    }
    for (int axis = 0; axis < 3; axis++)
        TRY(list_planes(&plan[axis], memory, &settings[axis], why));
    return MHDREF_OK;
}

#include "linalg/dissection.h"

#include <stdbool.h>

/* A pass ends after this many moves without a better cut. */
enum { PATIENCE = 100, MAX_PASSES = 8 };

typedef struct {
    int side;
    int gain;    /* by how many the crossing unknowns would fall if it changed sides */
    bool listed; /* it is among the candidates of this pass, or has been moved */
} element_state;

struct cut_smoother {
    const element_graph *graph;
    element_graph holders;
    const int *placed;
    element_state *state;
    int (*holders_on)[2]; /* for each unknown, on each side */
    int *candidate, candidate_count;
    int *moved;
};

status cut_smoother_create(cut_smoother **made, pool *memory, const element_graph *graph,
                           const int *placed, failure *why)
{
    ALLOCATE(memory, *made, 1, why);
    cut_smoother *smoother = *made;
    *smoother = (cut_smoother){.graph = graph, .placed = placed};
    ALLOCATE(memory, smoother->state, graph->count, why);
    ALLOCATE(memory, smoother->holders_on, graph->size, why);
    ALLOCATE(memory, smoother->candidate, graph->count, why);
    ALLOCATE(memory, smoother->moved, graph->count, why);
    return graph_transpose(&smoother->holders, memory, graph, why);
}

/* Adds an unknown's share to the gains of its elements, or takes it away. Those on the cut become
 * candidates. */
static void share_gain(cut_smoother *smoother, int unknown, int sign)
{
    const int *on = smoother->holders_on[unknown];
    for (size_t h = smoother->holders.start[unknown]; h < smoother->holders.start[unknown + 1];
         h++) {
        element_state *holder = &smoother->state[smoother->holders.unknown[h]];
        holder->gain += sign * ((on[holder->side] == 1) - (on[1 - holder->side] == 0));
        if (!holder->listed && on[0] && on[1]) {
            holder->listed = true;
            smoother->candidate[smoother->candidate_count++] = smoother->holders.unknown[h];
        }
    }
}

/* Returns the number of crossing unknowns. */
static int start_pass(cut_smoother *smoother, const int *element, int count)
{
    const element_graph *graph = smoother->graph;
    const element_graph *holders = &smoother->holders;
    int crossing = smoother->candidate_count = 0;
    for (int e = 0; e < count; e++)
        smoother->state[element[e]] = (element_state){.side = smoother->state[element[e]].side};
    for (int e = 0; e < count; e++)
        for (size_t i = graph->start[element[e]]; i < graph->start[element[e] + 1]; i++) {
            int unknown = graph->unknown[i], *on = smoother->holders_on[unknown];
            if (smoother->placed[unknown] ||
                holders->unknown[holders->start[unknown]] != element[e])
                continue; /* each unknown once, at its first element */
            on[0] = on[1] = 0;
            for (size_t h = holders->start[unknown]; h < holders->start[unknown + 1]; h++)
                on[smoother->state[holders->unknown[h]].side]++;
            crossing += on[0] && on[1];
            share_gain(smoother, unknown, 1);
        }
    return crossing;
}

/* Of equal candidates the latest, which carries on where the last move was. -1 if there is none. */
static int take_best_candidate(cut_smoother *smoother, int before, int count)
{
    const bool may_leave[2] = {isfinite(cut_cost(0, before - 1, count)),
                               isfinite(cut_cost(0, before + 1, count))};
    int best = -1;
    for (int c = 0; c < smoother->candidate_count; c++) {
        const element_state *state = &smoother->state[smoother->candidate[c]];
        if (may_leave[state->side] &&
            (best < 0 || state->gain >= smoother->state[smoother->candidate[best]].gain))
            best = c;
    }
    if (best < 0)
        return -1;
    int element = smoother->candidate[best];
    smoother->candidate[best] = smoother->candidate[--smoother->candidate_count];
    return element;
}

static void move(cut_smoother *smoother, int element)
{
    const element_graph *graph = smoother->graph;
    int from = smoother->state[element].side;
    smoother->state[element].side = 1 - from;
    for (size_t i = graph->start[element]; i < graph->start[element + 1]; i++) {
        int unknown = graph->unknown[i], *on = smoother->holders_on[unknown];
        bool changes_gains = !smoother->placed[unknown] && (on[from] <= 2 || on[1 - from] <= 1);
        if (changes_gains)
            share_gain(smoother, unknown, -1);
        on[from]--;
        on[1 - from]++;
        if (changes_gains)
            share_gain(smoother, unknown, 1);
    }
}

/* Each element moves at most once. Returns whether the cut has improved. */
static bool pass(cut_smoother *smoother, const int *element, int count, int *cut)
{
    int crossing = start_pass(smoother, element, count), before = *cut, moves = 0, best_moves = 0;
    double least = cut_cost(crossing, before, count);
    while (moves < best_moves + PATIENCE) {
        int next = take_best_candidate(smoother, before, count);
        if (next < 0)
            break;
        crossing -= smoother->state[next].gain;
        before += smoother->state[next].side ? 1 : -1;
        move(smoother, smoother->moved[moves++] = next);
        if (cut_cost(crossing, before, count) < least) {
            least = cut_cost(crossing, before, count);
            best_moves = moves;
            *cut = before;
        }
    }
    while (moves > best_moves)
        smoother->state[smoother->moved[--moves]].side ^= 1;
    return best_moves > 0;
}

int smooth_cut(cut_smoother *smoother, int *element, int count, int cut)
{
    for (int e = 0; e < count; e++)
        smoother->state[element[e]].side = e >= cut;
    for (int passes = 0; passes < MAX_PASSES && pass(smoother, element, count, &cut);)
        passes++;
    int next[2] = {0, cut}, *ordered = smoother->moved;
    for (int e = 0; e < count; e++)
        ordered[next[smoother->state[element[e]].side]++] = element[e];
    for (int e = 0; e < count; e++)
        element[e] = ordered[e];
    return cut;
}

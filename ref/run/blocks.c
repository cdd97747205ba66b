#include "run/blocks.h"

#include "scheme/step.h"

const char *const BLOCK_NAMES[BLOCK_COUNT] = {"Q_u", "L_u", "K", "B", "Q_J", "G"};

static fields j_cross_b(const quadrature_point *at, const fields *trial)
{
    return (fields){.u = vec3_cross(trial->j, at->field)};
}

/* Each block of (3.28) is some of the scheme's terms, or one of them without its coefficient. */
static const struct {
    int rows, columns;
    const char *names[2];
    form_term bare;
} BLOCKS[BLOCK_COUNT] = {{SPACE_U, SPACE_U, .bare = {"Q_u", IN_U, .left = trial_momentum}},
                         {SPACE_U, SPACE_U, .names = {"viscous", "grad-div"}},
                         {SPACE_U, SPACE_J, .bare = {"K", IN_J, .left = j_cross_b}},
                         {SPACE_P, SPACE_U, .names = {"continuity"}},
                         {SPACE_J, SPACE_J, .names = {"resistance"}},
                         {SPACE_PHI, SPACE_J, .names = {"charge"}}};

status simulation_block(const simulation *run, int block, pool *memory, sparse_matrix *matrix,
                        failure *why)
{
    const spaces *space = &run->discrete.space;
    int rows = BLOCKS[block].rows, columns = BLOCKS[block].columns;
    SCRATCH pool work = {0};
    form weak;
    TRY(form_create(&weak, &work, &run->discrete, why));
    weak.term_count = 0;
    for (int n = 0; n < 2 && BLOCKS[block].names[n]; n++)
        weak.term[weak.term_count++] = discretisation_term(&run->discrete, BLOCKS[block].names[n]);
    if (!weak.term_count)
        weak.term[weak.term_count++] = &BLOCKS[block].bare;
    sparse_entry *entry;
    size_t count = 0;
    ALLOCATE(&work, entry,
             (size_t)space->cell_count * (size_t)spaces_local_size(space, rows) *
                 (size_t)spaces_local_size(space, columns),
             why);
    const mesh_element *on = &weak.on;
    for (int cell = 0; cell < space->cell_count; cell++) {
        TRY(form_visit(&weak, run->discrete.site[cell], run->now, why));
        form_integrate(&weak);
        for (int j = on->first[columns]; j < on->first[columns + 1]; j++)
            for (int i = on->first[rows]; i < on->first[rows + 1]; i++)
                entry[count++] = (sparse_entry){on->index[i] - space->start[rows],
                                                on->index[j] - space->start[columns],
                                                weak.matrix[j * on->size + i]};
    }
    return sparse_compress(matrix, memory, spaces_size(space, rows), spaces_size(space, columns),
                           entry, count, why);
}

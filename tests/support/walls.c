#include "support/walls.h"

const char *const *const WALL_SETTINGS[WALLS_COUNT] = {
    [WALLS_FREE] = SET("boundary.flow=traction"),
    [WALLS_NO_SLIP] = SET("mesh.cells=2 2 2", "boundary.flow=no-slip", "define.speed=0.5"),
    [WALLS_SLIP] = SET("mesh.cells=2 2 2", "boundary.flow=slip", "boundary.electric=insulating",
                       "define.speed=0.5"),
    [WALLS_LOADED] = SET("boundary.pressure=speed*(0.6 + 0.5*x*y - t*z)",
                         "boundary.potential=speed*(0.3*x - y*z + 2*t*y)",
                         "boundary ymin zmax.electric=insulating"),
    [WALLS_MIXED] =
        SET("define.speed=0.5", "boundary zmin.flow=velocity",
            "boundary zmin.velocity=speed*(0.5 + t*y), speed*x*(1 - t)*(1 - y), 0",
            "boundary xmin.flow=no-slip", "boundary ymax.flow=slip",
            "boundary xmax.pressure=speed*(0.4 + y*t)", "boundary xmin ymax.electric=insulating",
            "boundary zmax.potential=speed*(x - t)"),
    [WALLS_OPEN] = SET("scheme.motion=frozen", "boundary xmin xmax.flow=open",
                       "boundary xmin.pressure=speed*(1.5 + t + 0.3*y)", "boundary ymin.flow=slip",
                       "boundary zmin.flow=no-slip", "boundary xmin xmax.electric=insulating"),
    [WALLS_DRIVEN] =
        SET("mesh.cells=2 2 2", "boundary.flow=velocity", "define.s=speed*(1 + t)*sin(2*y + z + x)",
            "boundary.velocity=s, -s/2, speed*0.4*x*y", "initial.velocity=s, -0.4*s, speed*0.5*x*y",
            "boundary.potential=speed*z*x"),
};

/* The kinds of walls that k = 3 and 4 take first. */
static const int SMALL_FIRST[WALLS_COUNT] = {WALLS_FREE,    WALLS_LOADED, WALLS_MIXED, WALLS_OPEN,
                                             WALLS_NO_SLIP, WALLS_SLIP,   WALLS_DRIVEN};

int walls_of(int index)
{
    return index < 2 * WALLS_COUNT ? index % WALLS_COUNT : SMALL_FIRST[index / 2 - WALLS_COUNT];
}

trial *walls_trial(int index, const char *const *more)
{
    int order = index < 2 * WALLS_COUNT ? 1 + index / WALLS_COUNT : 3 + index % 2;
    note("walls %d, k = %d", walls_of(index), order);
    return TRIAL(BLOB, .order = order, .settings = WALL_SETTINGS[walls_of(index)], .more = more);
}

const wall_numbers *numbers_of_walls(const trial *t)
{
    failure why;
    wall_meter *meter;
    const wall_numbers *readings;
    assert_ok(wall_meter_create(&meter, test_memory(), &t->run, &why));
    for (int again = 0; again < 2; again++) /* a meter keeps nothing of the last time */
        assert_ok(wall_meter_read(meter, &readings, &why));
    note_result(t, "the walls", &readings->flow, WALL_NUMBERS * t->problem.grid.wall_count);
    return readings;
}

wall_numbers reading_of(const trial *t, const char *name)
{
    int w = 0;
    while (strcmp(t->problem.grid.wall[w].name, name) != 0)
        ck_assert_int_lt(++w, t->problem.grid.wall_count);
    return numbers_of_walls(t)[w];
}

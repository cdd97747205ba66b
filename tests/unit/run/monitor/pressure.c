/* The inf-sup constant by which a mesh is refused has no units, and no affine map changes it. So in
 * a family of meshes the guard must draw its line at the same member, however the box is mapped. */
#include "support/brick.h"

/* As `a` nears 1, the cells at xmin flatten against their neighbours. */
static const struct {
    const char *const *settings;
    double sound, spurious;
} FAMILIES[] = {
    {SET("mesh.cells=2 2 1", "define.U=X + a*abs(X)", "define.W=Z"), 0, 0.99},
    {SET("mesh.cells=2 1 1", "boundary xmin ymax.flow=slip", "define.U=X + a*abs(X)", "define.W=Z"),
     0, 0.9999},
    {SET("mesh.cells=1 1 1", "scheme.order=3", "boundary xmin ymin zmin.flow=slip",
         "define.U=X + a*cos(pi*X/0.6)*cos(5*y + 3*z)",
         "define.W=Z + 0.6*a*cos(pi*Z/0.4)*sin(6*x + 4*y)"),
     0.04, 0.1}};

static bool is_refused(int family, double a, const char *map)
{
    failure why;
    trial *t = trial_read((trial_plan){BRICK, FAMILIES[family].settings,
                                       .more = SET(with_a(a), map), .unshuffled = true});
    status result = simulation_create(&t->run, &t->problem, NULL, &why);
    if (result != MHDREF_OK)
        assert_fails(result, MHDREF_BAD_INPUT, "spurious pressure mode");
    return result != MHDREF_OK;
}

TEST_EACH(no_affine_map_changes_which_meshes_have_a_spurious_pressure, 0, LENGTH(FAMILIES) - 1)
{
    double sound = FAMILIES[_i].sound, spurious = FAMILIES[_i].spurious;
    for (int halving = 0; halving < 10; halving++) {
        double middle = (sound + spurious) / 2;
        *(is_refused(_i, middle, "mesh.warp=U, Y, W") ? &spurious : &sound) = middle;
    }
    const char *const *maps =
        SET("mesh.warp=U, Y, W", "mesh.warp=1e3*U, 20*Y, 300*W",
            "mesh.warp=(U + 0.7*Y)/1e3, (Y - 0.4*W + 0.2*U)/1e3, (2*W + 0.5*U)/1e3");
    for (; *maps; maps++)
        ck_assert(!is_refused(_i, sound, *maps) && is_refused(_i, spurious, *maps));
}

/* The liquids that gravity finds in a case. */
#include "beyond/gravity/gravity.h"
#include "support/trial.h"

/* The mean of 1000 + 100z² over −0.1 < z < 0 is 1000 + 1/3. */
TEST(zone_has_its_mean_density)
{
    const trial *t = trial_read((trial_plan){
        "tests/data/cases/channel.ini", .unshuffled = true,
        .settings = SET("mesh.box=0 0 -0.1 1 1 0.1", "mesh.cells=2 2 2",
                        "mesh.warp=", "region floor.where=z < 0", "physics.gravity=0 0 -1",
                        "material floor.density=1000 + 100*z^2")});
    assert_close(mean_density(&t->problem, t->problem.grid.region->member[0]), 1000 + 1.0 / 3,
                 1e-11);
}

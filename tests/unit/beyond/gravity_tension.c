/* What gravity and tension refuse together. */
#include "support/reading.h"
#include "support/trial.h"

/* Region a cuts through cells. Its side bears a tension and its floor a weight, and each is flat.
 */
TEST(kink_between_a_tense_face_and_a_heavy_one_is_ragged)
{
#define CORNER                                                                                     \
    "mesh.cells=2 2 2", "region a.where=(z > 0.42)*(y > 0.42)",                                    \
        "region b.where=(z > 0.5)*(y < 0.5)", "material a b.density=2"
#define WEIGHT "physics.gravity=0, 0, -5"
#define TENSION "interface a b.tension=1"
    case_of(SMALL_CASE, SET(CORNER, WEIGHT));
    case_of(SMALL_CASE, SET(CORNER, TENSION));
    assert_refused(SMALL_CASE, SET(CORNER, WEIGHT, TENSION), "ragged");
}

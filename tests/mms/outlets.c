/* An outlet has the flow rate that it is given, and finds the pressure for it. */
#include "support/walls.h"

TEST(outlet_carries_what_it_is_given)
{
    trial *t = trial_finish(TRIAL(BLOB, SET("boundary ymax.flow_rate=0.3 + t")));
    claim("a given flow rate", reading_of(t, "ymax").flow - 0.42, ROUND_OFF);
}

/* It is Poiseuille's, under which the pressure falls from 1 to 0.8 Pa. */
TEST(outlet_feels_the_pressure_that_its_flow_rate_needs)
{
    trial *t = trial_finish(
        TRIAL("tests/data/cases/channel.ini",
              SET("boundary xmax.flow_rate=2000*0.01^3/6*0.02", "boundary xmax.pressure=5")));
    claim("force on an outlet",
          vec3_norm(vec3_sub(reading_of(t, "xmax").load.force, (vec3){{1.6e-4, 0, 0}})) / 1.6e-4,
          1e-10);
}

/* Walls where other codes have gone wrong: kinks, corners, net fluxes and free constants. */
#include "support/walls.h"
#include "run/errors.h"
#include "support/cells.h"
#include "support/command.h"
#include "support/random.h"

static double worst_flow_through_walls(const trial *t)
{
    double worst = 0, speed = 0;
    for (int f = 0; f < t->problem.grid.face_count; f++) {
        const mesh_face *face = &t->problem.grid.face[f];
        point_values at =
            trial_probe(t, face->cell[0], reference_face_point(face->side[0], 0.1, 0.07));
        vec3 area = face_area(at.map, face->side[0]);
        worst =
            worst_of(worst, face->cell[1] < 0 ? fabs(vec3_dot(at.u, area)) / vec3_norm(area) : 0);
        speed = worst_of(speed, face->cell[1] < 0 ? vec3_norm(at.u) : 0);
    }
    ck_assert(speed > 0.05);
    return worst / speed;
}

TEST_EACH(slip_holds_at_a_kink_and_where_walls_meet, 1, 2)
{
    trial *t = trial_finish(TRIAL(BLOB, .order = _i,
                                  .settings = SET("mesh.cells=2 2 2", "boundary.flow=slip",
                                                  "mesh.warp=x + 0.1*y, y, z + 0.4*abs(x - 0.5)")));
    claim("flow through slip walls with a kink, after the mesh has moved",
          worst_flow_through_walls(t), ROUND_OFF);
}

TEST(curved_slip_and_open_walls_are_refused)
{
    failure why;
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET("boundary zmax.flow=slip",
                                                    "mesh.warp=x, y, z + 0.01*x^2")),
                 MHDREF_BAD_INPUT, "slip wall zmax is curved");
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET("mesh.cells=2 2 2", "scheme.motion=frozen",
                                                    "boundary zmax.flow=open",
                                                    "mesh.warp=x, y, z + 0.24*abs(x - 0.5)")),
                 MHDREF_BAD_INPUT, "open wall zmax is curved");
}

TEST(later_driven_wall_wins_along_the_edge_where_two_meet)
{
    for (int swap = 0; swap < 2; swap++) {
        const char *walls[] = {"boundary xmin.velocity=0, 0.1, 0",
                               "boundary zmin.velocity=0, 0.2, 0"};
        trial *t = TRIAL(BLOB, .settings = SET("boundary xmin zmin.flow=velocity",
                                               "mesh.warp=", walls[swap], walls[!swap]));
        assert_close(trial_at(t, (vec3){{0, 0, 0}}).u.at[1], swap ? 0.1 : 0.2, ROUND_OFF);
    }
}

#define PISTON "mesh.cells=2 2 2", "boundary.flow=slip", "boundary zmax.flow=velocity"

TEST(net_flux_into_a_closed_box_is_refused_whenever_it_starts)
{
    failure why;
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET(PISTON, "boundary zmax.velocity=1, 0, -0.002")),
                 MHDREF_BAD_INPUT, "net flux");
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET(
                                        PISTON, "boundary zmax.velocity=0, 0, if(t > 0.1, 1, 0)")),
                 MHDREF_BAD_INPUT, "at t = 0.12");
}

/* The limit is a share of ∮|u|, so the speed must not matter. */
TEST_EACH(net_flux_is_judged_against_the_walls_speed, 0, 3)
{
    failure why;
    double speed = _i % 2 ? 1e-3 : 1e3, share = _i / 2 ? 1.1e-3 : 0.9e-3;
    status result = TRIAL_STATUS(
        BLOB, .settings = SET(PISTON, "scheme.motion=frozen", "mesh.warp=",
                              text_of("boundary zmax.velocity=%g, 0, %g", speed, share * speed)));
    ck_assert_int_eq(result, _i / 2 ? MHDREF_BAD_INPUT : MHDREF_OK);
}

/* The formula has no net flux, but so coarse a rule and interpolant see one. */
TEST(flux_that_only_the_mesh_adds_becomes_a_uniform_divergence)
{
    trial *t =
        trial_finish(TRIAL(BLOB,
                           .settings = SET(PISTON, "scheme.motion=frozen", "mesh.warp=x, y, z",
                                           "boundary zmax.velocity=0, 0, x^14 - 1/15"),
                           .options.without_guards = true));
    double flow, current;
    monitor_wall_flux(&t->run.checks, t->run.now, 5, &flow, &current);
    ck_assert(fabs(flow) > 1e-3);
    ck_assert(t->run.ledger.div_u >= fabs(flow));
}

static int tied_pressures(const trial *t)
{
    const constraints *unknowns = &t->run.discrete.unknowns;
    int count = 0;
    for (int i = 0; i < t->run.discrete.space.size; i++)
        count += unknowns->restriction.start[i] == unknowns->restriction.start[i + 1] &&
                 unknowns->prolongation.start[i] < unknowns->prolongation.start[i + 1];
    return count;
}

/* A tetrahedron split in eight has four corner cells, each between three walls. */
TEST_EACH(corner_pressure_is_filled_from_its_neighbours, 1, 4)
{
    failure why;
    double errors[ERROR_COUNT];
    const char *const *settings =
        SET("mesh.file=../tests/data/meshes/corner-1.msh", "mesh.refine=2",
            "mesh.warp=", "scheme.motion=frozen", "scheme.dt=1", "scheme.end=1",
            "boundary.flow=velocity", "exact.velocity=y^2, z^2, x*y", "exact.current=1, 0, 0",
            "exact.potential=0", text_of("exact.pressure=(x + 2*y - z)^%d", _i - 1));
    trial *t = trial_finish(TRIAL("cases/smooth.ini", .order = _i, .settings = settings));
    ck_assert_int_eq(tied_pressures(t), 4);
    assert_ok(simulation_errors(&t->run, errors, &why));
    claim("error of a pressure of degree k−1 with sealed corners",
          errors[ERROR_P_L2] / pow(6, _i - 1), 1e-9);
}

/* A solid cuts the same tetrahedron short, and is the third wall of three corners. */
TEST(corner_between_two_walls_and_a_solid_is_sealed_too)
{
    trial *t = trial_finish(
        TRIAL("cases/smooth.ini", .order = 1,
              .settings =
                  SET("mesh.file=../tests/data/meshes/corner-1.msh", "mesh.refine=3",
                      "mesh.warp=", "scheme.motion=frozen", "scheme.dt=1", "scheme.end=1",
                      "boundary.flow=velocity", "region floor.where=z < 0.5",
                      "material floor.solid=yes", "exact.velocity=if(z0 > 0.5, z - 0.5, 0), 0, 0",
                      "exact.current=1, 0, 0", "exact.potential=0", "exact.pressure=x + 2*y - z")));
    ck_assert_int_eq(tied_pressures(t), 4);
    /* At k = 1, a corner's pressure is the mean of those at its cell's other vertices. */
    static const vec3 CORNERS[] = {{{0.1, 0.2, 0.5}}, {{1.1, 0.25, 0.5}}, {{0.25, 1.7, 0.5}}};
    int seen = 0;
    for (int cell = 0; cell < t->problem.grid.cell_count; cell++)
        for (int i = 0; i < 4 * LENGTH(CORNERS) && !problem_is_solid(&t->problem, cell); i++) {
            point_values at = trial_probe(t, cell, lattice_point(1, i % 4));
            if (vec3_norm(vec3_sub(at.start, CORNERS[i / 4])) > 1e-9)
                continue;
            assert_close(at.p, trial_probe(t, cell, lattice_point(0, 0)).p, ROUND_OFF);
            seen++;
        }
    ck_assert_int_eq(seen, LENGTH(CORNERS));
}

TEST(free_constants_are_noticed)
{
    for (int walls = 0; walls < WALLS_COUNT; walls++) {
        const simulation *run = &TRIAL(BLOB, .settings = WALL_SETTINGS[walls])->run;
        ck_assert(run->discrete.free_pressure ==
                  (walls == WALLS_NO_SLIP || walls == WALLS_SLIP || walls == WALLS_DRIVEN));
        ck_assert(walls != WALLS_SLIP || run->discrete.free_potential);
        ck_assert(walls != WALLS_FREE || !run->discrete.free_potential);
    }
}

/* The reaction of the walls is round-off here, and so is every other term but E/dt. */
TEST(plug_flow_between_driven_walls_raises_no_alarm)
{
    trial *t = trial_finish(
        TRIAL(BLOB, .settings = SET("mesh.cells=2 2 2", "scheme.motion=frozen", "scheme.dt=1e9",
                                    "scheme.end=2e9", "physics.magnetic_field=0, 0, 0",
                                    "physics.body_force=0, 0, 0", "boundary.flow=velocity",
                                    "boundary.velocity=1, 2, 3", "initial.velocity=1, 2, 3")));
    assert_close(trial_at(t, (vec3){{0.4, 0.5, 0.6}}).u.at[2], 3, ROUND_OFF);
}

/* u×B is a gradient that lies in the space, so J is nothing but round-off. */
TEST(current_that_is_only_round_off_raises_no_alarm)
{
    trial *t = trial_finish(
        TRIAL(BLOB, .order = 2,
              .settings = SET("mesh.warp=x, y, z", "initial.velocity=1, 0.3, 0",
                              "physics.body_force=0, 0, 0", "physics.magnetic_field=0.2, 0.5, 1",
                              "boundary.electric=insulating")));
    assert_close(t->run.ledger.ohmic, 0, 1e-24);
}

TEST(flat_walls_of_a_file_with_six_decimals_can_slip)
{
    failure why;
    assert_ok(TRIAL_STATUS(BLOB, .settings = SET("mesh.file=../meshes/six-decimals.msh",
                                                 "mesh.warp=", "boundary.flow=slip",
                                                 "scheme.motion=frozen")));
}

#include "output/case_info.h"

#include "base/number.h"
#include "base/text.h"
#include "output/summary.h"

enum { INFO_FORMAT = 1 };

/* Up to this much arithmetic, about a second's, the first factors are made too. */
#define QUICK_FLOPS 2e10

status case_info_gather(case_info *facts, const mhd_problem *problem, simulation_options options,
                        failure *why)
{

    options.plan_in_full = true;
    TRY(simulation_create(facts->run, problem, &options, why));
    if (simulation_check_memory(facts->run, &(failure){""}) == MHDREF_OK &&
        facts->run->predicted.first_flops <= QUICK_FLOPS)
        TRY(simulation_start(facts->run, why));
    return mesh_measure(&problem->grid, &facts->quality, why);
}

static void list_groups(FILE *stream, const char *kind, const mesh_group *group, int count,
                        const char *members)
{
    for (int g = 0; g < count; g++) {
        fprintf(stream, "%-10s", kind);
        printable_write(stream, group[g].name);
        if (group[g].number)
            fprintf(stream, " (number %d)", group[g].number);
        fprintf(stream, ": %d %s\n", group[g].count, members);
    }
}

void case_info_print_mesh(FILE *stream, const case_info *facts)
{
    const mesh *grid = &facts->run->problem->grid;
    const mesh_quality *quality = &facts->quality;
    fprintf(stream, "domain    %s to %s, volume %.12g\n", point_text(quality->low).text,
            point_text(quality->high).text, quality->volume);
    list_groups(stream, "region", grid->region, grid->region_count, "cells");
    list_groups(stream, "boundary", grid->wall, grid->wall_count, "faces");
    list_groups(stream, "inner", grid->inner, grid->inner_count, "faces, which are no wall");
    fprintf(stream,
            "quality   edges %.3g to %.3g, angles between faces %.1f to %.1f degrees\n"
            "          shape (1 is regular) %.2f on average, at worst %.3g near %s\n"
            "          %d curved cells, least ratio of a cell's Jacobians %.3g\n",
            quality->shortest_edge, quality->longest_edge, quality->least_angle,
            quality->greatest_angle, quality->mean_shape, quality->worst_shape,
            point_text(quality->worst_place).text, quality->curved_count, quality->jacobian_ratio);
}

static void write_groups(json_writer *json, const char *key, const mesh_group *group, int count)
{
    json_array(json, key);
    for (int g = 0; g < count; g++) {
        json_object(json, NULL);
        json_text(json, "name", group[g].name);
        json_integer(json, "number", group[g].number);
        json_integer(json, "count", group[g].count);
        json_close(json);
    }
    json_close(json);
}

status case_info_write_json(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const case_info *facts = context;
    const mesh *grid = &facts->run->problem->grid;
    json_writer json = json_document(stream, INFO_FORMAT);
    summary_write_case(&json, facts->run);
    json_number(&json, "volume", facts->quality.volume);
    json_number(&json, "worst_shape", facts->quality.worst_shape);
    write_groups(&json, "regions", grid->region, grid->region_count);
    write_groups(&json, "walls", grid->wall, grid->wall_count);
    json_close(&json);
    return MHDREF_OK;
}

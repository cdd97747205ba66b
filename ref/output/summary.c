#include "output/summary.h"

#include "base/machine.h"
#include "linalg/blas.h"

#include <inttypes.h>

const char *const RECORD_NAMES[RECORD_COUNT] = {
    "seconds",     "first_mass",     "energy_residual", "charge_residual",
    "mass_change", "jacobian_bound", "broken_steps",    "inverted_steps"};

void record_step(run_record *record, const simulation *run)
{
    const ledger *row = &run->ledger;
    if (run->now->step == 0)
        *record =
            (run_record){.seconds = record->seconds, .first_mass = row->mass, .jacobian_bound = 1};
    record->energy_residual = worst_of(record->energy_residual, row->energy_residual);
    record->charge_residual = worst_of(record->charge_residual, row->charge_residual);
    record->mass_change = worst_of(record->mass_change, fabs(row->mass / record->first_mass - 1));
    record->jacobian_bound = -worst_of(-record->jacobian_bound, -row->jacobian_bound);
    record->broken_steps += !ledger_energy_holds(row) || !(row->charge_residual <= RESIDUAL_LIMIT);
    record->inverted_steps += !(row->jacobian_least > 0);
}

status record_check(const run_record *record, failure *why)
{
    if (record->broken_steps > 0)
        return FAIL(why, MHDREF_CHECK_FAILED,
                    "an invariant is broken in %.0f step(s): energy_residual reached %.1e and "
                    "charge_residual %.1e, and the limit is %.0e, past what rounding explains",
                    record->broken_steps, record->energy_residual, record->charge_residual,
                    RESIDUAL_LIMIT);
    if (record->inverted_steps > 0)
        return FAIL(
            why, MHDREF_CHECK_FAILED,
            "a cell is inverted between its quadrature points in %.0f step(s), where "
            "history.csv's jacobian_least is not positive. The results from there on belong "
            "to no real flow",
            record->inverted_steps);
    return MHDREF_OK;
}

void summary_write_case(json_writer *json, const simulation *run)
{
    char hash[24];
    snprintf(hash, sizeof hash, "%016" PRIx64, run->problem->hash);
    json_text(json, "case", run->problem->path);
    json_text(json, "hash", hash);
    json_integer(json, "order", run->problem->order);
    json_number(json, "dt", run->problem->dt);
    json_integer(json, "steps", run->problem->step_count);
    json_integer(json, "cells", run->discrete.space.cell_count);
    json_object(json, "unknowns");
    for (int s = 0; s < SPACE_COUNT; s++)
        json_integer(json, FIELDS[quantity_of_space(s)].name, spaces_size(&run->discrete.space, s));
    json_close(json);
    json_text(json, "solver", run->predicted.method);
    json_text(json, "engine", run->engine->name);
    json_number(json, "predicted_bytes", round(run->predicted.bytes));
}

static void write_cost(json_writer *json, const profile *cost)
{
    static const char *const PHASES[PHASE_COUNT] = {"setup",    "geometry", "factor", "solve",
                                                    "operator", "krylov",   "ledger"};
    json_number(json, "peak_bytes", machine_peak_bytes());
    json_text(json, "blas", blas_description());
    json_integer(json, "factorisations", cost->factorisations);
    json_integer(json, "iterations", cost->iterations);
    json_numbers(json, "phase_seconds", PHASES, cost->seconds, PHASE_COUNT);
    json_numbers(json, "phase_flops", PHASES, cost->flops, PHASE_COUNT);
    json_numbers(json, "phase_bytes", PHASES, cost->bytes, PHASE_COUNT);
}

static void write_floors(json_writer *json, const run_summary *summary)
{
    json_object(json, "floors");
    for (int e = 0; summary->errors && e < ERROR_COUNT; e++)
        json_number(json, ERROR_NAMES[e], summary->floors->error[e]);
    for (int s = 0; s < SQUARE_COUNT; s++)
        json_number(json, SQUARE_NAMES[s], summary->floors->square[s]);
    json_close(json);
}

static status write_summary(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const run_summary *summary = context;
    const run_record *record = summary->record;
    json_writer json = json_document(stream, SUMMARY_FORMAT);
    json_text(&json, "status", summary->status);
    if (summary->message)
        json_text(&json, "message", summary->message);
    summary_write_case(&json, summary->run);
    json_integer(&json, "step", summary->run->now->step);
    json_number(&json, "time", summary->run->now->time);
    json_number(&json, "seconds", record->seconds);
    if (summary->errors)
        json_numbers(&json, "errors", ERROR_NAMES, summary->errors, ERROR_COUNT);
    if (summary->floors)
        write_floors(&json, summary);
    json_object(&json, "invariants");
    for (int i = offsetof(run_record, energy_residual) / sizeof(double); i < RECORD_COUNT; i++)
        json_number(&json, RECORD_NAMES[i], ((const double *)record)[i]);
    if (summary->run->verifier)
        json_number(&json, "verified", summary->run->verified);
    json_close(&json);
    write_cost(&json, &summary->run->cost);
    json_close(&json);
    return MHDREF_OK;
}

status summary_write(results_folder *folder, const run_summary *summary, failure *why)
{
    return folder_write(folder, "summary.json", write_summary, summary, why);
}

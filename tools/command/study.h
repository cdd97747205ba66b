/* The options and files that `converge` and `grade` share. */
#pragma once

#include "command/command.h"
#include "oracle/convergence/convergence.h"

#define EXPECT_OPTIONS(example)                                                                    \
    {"--expect", "WHAT", "exit 1 if a rate of the finest pair is too low: " example, true},        \
    {                                                                                              \
        "--slack", "S", "how far a rate may fall short of what is expected (default: 0.4)", false  \
    }

/* Joins every --expect into one list, which is null if there is none, and reads --slack. */
status command_read_expectations(const arguments *given, const char **list, double *slack,
                                 failure *why);

/* Writes the files of --json and --out, and returns the study's verdict. */
status command_conclude_study(const arguments *given, const study *judged, results_folder *folder,
                              file_content json, const void *context, failure *why);

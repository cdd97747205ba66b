/* CSV with commas, decimal points and all digits. Start with `csv_writer csv = {.stream = …};` */
#pragma once

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *stream;
    bool in_row;
} csv_writer;

/* Quoted where needed. Text that a spreadsheet would take for a formula gets a ' in front, and
 * control characters are spelled out. "" gives an empty cell. */
void csv_text(csv_writer *csv, const char *text);
void csv_texts(csv_writer *csv, const char *const *texts, int count);

/* What is not finite is written as nan, inf or -inf. */
void csv_number(csv_writer *csv, double value);
void csv_numbers(csv_writer *csv, const double *values, int count);
void csv_integer(csv_writer *csv, long long value);

void csv_end_row(csv_writer *csv);

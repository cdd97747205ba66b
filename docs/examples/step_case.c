/* Steps a case: cc step_case.c $(pkg-config --cflags --libs mhdref) && ./a.out CASE */
#include <mhdref.h>
#include <stdio.h>

int main(int count, char **word)
{
    mhdref_run *run;
    mhdref_error error;
    mhdref_status result = mhdref_open(&run, count > 1 ? word[1] : "case.ini", NULL, 0, &error);
    while (result == MHDREF_OK && mhdref_step_index(run) < mhdref_step_count(run)) {
        result = mhdref_step(run, &error);
        printf("%g %.6f\n", mhdref_time(run), mhdref_ledger(run, "kinetic"));
    }
    if (result != MHDREF_OK)
        fprintf(stderr, "%s\n", error.message);
    mhdref_close(run);
    return (int)result;
}

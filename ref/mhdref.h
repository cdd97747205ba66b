/* mhdref: a reference solver for 3D incompressible inductionless MHD with variable density. */
#ifndef MHDREF_H
#define MHDREF_H

#define MHDREF_VERSION "0.1.0"

/* What a call returns. The values are the command's exit codes. */
typedef enum {
    MHDREF_OK = 0,
    MHDREF_CHECK_FAILED = 1, /* a mismatch, a broken invariant, a rate too low */
    MHDREF_BAD_INPUT = 2,    /* bad input or usage, or a case past a limit */
    MHDREF_STOPPED = 3       /* a folded cell, a failed allocation, a full disk */
} mhdref_status;

/* The cause of a status other than MHDREF_OK, as one sentence for the user. */
typedef struct {
    char message[1024];
} mhdref_error;

#endif

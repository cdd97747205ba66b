/* What `duct` and `grade --hartmann` share. */
#pragma once

#include "command/command.h"
#include "oracle/exact/exact.h"

/* Reads --hartmann, --conductance and --thickness into a zeroed duct. */
status command_read_duct(const arguments *given, double half_width, duct *flow, failure *why);

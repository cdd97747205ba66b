typedef double real;
#define BLAS(name) cblas_d##name
#define LARGEST cblas_idamax
#include "linalg/lu/elimination.h"

const front_arithmetic IN_DOUBLES = {sizeof(real), eliminate, add_column};

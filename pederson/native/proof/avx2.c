/* The proof, for processors with AVX2. */
#define UNIT "../proof/routines.h"
#include "../common/avx2.h"

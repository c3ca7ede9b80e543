/* The search, for processors with AVX2. */
#define UNIT "../search/routines.h"
#include "../common/avx2.h"

/* The double description, for processors with AVX2. */
#include <sched.h>
#include <sys/mman.h>
#include <time.h>
#define UNIT "../cones/routines.h"
#include "../common/avx2.h"

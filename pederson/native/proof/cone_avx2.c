/* The double description, for processors with AVX2. */
#include <sched.h>
#include <sys/mman.h>
#include <time.h>
#define UNIT "../proof/cone.h"
#include "../common/avx2.h"

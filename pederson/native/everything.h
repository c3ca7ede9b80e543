/* All the compiled code, as one unit that is built once for each instruction set. */
#include "routines.h"

#include "workspace.h"
#include "vectors.h"

#include "../engine/kernel/scaling.h"
#include "../engine/kernel/vertex.h"
#include "../engine/kernel/working_set.h"
#include "../engine/kernel/dual.h"
#include "../engine/kernel/primal.h"
#include "../engine/kernel/simplex.h"
#include "../engine/kernel/shooting.h"
#include "../engine/kernel/clarkson.h"

#include "../proof/enclosure.h"
#include "../proof/small_ratios.h"
#include "../proof/claims.h"

const Routines ROUTINES = {solve, begin_walk, walk, end_walk, prove_rows, prove_claim, doubtful_rows};

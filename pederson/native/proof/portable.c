/* The proof, for any processor. */
#include "routines.h"

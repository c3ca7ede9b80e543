/* The search, for any processor. */
#include "routines.h"

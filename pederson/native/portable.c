/* The routines for any processor. */
#define ROUTINES portable_routines
#include "everything.h"

/* The double description, for any processor. */
#include "routines.h"

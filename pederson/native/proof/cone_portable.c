/* The double description, for any processor. */
#include "cone.h"

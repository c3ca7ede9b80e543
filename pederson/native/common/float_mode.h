/* The processor's floating-point mode. */
#pragma once

/* The bounds assume rounding to nearest and gradual underflow. Python sets that mode, and this confirms it. */
static int float_mode_is_default(void) {
    volatile double subnormal = 0x1p-1074, far_below_an_ulp = 0x1p-60;
    return subnormal + subnormal > 0 && 1 + far_below_an_ulp == 1 - far_below_an_ulp;
}

/* The lane operations of the kernel that is being compiled. setup.py defines SCT_AVX2. */
#ifndef SCT_LANES_H
#define SCT_LANES_H

#ifdef SCT_AVX2
#include "lanes_avx2.h"
#else
#include "lanes_portable.h"
#endif

#endif

/* Compiles template.h once for each instruction set, and picks at run time the widest one that
 * the processor has. */
#include "solver/kernels/kernels.h"

#include "lib/base/bits.h"
#include "lib/base/dense.h"
#include "lib/base/tolerance.h"

#include <string.h>

/* at_least() looks first at this many more sets than a member may miss. That usually rules out a
 * whole block. */
enum { FIRST_LOOK = 6 };
enum { BLOCKS_AT_ONCE = 3 };
enum { ROWS_AHEAD = 16, POINTS_AHEAD = 128 };

#define KERNEL_WIDTH (KERNEL_BYTES / sizeof(double))

#define KERNEL(name) name##_portable
#define KERNEL_TARGET
#define KERNEL_BYTES 16
#include "solver/kernels/template.h"

#ifdef __x86_64__
#define HAVE_X86_KERNELS 1
#include <immintrin.h>

#define KERNEL(name) name##_avx2
#define KERNEL_TARGET __attribute__((target("avx2,popcnt,bmi,bmi2")))
#define KERNEL_BYTES 32
#include "solver/kernels/template.h"

#define KERNEL(name) name##_avx512
#define KERNEL_TARGET __attribute__((target("avx512f,avx512dq,popcnt,bmi,bmi2")))
#define KERNEL_BYTES 64
#include "solver/kernels/template.h"
#endif

const struct kernels *kernels_for(enum instruction_set instructions)
{
#ifdef HAVE_X86_KERNELS
    if (instructions == INSTRUCTIONS_AVX512 && __builtin_cpu_supports("avx512dq"))
        return &kernels_avx512;
    if (instructions == INSTRUCTIONS_AVX2 && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("bmi2"))
        return &kernels_avx2;
#endif
    return instructions == INSTRUCTIONS_PORTABLE ? &kernels_portable : NULL;
}

const struct kernels *kernels_best(void)
{
    const struct kernels *kernels = kernels_for(INSTRUCTIONS_AVX512);
    if (!kernels)
        kernels = kernels_for(INSTRUCTIONS_AVX2);
    return kernels ? kernels : kernels_for(INSTRUCTIONS_PORTABLE);
}

/* The back ends, and which of them this processor runs. each_backend.h compiles kernels for each. */
#ifndef ADESS_CPU_H
#define ADESS_CPU_H

enum { BACKEND_PORTABLE, BACKEND_AVX2, BACKEND_AVX512, BACKEND_COUNT };

#if defined(__x86_64__) && defined(__GNUC__)
#define HAVE_X86_BACKENDS 1
#define TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,fma")))
#define TARGET_AVX512 __attribute__((target("avx512f,avx512dq,avx512bw,avx512vl,avx2,bmi,bmi2,fma")))
#else
#define HAVE_X86_BACKENDS 0
#endif

/* The initializer of a dispatch table: for each back end, the address of its copy of `name`. */
#if HAVE_X86_BACKENDS
#define SIMD_DISPATCH(name) {&name##_portable, &name##_avx2, &name##_avx512}
#else
#define SIMD_DISPATCH(name) {&name##_portable}
#endif

static inline int cpu_runs(int backend)
{
#if HAVE_X86_BACKENDS
    int avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
               __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
    if (backend == BACKEND_AVX2)
        return avx2;
    if (backend == BACKEND_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
#endif
    return backend == BACKEND_PORTABLE;
}

#endif

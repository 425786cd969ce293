#pragma once

#include <utility>

/// Marks a kernel that is called through `vectorised`, and any long function that it calls. GCC inlines all of those
/// unasked; Clang goes one call deep. A kernel must not throw.
#ifdef __clang__
#define MARROW_VECTORISED __attribute__((always_inline, flatten)) inline
#else
#define MARROW_VECTORISED inline
#endif

#if defined(__x86_64__) && defined(__GNUC__) && !defined(__SANITIZE_ADDRESS__)
#define MARROW_MAY_HAVE_AVX2
#endif

namespace marrow {

/// Whether `vectorised` runs kernels with AVX2 and fused multiply-add.
inline bool uses_avx2() {
#ifdef MARROW_MAY_HAVE_AVX2
    static const bool has_both = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    return has_both;
#else
    return false;
#endif
}

#ifdef MARROW_MAY_HAVE_AVX2
template <auto kernel, class... Arguments>
__attribute__((target("avx2,fma"), flatten)) auto compiled_with_avx2(Arguments&&... arguments) {
    return kernel(std::forward<Arguments>(arguments)...);
}
#endif

/// Calls `kernel`, which is compiled with all that it calls both with and without AVX2. The `target_clones` attribute
/// would do the same, but only with Linux's loader.
template <auto kernel, class... Arguments>
auto vectorised(Arguments&&... arguments) {
#ifdef MARROW_MAY_HAVE_AVX2
    if (uses_avx2())
        return compiled_with_avx2<kernel>(std::forward<Arguments>(arguments)...);
#endif
    return kernel(std::forward<Arguments>(arguments)...);
}

} // namespace marrow

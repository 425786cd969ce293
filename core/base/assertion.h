#pragma once

#include <stdexcept>

namespace marrow {

/// A fault of the calling code, never of the input: that is an `InputError`.
class AssertionFailure : public std::logic_error {
public:
    AssertionFailure(const char* condition, const char* function);
};

} // namespace marrow

/// Checks a precondition in every build, so keep it out of inner loops. It throws instead of aborting, since the window
/// then still holds the artist's work.
#define MARROW_ASSERT(condition)                                                                                       \
    do {                                                                                                               \
        if (!(condition)) [[unlikely]]                                                                                 \
            throw ::marrow::AssertionFailure(#condition, __func__);                                                    \
    } while (false)

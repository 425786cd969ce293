#include "core/base/assertion.h"

#include <string>

namespace marrow {

AssertionFailure::AssertionFailure(const char* condition, const char* function)
    : std::logic_error(std::string("an internal check failed in ") + function + ": " + condition) {}

} // namespace marrow

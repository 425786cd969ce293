#pragma once

#include <array>
#include <functional>

namespace marrow {

/// One AVX2 register. GCC keeps a vector that is wider than the processor's in memory, which is several times slower.
constexpr int lane_count = 8;

/// What GCC's and Clang's vector extension gives, for compilers without it.
struct PlainFloats {
    std::array<float, lane_count> numbers{};

    PlainFloats() = default;
    PlainFloats(float value) { numbers.fill(value); } // NOLINT(google-explicit-constructor): as the extension's do.

    float operator[](int lane) const { return numbers[lane]; }
    float& operator[](int lane) { return numbers[lane]; }
    void operator+=(const PlainFloats& other) { *this = *this + other; }
    void operator-=(const PlainFloats& other) { *this = *this - other; }
    friend PlainFloats operator-(const PlainFloats& a) { return a * -1.0F; }
    friend PlainFloats operator+(const PlainFloats& a, const PlainFloats& b) { return a.with(b, std::plus()); }
    friend PlainFloats operator-(const PlainFloats& a, const PlainFloats& b) { return a.with(b, std::minus()); }
    friend PlainFloats operator*(const PlainFloats& a, const PlainFloats& b) { return a.with(b, std::multiplies()); }
    friend PlainFloats operator/(const PlainFloats& a, const PlainFloats& b) { return a.with(b, std::divides()); }

private:
    template <class Operation>
    PlainFloats with(const PlainFloats& other, Operation operation) const {
        PlainFloats result;
        for (int lane = 0; lane < lane_count; ++lane)
            result[lane] = operation(numbers[lane], other[lane]);
        return result;
    }
};

#if defined(__GNUC__) && !defined(MARROW_PLAIN_FLOATS)
#define MARROW_VECTOR_EXTENSION
using FloatVector = float __attribute__((vector_size(lane_count * sizeof(float))));
#else
using FloatVector = PlainFloats;
#endif

} // namespace marrow

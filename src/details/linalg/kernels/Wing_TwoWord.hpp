// Error-free sums and products, and the double-double numbers built from them.
#ifndef WING_TWOWORD_HPP
#define WING_TWOWORD_HPP

// The SIMD loops are for the host alone: nvcc refuses their vector types in a device's function.
#ifdef WING_INSTRUCTION_SET
#define WING_INLINE [[gnu::always_inline]] inline
#else
#include <Kokkos_Macros.hpp>
#define WING_INLINE KOKKOS_FORCEINLINE_FUNCTION
#ifdef __CUDA_ARCH__
#define WING_CUDA_CODE
#endif
#endif

namespace Wing::Details {

// Each operation in `Rounded` rounds exactly once. A compiler that may reassociate (-ffast-math)
// or contract into FMA (the default of GCC, nvcc and icpx) would cancel the error terms below.
namespace Rounded {

// SIMD packs come here only from a file that is compiled with strict floating-point flags.
template <class Pack>
WING_INLINE Pack add(Pack a, Pack b) {
  return a + b;
}
template <class Pack>
WING_INLINE Pack subtract(Pack a, Pack b) {
  return a - b;
}
template <class Pack>
WING_INLINE Pack multiply(Pack a, Pack b) {
  return a * b;
}

#ifdef WING_CUDA_CODE
WING_INLINE double add(double a, double b) {
  return __dadd_rn(a, b);
}
WING_INLINE double subtract(double a, double b) {
  return __dsub_rn(a, b);
}
WING_INLINE double multiply(double a, double b) {
  return __dmul_rn(a, b);
}
#else
/// Returns `value`, and hides from the optimiser where it came from.
WING_INLINE double opaque(double value) {
#if defined(__HIP_DEVICE_COMPILE__) && defined(__AMDGCN__)
  __asm__("" : "+v"(value));
#elif defined(__GNUC__) && defined(__x86_64__) && !defined(__SYCL_DEVICE_ONLY__)
  __asm__("" : "+x"(value));
#elif defined(__GNUC__) && defined(__aarch64__) && !defined(__SYCL_DEVICE_ONLY__)
  __asm__("" : "+w"(value));
#else
  const volatile double stored = value;
  value = stored;
#endif
  return value;
}
WING_INLINE double add(double a, double b) {
  return opaque(a + b);
}
WING_INLINE double subtract(double a, double b) {
  return opaque(a - b);
}
WING_INLINE double multiply(double a, double b) {
  return opaque(a * b);
}
#endif

}  // namespace Rounded

/// The unevaluated sum hi + lo.
template <class T>
struct TwoWord {
  T hi;
  T lo;
};

/// a + b without error (Knuth).
template <class T>
WING_INLINE TwoWord<T> twoSum(T a, T b) {
  using namespace Rounded;
  const T sum = add(a, b);
  const T fromB = subtract(sum, a);
  return {sum, add(subtract(a, subtract(sum, fromB)), subtract(b, fromB))};
}

/// The upper and lower 26 bits of a (Veltkamp), whose products are exact.
template <class T>
WING_INLINE TwoWord<T> halves(T a) {
  using namespace Rounded;
  const T scaled = multiply(a, T{} + 134217729.0);
  const T upper = subtract(scaled, subtract(scaled, a));
  return {upper, subtract(a, upper)};
}

/// a b without error on hardware that has no FMA (Dekker).
template <class T>
WING_INLINE TwoWord<T> twoProductBySplitting(T a, T b) {
  using namespace Rounded;
  const T product = multiply(a, b);
  const TwoWord<T> p = halves(a);
  const TwoWord<T> q = halves(b);
  T error = subtract(multiply(p.hi, q.hi), product);
  error = add(error, multiply(p.hi, q.lo));
  error = add(error, multiply(p.lo, q.hi));
  return {product, add(error, multiply(p.lo, q.lo))};
}

/// About 32 significant digits.
using DoubleDouble = TwoWord<double>;

/// a b without error.
WING_INLINE DoubleDouble twoProduct(double a, double b) {
#ifdef WING_CUDA_CODE
  const double product = __dmul_rn(a, b);
  return {product, __fma_rn(a, b, -product)};
#elif defined(__FMA__) || defined(__ARM_FEATURE_FMA) || defined(__HIP_DEVICE_COMPILE__)
  const double product = Rounded::multiply(a, b);
  return {product, Rounded::opaque(__builtin_fma(a, b, -product))};
#else
  return twoProductBySplitting(a, b);
#endif
}

/// sum += term, leaving sum unnormalised: the step of Ogita, Rump and Oishi's Dot2.
template <class T>
WING_INLINE void accumulate(TwoWord<T>& sum, TwoWord<T> term) {
  const TwoWord<T> upper = twoSum(sum.hi, term.hi);
  sum = {upper.hi, Rounded::add(sum.lo, Rounded::add(upper.lo, term.lo))};
}

/// The error is about eps^2 (|a| + |b|). Swapping the operands changes no bit, so that every rank
/// gets the same result from a reduction.
template <class T>
WING_INLINE TwoWord<T> operator+(TwoWord<T> a, TwoWord<T> b) {
  const TwoWord<T> upper = twoSum(a.hi, b.hi);
  return twoSum(upper.hi, Rounded::add(upper.lo, Rounded::add(a.lo, b.lo)));
}

WING_INLINE DoubleDouble operator-(DoubleDouble a) {
  return {-a.hi, -a.lo};
}

WING_INLINE DoubleDouble operator-(DoubleDouble a, DoubleDouble b) {
  return a + -b;
}

/// Unnormalised by a few units in the last place of hi, which the other operators accept.
WING_INLINE DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble upper = twoProduct(a.hi, b.hi);
  return {upper.hi, Rounded::add(upper.lo, a.hi * b.lo + a.lo * b.hi)};
}

WING_INLINE DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
  const double first = a.hi / b.hi;
  const DoubleDouble remainder = a - b * DoubleDouble{first, 0};
  return twoSum(first, remainder.hi / b.hi);
}

/// An inner product a^H b. The imaginary part is zero for real vectors.
struct Product {
  DoubleDouble real{};
  DoubleDouble imag{};
};

WING_INLINE Product operator+(const Product& a, const Product& b) {
  return {a.real + b.real, a.imag + b.imag};
}

}  // namespace Wing::Details

#endif

// Tests and quotients of norms, which may be zero, NaN or Inf.
#ifndef WING_NORMS_HPP
#define WING_NORMS_HPP

namespace Wing::Details {

/// Compiled into the library, because -ffast-math turns std::isfinite into `true`.
bool isFinite(double value);
bool isFinitePositive(double value);

/// It divides by no zero, since a program may trap floating-point errors. Two zeros give 1, and
/// finite norms give at most 1e150.
double ratio(double top, double bottom);
/// The decimal logarithm of that ratio: the digits by which `to` lies below `from`.
double digitsBetween(double from, double to);

}  // namespace Wing::Details

#endif

// The directions that the matrix is known to map to zero.
#ifndef WING_NULLSPACE_HPP
#define WING_NULLSPACE_HPP

#include <algorithm>
#include <vector>

#include "details/window/Wing_Scratch.hpp"

namespace Wing::Details {

/// The constant comes first, where the matrix leaves the level open. A few vectors that audits
/// have found follow. They serve all columns. All that takes a vector is collective.
template <class MV>
class NullSpace {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;

  bool hasLevel() const { return hasLevel_; }
  /// The vectors besides the constant.
  std::size_t found() const { return vectors_.size() - (hasLevel_ ? 1 : 0); }
  /// For as long as the vectors that were found stay: one of them is only nearly null.
  void barGuesses() { barsGuesses_ = found() > 0; }
  bool barsGuesses() const { return barsGuesses_; }
  /// Of the mean; null for a plain one, or without a level.
  const Scalar* weights() const {
    return hasLevel_ && vectors_[0].isOblique ? vectors_[0].dual.data() : nullptr;
  }

  /// Makes the constant a null vector, whose part in x is the mean with these weights. Null weights
  /// are ones. Says whether that is new.
  bool setLevel(const Kernels& kernels, const Scalar* given) {
    const bool isOblique = given != nullptr;
    if (hasLevel_ && isOblique == vectors_[0].isOblique) {
      if (!isOblique ||
          !kernels.holdsOnAnyRank(kernels.localSquaredDistance(given, weights()) > 0)) {
        return false;
      }
    } else {
      Vector level;
      allocateTogether(kernels.comm(), [&] { level = constant(kernels, isOblique); });
      dropLevel();
      vectors_.insert(vectors_.begin(), level);
      hasLevel_ = true;
    }
    Vector& level = vectors_[0];
    if (isOblique) kernels.copy(level.dual.data(), given);
    level.overlap = rounded(kernels.dots({level.v.data()}, level.dual.data())[0]);
    if (!isFinitePositive(std::abs(level.overlap)) && isOblique) return setLevel(kernels, nullptr);
    level.overlap = std::conj(level.overlap);
    return true;
  }

  void dropLevel() {
    if (std::exchange(hasLevel_, false)) vectors_.erase(vectors_.begin());
  }

  /// Moves x within this space until x - x0 has no part in it. A null x0 stands for zero. One
  /// reduction for each vector.
  void removeFrom(const Kernels& kernels, Scalar* x, const Scalar* x0 = nullptr) const {
    for (const Vector& each : vectors_) remove(kernels, each, x, x0);
  }
  void removeLevelFrom(const Kernels& kernels, Scalar* x, const Scalar* x0) const {
    if (hasLevel_) remove(kernels, vectors_[0], x, x0);
  }

  /// Takes in a vector of this `length`, of which A leaves at most the share `mostImage`.
  void add(const Kernels& kernels, const Scalar* given, double length, double mostImage) {
    if (found() == mostFound) return;
    Storage v;
    try {
      allocateTogether(kernels.comm(), [&] { v = storage(kernels); });
    } catch (const OutOfMemory&) {
      return;  // later audits find it again
    }
    kernels.combine(v.data(), {given}, {1 / length});
    vectors_.push_back({v, v, false, 1, mostImage});
  }

  /// Drops the vectors that were found, and returns false, if the matrix has come to see one. An
  /// application each.
  bool recheck(const Apply<MV>& a, Scratch<MV>& scratch) {
    const auto first = vectors_.end() - static_cast<std::ptrdiff_t>(found());
    const auto isSeen = [&](const Vector& each) {
      scratch.kernels().copy(scratch.v(0), each.v.data());
      const double image = scratch.kernels().norms({scratch.apply(a)})[0];
      return !isFinite(image) || image > each.mostImage;
    };
    if (std::none_of(first, vectors_.end(), isSeen)) return true;
    vectors_.erase(first, vectors_.end());
    barsGuesses_ = false;
    return false;
  }

  void serialize(const Archive& archive, const Kernels& kernels) {
    archive.field("hasLevel", hasLevel_);
    archive.measured().field("barsGuesses", barsGuesses_);
    if (hasLevel_) {
      const bool isOblique = archive.value("level/hasWeights", !vectors_.empty() && weights());
      if (archive.isLoading()) vectors_.push_back(constant(kernels, isOblique));
      archive.field("level/total", vectors_[0].overlap);
      if (isOblique)
        kernels.serialize(archive, "level/weights", Side::Solution, vectors_[0].dual.data());
    }
    const std::size_t count = archive.value("vectors", found());
    archive.require(count <= mostFound, "vectors");
    for (std::size_t k = 0; k < count; ++k) {
      if (archive.isLoading()) {
        const Storage v = storage(kernels);
        vectors_.push_back({v, v});
      }
      Vector& each = vectors_[k + (hasLevel_ ? 1 : 0)];
      const Archive part = archive.part(std::to_string(k));
      part.field("mostImage", each.mostImage);
      kernels.serialize(part, "entries", Side::Solution, each.v.data());
    }
  }

 private:
  using Storage = typename Kernels::Storage;

  /// Its part in x is v dual^H x / overlap.
  struct Vector {
    Storage v;
    Storage dual;
    bool isOblique = false;  ///< the dual is not v itself
    Number overlap = 1;
    double mostImage = 0;
  };

  /// An error in b that keeps its shape excites one direction, however large the null space is.
  static constexpr std::size_t mostFound = 4;

  static void remove(const Kernels& kernels, const Vector& along, Scalar* x, const Scalar* x0) {
    typename Kernels::Sources ends{x};
    if (x0 != nullptr) ends.push_back(x0);
    const Products sums = kernels.dots(ends, along.dual.data());
    const Number part = rounded(sums[0]) - (x0 != nullptr ? rounded(sums[1]) : 0.0);
    kernels.combine(x, {along.v.data(), x}, {-std::conj(part) / along.overlap, 1.0});
  }

  static Storage storage(const Kernels& kernels) {
    return Storage("Wing::NullSpace::vector", kernels.rows());
  }

  static Vector constant(const Kernels& kernels, bool isOblique) {
    const Storage ones = storage(kernels);
    kernels.fill(ones.data(), 1);
    return {ones, isOblique ? storage(kernels) : ones, isOblique};
  }

  std::vector<Vector> vectors_;
  bool hasLevel_ = false;
  bool barsGuesses_ = false;
};

}  // namespace Wing::Details

#endif

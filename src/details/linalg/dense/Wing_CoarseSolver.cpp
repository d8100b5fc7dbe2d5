#include "details/linalg/dense/Wing_CoarseSolver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace Wing::Details {
namespace {

/// Each costs two passes over the coarse vector in a solve. Further ones are only left out.
constexpr std::size_t mostNullVectors = 12;

/// Entry (i, j) of the real form of a block.
double entryOf(const CoarseMatrix& matrix, std::size_t slot, std::size_t i, std::size_t j) {
  const std::size_t parts = matrix.scalars.parts();
  const double* const z =
      &matrix.blocks[parts * (groupSize * (groupSize * slot + j / parts) + i / parts)];
  return i % parts == j % parts ? z[0] : i % parts == 1 ? z[1] : -z[1];
}

/// Returns the length that it had.
double normalise(std::vector<double>& v) {
  const double length = std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0));
  for (double& entry : v) entry = length > 0 ? entry / length : 0;
  return length;
}

void removeDirection(const std::vector<double>& unit, double* v) {
  const double share = std::inner_product(unit.begin(), unit.end(), v, 0.0);
  for (std::size_t i = 0; i < unit.size(); ++i) v[i] -= share * unit[i];
}

}  // namespace

bool CoarseSolver::factor(const CoarseMatrix& matrix, double floor) {
  rank_ = 0;
  floor_ = floor;
  nullSpace_.clear();
  if (!isFinite(std::accumulate(matrix.blocks.begin(), matrix.blocks.end(), 0.0))) return false;
  shape(matrix);
  const double asymmetry = load(matrix, Part::Symmetric);
  if (largest_ == 0) return false;
  for (std::size_t p = 0; p < panels_.size(); ++p) {
    eliminate(p);
    if (!factorDiagonal(p, Part::Symmetric)) return false;
  }
  // A definite symmetric part keeps every pivot of G itself away from zero.
  if (asymmetry > floor * std::abs(largest_)) {
    load(matrix, Part::Whole);
    for (std::size_t p = 0; p < panels_.size(); ++p) {
      eliminate(p);
      factorDiagonal(p, Part::Whole);
    }
  }
  const auto isKept = [](double reciprocal) { return reciprocal != 0; };
  rank_ =
      static_cast<std::size_t>(std::count_if(reciprocals_.begin(), reciprocals_.end(), isKept)) /
      matrix.scalars.parts();
  return rank_ > 0;
}

void CoarseSolver::shape(const CoarseMatrix& matrix) {
  const std::size_t width = groupSize * matrix.scalars.parts();
  places_.clear();
  for (const std::size_t place : matrix.envelope.places) {
    for (std::size_t i = 0; i < width; ++i) places_.push_back(width * place + i);
  }
  panels_.clear();
  std::size_t size = 0;
  for (std::size_t row = 0; row < places_.size(); row += groupSize) {
    panels_.push_back({width * matrix.envelope.firsts[row / width], size});
    size += groupSize * (row + groupSize - panels_.back().first);
  }
  lower_.resize(size);
  reciprocals_.assign(places_.size(), 0);
}

double CoarseSolver::load(const CoarseMatrix& matrix, Part part) {
  const std::size_t width = groupSize * matrix.scalars.parts();
  std::fill(lower_.begin(), lower_.end(), 0);
  upper_.assign(part == Part::Whole ? lower_.size() : 0, 0);
  largest_ = 0;
  double asymmetry = 0;
  const BlockPattern& pattern = matrix.pattern;
  for (std::size_t g = 0; g < pattern.size(); ++g) {
    for (auto slot = static_cast<std::size_t>(pattern.starts[g]);
         slot < static_cast<std::size_t>(pattern.starts[g + 1]); ++slot) {
      const std::size_t row = places_[width * g];
      const std::size_t column = places_[width * static_cast<std::size_t>(pattern.columns[slot])];
      if (column > row) continue;
      const std::size_t mirror = pattern.slot(pattern.columns[slot], static_cast<int>(g));
      for (std::size_t j = 0; j < width; ++j) {
        for (std::size_t i = 0; i < width; ++i) {
          const std::size_t p = (row + i) / groupSize;
          if ((column + j) / groupSize > p) continue;
          const double below = entryOf(matrix, slot, i, j);
          const double above = entryOf(matrix, mirror, j, i);
          const std::size_t place = at(p, column + j) + i % groupSize;
          lower_[place] = part == Part::Whole ? below : (below + above) / 2;
          if (part == Part::Whole) upper_[place] = above;
          asymmetry = std::max(asymmetry, std::abs(below - above));
          if (row + i == column + j && std::abs(below) > std::abs(largest_)) largest_ = below;
        }
      }
    }
  }
  return asymmetry;
}

void CoarseSolver::reduceRows(std::size_t p, std::vector<double>& own,
                              const std::vector<double>& other) const {
  for (std::size_t column = panels_[p].first; column < groupSize * p; column += groupSize) {
    const std::size_t q = column / groupSize;
    const std::size_t first = std::max(panels_[p].first, panels_[q].first);
    double* const block = &own[at(p, column)];
    loops_.subtractProduct(&own[at(p, first)], &other[at(q, first)], column - first, block);
    const double* const diagonal = &other[at(q, column)];
    for (std::size_t j = 1; j < groupSize; ++j) {
      for (std::size_t k = 0; k < j; ++k) {
        for (std::size_t i = 0; i < groupSize; ++i) {
          block[groupSize * j + i] -= block[groupSize * k + i] * diagonal[groupSize * k + j];
        }
      }
    }
  }
}

/// Leaves the factors left of the diagonal block, and the Schur complement in that block of lower_.
void CoarseSolver::eliminate(std::size_t p) {
  const std::size_t first = panels_[p].first;
  const std::size_t count = groupSize * p - first;
  reduceRows(p, lower_, upper());
  if (!upper_.empty()) reduceRows(p, upper_, lower_);
  work_.assign(&lower_[at(p, first)], &lower_[at(p, first + count)]);
  for (std::vector<double>* const triangle : {&lower_, &upper_}) {
    if (triangle->empty()) continue;
    double* const panel = &(*triangle)[at(p, first)];
    for (std::size_t k = 0; k < count; ++k) {
      for (std::size_t i = 0; i < groupSize; ++i)
        panel[groupSize * k + i] *= reciprocals_[first + k];
    }
  }
  loops_.subtractProduct(work_.data(), &upper()[at(p, first)], count,
                         &lower_[at(p, first + count)]);
}

bool CoarseSolver::factorDiagonal(std::size_t p, Part part) {
  const std::size_t block = at(p, groupSize * p);
  double schur[groupSize][groupSize];  // by columns
  for (std::size_t k = 0; k < groupSize * groupSize; ++k) {
    schur[k / groupSize][k % groupSize] = std::exchange(lower_[block + k], 0);
  }
  for (std::size_t k = 0; k < groupSize; ++k) {
    double& reciprocal = reciprocals_[groupSize * p + k];
    const Pivot pivot = part == Part::Symmetric ? judge(groupSize * p + k, schur[k][k])
                        : reciprocal != 0       ? Pivot::Regular
                                                : Pivot::Null;
    if (pivot == Pivot::WrongSign) return false;
    reciprocal = pivot == Pivot::Regular && schur[k][k] != 0 ? 1 / schur[k][k] : 0;
    for (std::size_t i = k + 1; i < groupSize; ++i) {
      const double multiplier = lower_[block + groupSize * k + i] = schur[k][i] * reciprocal;
      if (part == Part::Whole) upper_[block + groupSize * k + i] = schur[i][k] * reciprocal;
      for (std::size_t j = k + 1; j < groupSize; ++j) schur[j][i] -= multiplier * schur[j][k];
    }
  }
  return true;
}

/// The pivot is v^T G v for v = U^-1 e, so its size means something only beside the length of v.
CoarseSolver::Pivot CoarseSolver::judge(std::size_t unknown, double pivot) {
  const double share = pivot / largest_;
  if (share > std::sqrt(floor_)) return Pivot::Regular;
  const double* const row = &lower_[panels_[unknown / groupSize].offset];
  const double* const end = &lower_[at(unknown / groupSize, unknown)];
  bool isCoupled = false;
  for (const double* entry = row; entry < end; entry += groupSize) {
    isCoupled = isCoupled || entry[unknown % groupSize] != 0;
  }
  if (pivot == 0 && !isCoupled) return Pivot::Null;  // a column of B that is zero
  std::vector<double> v(reciprocals_.size());
  v[unknown] = 1;
  substituteBack(unknown / groupSize + 1, v.data());
  const double quotient = share / std::inner_product(v.begin(), v.end(), v.begin(), 0.0);
  if (quotient > floor_) return Pivot::Regular;
  if (!(quotient >= -floor_)) return Pivot::WrongSign;
  if (nullSpace_.size() < mostNullVectors) {
    removeNullSpace(v.data());
    normalise(v);
    nullSpace_.push_back(std::move(v));
  }
  return Pivot::Null;
}

/// Leaving an unknown out would gather in its piece all that is inconsistent in v.
void CoarseSolver::removeNullSpace(double* v) const {
  for (const std::vector<double>& unit : nullSpace_) removeDirection(unit, v);
}

void CoarseSolver::solve(double* v) {
  work_.resize(places_.size());
  double* const y = work_.data();
  for (std::size_t i = 0; i < places_.size(); ++i) y[places_[i]] = v[i];
  removeNullSpace(y);
  for (std::size_t p = 0; p < panels_.size(); ++p) {
    const std::size_t first = panels_[p].first;
    double* const own = y + groupSize * p;
    loops_.subtractDots(&lower_[at(p, first)], groupSize * p - first, y + first, own);
    const double* const diagonal = &lower_[at(p, groupSize * p)];
    for (std::size_t i = 1; i < groupSize; ++i) {
      for (std::size_t k = 0; k < i; ++k) own[i] -= diagonal[groupSize * k + i] * own[k];
    }
  }
  for (std::size_t i = 0; i < places_.size(); ++i) y[i] *= reciprocals_[i];
  substituteBack(panels_.size(), y);
  removeNullSpace(y);
  for (std::size_t i = 0; i < places_.size(); ++i) v[i] = y[places_[i]];
}

double CoarseSolver::inverseNorm() {
  // Inverse iteration. An eigenvalue that matters here lies orders below the next, and shows at
  // once.
  std::vector<double> v(places_.size());
  for (std::size_t i = 0; i < v.size(); ++i) v[i] = std::cos(static_cast<double>(i * i));
  double length = normalise(v);
  for (int step = 0; step < 2 && length > 0; ++step) {
    solve(v.data());
    length = normalise(v);
  }
  return length;
}

void CoarseSolver::substituteBack(std::size_t panels, double* v) const {
  const std::vector<double>& triangle = upper();
  for (std::size_t p = panels; p-- > 0;) {
    const std::size_t first = panels_[p].first;
    double* const own = v + groupSize * p;
    const double* const diagonal = &triangle[at(p, groupSize * p)];
    for (std::size_t k = groupSize - 1; k-- > 0;) {
      for (std::size_t i = k + 1; i < groupSize; ++i)
        own[k] -= diagonal[groupSize * k + i] * own[i];
    }
    loops_.subtractCombination(&triangle[at(p, first)], groupSize * p - first, own, v + first);
  }
}

}  // namespace Wing::Details

#include "details/linalg/dense/Wing_RollingLdl.hpp"

#include <algorithm>
#include <utility>

#include "details/linalg/kernels/Wing_HostLoops.hpp"

namespace Wing::Details {
namespace {

/// y += factor v, over the length of v.
void addMultiple(DoubleDouble* y, DoubleDouble factor, const RollingLdl::Vector& v) {
  static const auto loop = hostLoops<double>().addMultiple;
  loop(v.size(), factor, v.data(), y);
}

}  // namespace

void RollingLdl::clear() {
  below_.clear();
  pivots_.clear();
  ridges_.clear();
}

RollingLdl::Vector RollingLdl::forward(const Vector& right) const {
  Vector y(right.begin(), right.begin() + static_cast<std::ptrdiff_t>(size()));
  for (std::size_t j = 0; j < size(); ++j) addMultiple(y.data() + j + 1, -y[j], below_[j]);
  return y;
}

void RollingLdl::append(const Vector& column, double ridge) {
  const Vector y = forward(column);
  DoubleDouble unexplained = column[size()];
  for (std::size_t j = 0; j < size(); ++j) {
    const DoubleDouble entry = y[j] / pivots_[j];
    below_[j].push_back(entry);
    unexplained = unexplained - entry * y[j];
  }
  // Without rounding this is never negative.
  if (unexplained.hi < 0) unexplained = -unexplained;
  below_.emplace_back();
  pivots_.push_back(unexplained + DoubleDouble{ridge, 0});
  ridges_.push_back(ridge);
}

void RollingLdl::remove(std::size_t row) {
  // What follows the row is L' D' L'^T + d w w^T, with d and w its pivot and column: a positive
  // update of rank one (method C1 of Gill, Golub, Murray and Saunders), which is stable.
  const auto at = static_cast<std::ptrdiff_t>(row);
  Vector w = std::move(below_[row]);

  DoubleDouble weight = pivots_[row];
  below_.erase(below_.begin() + at);
  pivots_.erase(pivots_.begin() + at);
  ridges_.erase(ridges_.begin() + at);
  for (std::size_t j = 0; j < row; ++j) {
    below_[j].erase(below_[j].begin() + static_cast<std::ptrdiff_t>(row - j - 1));
  }
  Vector old;
  for (std::size_t j = row; j < size(); ++j) {
    const DoubleDouble lead = w.front();
    const DoubleDouble pivot = pivots_[j] + weight * lead * lead;
    const DoubleDouble kept = pivots_[j] / pivot;
    const DoubleDouble gain = weight * lead / pivot;
    weight = weight * kept;
    pivots_[j] = pivot;
    w.erase(w.begin());
    // The column becomes kept old + gain w. Unlike old + gain w', with the new w', this form stays
    // accurate when the pivot grows a lot.
    old = below_[j];
    below_[j].assign(old.size(), DoubleDouble{});
    addMultiple(below_[j].data(), kept, old);
    addMultiple(below_[j].data(), gain, w);
    addMultiple(w.data(), -lead, old);
  }
}

RollingLdl::Solution RollingLdl::solve(const Vector& right) const {
  Vector x = forward(right);
  DoubleDouble explained{};
  for (std::size_t j = 0; j < size(); ++j) {
    const DoubleDouble scaled = x[j] / pivots_[j];
    explained = explained + scaled * x[j];
    x[j] = scaled;
  }
  Vector row;
  for (std::size_t i = size(); i-- > 0;) {
    row.resize(i);
    for (std::size_t j = 0; j < i; ++j) row[j] = below_[j][i - j - 1];
    addMultiple(x.data(), -x[i], row);
  }
  return {rounded(x), explained};
}

double RollingLdl::inverseDiagonal(std::size_t row) const {
  Vector y(size());
  y[row].hi = 1;
  double sum = 0;
  for (std::size_t j = row; j < size(); ++j) {
    sum += y[j].hi * y[j].hi / pivots_[j].hi;
    addMultiple(y.data() + j + 1, -y[j], below_[j]);
  }
  return sum;
}

double RollingLdl::redundancy() const {
  const std::size_t samples = std::min<std::size_t>(size(), 8);
  double sum = 0;
  for (std::size_t k = 0; k < samples; ++k) {
    const std::size_t row = (2 * k + 1) * size() / (2 * samples);
    sum += ridges_[row] * inverseDiagonal(row) / static_cast<double>(samples);
  }
  return sum * static_cast<double>(size());
}

std::size_t RollingLdl::rank() const {
  // A row that repeats an earlier one has a pivot of at most their two ridges.
  std::size_t count = 0;
  double largest = 0;
  for (std::size_t j = 0; j < size(); ++j) {
    largest = std::max(largest, ridges_[j]);
    if (pivots_[j].hi > 4 * largest) ++count;
  }
  return count;
}

}  // namespace Wing::Details

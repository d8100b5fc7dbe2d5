// The latest solves of one kind. Sums over them do not depend on the phase of a cycle.
#ifndef WING_RECENTSOLVES_HPP
#define WING_RECENTSOLVES_HPP

#include <algorithm>
#include <array>

#include "details/control/Wing_Constants.hpp"

namespace Wing::Details {

struct Sample {
  double digits = 0;  ///< from the residual of the start that it counts from, to the target
  double iterations = 0;
  double work = 0;  ///< what Wing has added to that of the solver
  double gain = 0;  ///< the digits that the guess gave
  /// What it would have taken without the guess, at its own rate of convergence.
  double unguidedIterations = 0;
};

class RecentSolves {
 public:
  void add(const Sample& sample) {
    std::copy_backward(samples_.begin(), samples_.end() - 1, samples_.end());
    samples_.front() = sample;
    size_ = std::min(size_ + 1, Constants::solvesCompared);
  }

  int size() const { return size_; }
  bool isFull() const { return size_ == Constants::solvesCompared; }
  /// The newest comes first.
  const Sample* begin() const { return samples_.data(); }
  const Sample* end() const { return samples_.data() + size_; }

  /// Its newest `count` solves.
  RecentSolves latest(int count) const {
    RecentSolves part = *this;
    part.size_ = std::min(size_, count);
    return part;
  }

  /// Zero while it is empty, as is the rate.
  double mean(double Sample::*quantity) const {
    double sum = 0;
    for (const Sample& sample : *this) sum += sample.*quantity;
    return sum / std::max(size_, 1);
  }

  /// Iterations for each digit.
  double rate() const { return size_ > 0 ? mean(&Sample::iterations) / mean(&Sample::digits) : 0; }

 private:
  std::array<Sample, Constants::solvesCompared> samples_{};
  int size_ = 0;
};

}  // namespace Wing::Details

#endif

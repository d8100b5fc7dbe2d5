// "Rolling QR" (Christensen, 2017; Austin, Chalmers and Warburton, 2021).
#ifndef WING_ROLLINGQR_HPP
#define WING_ROLLINGQR_HPP

#include <utility>

#include "details/methods/Wing_Orthonormal.hpp"

namespace Wing::Details {

/// Keeps B = Q R for the last right-hand sides. The window holds Q and X R^-1.
class RollingQr final : public Orthonormal {
 public:
  explicit RollingQr(const MethodSettings& settings) : Orthonormal(settings, Side::RightHandSide) {}

 private:
  bool admit(SlotOperations& vectors, const NewPair& pair) override {
    std::optional<Numbers> column = orthonormaliseSpare(vectors, pair);
    if (!column) return false;
    r_.push_back(std::move(*column));
    if (order_.full()) {
      dropOldest(vectors);
    } else {
      order_.push();
    }
    return true;
  }

  /// Without its first column R is Hessenberg. The rotations that make it triangular again leave
  /// the direction that only the oldest pair needed in the last vector, which is the spare.
  void dropOldest(SlotOperations& vectors) {
    r_.erase(r_.begin());
    std::vector<Givens> rotations;
    for (std::size_t i = 0; i < r_.size(); ++i) {
      const Number top = r_[i][i];
      const double length = std::hypot(std::abs(top), std::abs(r_[i][i + 1]));
      const Number phase = top == 0.0 ? 1.0 : std::conj(top) / std::abs(top);
      const Givens turn{std::abs(top) / length, r_[i][i + 1] / length * phase};
      for (std::size_t j = i; j < r_.size(); ++j) {
        const Number upper = r_[j][i];
        r_[j][i] = turn.cosine * upper + std::conj(turn.sine) * r_[j][i + 1];
        r_[j][i + 1] = turn.cosine * r_[j][i + 1] - turn.sine * upper;
      }
      r_[i].pop_back();
      rotations.push_back(turn);
    }
    for (const Side side : {Side::Solution, Side::RightHandSide}) {
      vectors.rotate(withSpare(side), rotations);
    }
  }

  /// The new images of the old basis are Q S, so those of the solutions themselves are Q (S R).
  void readmit(SlotOperations& vectors, const std::vector<std::size_t>& slots,
               const std::vector<NewPair>& pairs) override {
    const std::vector<Numbers> old = r_;
    Orthonormal::readmit(vectors, slots, pairs);
    if (r_.size() != old.size()) return;
    for (std::size_t j = r_.size(); j-- > 0;) {
      Numbers column(j + 1);
      for (std::size_t k = 0; k <= j; ++k) {
        for (std::size_t i = 0; i <= k; ++i) column[i] += r_[k][i] * old[j][k];
      }
      r_[j] = column;
    }
  }

  void forget() override { r_.clear(); }

  void transferState(const Archive& archive) override {
    archive.field("r", r_);
    archive.require(r_.size() == order_.size(), "r");
    for (std::size_t j = 0; j < r_.size(); ++j) archive.require(r_[j].size() == j + 1, "r");
  }

  std::vector<Numbers> r_;  // the columns of R, each down to its diagonal
};

}  // namespace Wing::Details

#endif

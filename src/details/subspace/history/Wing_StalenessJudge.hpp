// The judge for guesses that no wrapped solver will guard.
#ifndef WING_STALENESSJUDGE_HPP
#define WING_STALENESSJUDGE_HPP

#include "details/subspace/history/Wing_Cycle.hpp"

namespace Wing::Details {

/// Looks for nothing but a changed matrix: one application of it, and two reductions.
template <class MV>
class StalenessJudge final : public Judge<MV> {
 public:
  StalenessJudge(Window<MV>& window, const MV& b, const MV& x, Multiply<MV> multiply)
      : window_(window), b_(b), x_(x), multiply_(std::move(multiply)) {}

  const MV* lookAtStart() override { return nullptr; }

  std::optional<std::vector<Staleness>> check(const Predictor<MV>& predictor,
                                              Watch watch) override {
    if (watch == Watch::Nothing) return std::nullopt;
    std::vector<Products> misfits = predictor.localMisfits();
    window_.kernels().reduce(misfits);
    MV& residual = *window_.slots().work(Work::Residual);
    multiply_.apply(x_, residual);
    residual.update(1, b_, -1);
    std::vector<typename MV::mag_type> norms(window_.columns());
    residual.norm2(Teuchos::arrayViewFromVector(norms));
    std::vector<Staleness> staleness;
    for (std::size_t j = 0; j < norms.size(); ++j) {
      if (!predictor.guessed(j)) continue;
      staleness.push_back({static_cast<double>(norms[j]), predictor.expectation(j, misfits[j]), 0});
    }
    return staleness;
  }

 private:
  Window<MV>& window_;
  const MV& b_;
  const MV& x_;
  Multiply<MV> multiply_;
};

}  // namespace Wing::Details

#endif

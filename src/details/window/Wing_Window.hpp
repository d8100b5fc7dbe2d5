// The stored pairs of one layout, and the method that each column fits them with.
#ifndef WING_WINDOW_HPP
#define WING_WINDOW_HPP

#include <memory>

#include "details/options/Wing_MethodTable.hpp"
#include "details/window/Wing_NullSpace.hpp"

namespace Wing::Details {

/// What a column that stores corrections remembers of its last solves.
struct PreviousSolution {
  /// The last solution, which waits with its b in the spare slot.
  struct Solution {
    double normOfB;
    double residual;  ///< relative to b
    bool isLatest;    ///< no solve has gone by since
  };
  std::optional<Solution> last;
  /// The newest pair is a correction, and no solution.
  bool endsInCorrection = false;
  /// The sum of the corrections since the newest pair, as weights. They took no iteration.
  Numbers carried;
};

/// Whether a vector goes into the spare slot while its products are taken.
enum class Copy { ToSpare, None };

/// All that changes the vectors is collective.
template <class MV>
class Window {
 public:
  using Kernels = ColumnKernels<MV>;
  using Maps = typename Slots<MV>::Maps;

  /// With room for so many pairs. It does not communicate.
  Window(const Options& options, const Maps& maps, std::size_t columns, std::size_t pairs)
      : settings_{options.windowSize(), options.pseudoinverseTolerance, Kernels::epsilon,
                  Kernels::scalarKind()},
        create_(options.method->create),
        holds_(options.method->pairs()),
        slots_(maps, columns, pairs),
        previous_(columns) {
    for (std::size_t j = 0; j < columns; ++j) {
      methods_.push_back(create_(settings_));
      methods_.back()->setCapacity(slots_.capacity());
    }
  }

  /// Takes the pairs of `old`, which has other options, into an empty window.
  void inherit(Window& old) {
    if (holds_ == Pairs::Solutions) old.restoreSolutions();
    inexact_ = needs().exactPairs && (old.inexact_ || !old.needs().exactPairs);
    for (std::size_t j = 0; j < columns() && !old.damaged_; ++j) copyColumn(old, j);
    setLevel(old.nullSpace_.level());
  }

  Slots<MV>& slots() { return slots_; }
  const Kernels& kernels() const { return slots_.kernels(); }
  std::size_t columns() const { return methods_.size(); }
  Method& method(std::size_t j) const { return *methods_[j]; }
  PreviousSolution& previous(std::size_t j) { return previous_[j]; }
  const MethodNeeds& needs() const { return methods_.front()->needs(); }
  Criterion criterion() const {
    return needs().probe == Side::Solution ? Criterion::Energy : Criterion::Residual;
  }
  std::size_t pairs(std::size_t j) const { return methods_[j]->order().size(); }
  /// The pairs that each column may hold at present.
  std::size_t capacity() const { return methods_.front()->order().capacity(); }
  Stored spare(std::size_t j, Side side) const { return {side, methods_[j]->order().spare()}; }

  std::size_t mostPairs() const {
    std::size_t most = 0;
    for (std::size_t j = 0; j < columns(); ++j) most = std::max(most, pairs(j));
    return most;
  }

  /// A refresh met a matrix that was not finite, or threw. The solutions are intact, but nothing is
  /// guessed or stored until a refresh succeeds.
  bool damaged() const { return damaged_; }

  /// The pairs cannot serve before a refresh: they are damaged, or came with b from another method
  /// to one that needs A x.
  bool awaitsRefresh() const { return damaged_ || inexact_; }

  /// Stored corrections have no part in it, and neither has the step of any guess.
  NullSpace<MV>& nullSpace() { return nullSpace_; }

  /// Empty where the matrix determines it. Shifting a correction leaves its image as it is.
  void setLevel(const std::optional<Level<MV>>& level) {
    const auto& old = nullSpace_.level();
    const bool isNew = level && !(old && old->isSameAs(*level, kernels()));
    nullSpace_.setLevel(level);
    if (!isNew || holds_ == Pairs::Solutions || mostPairs() == 0) return;
    for (std::size_t j = 0; j < columns(); ++j) {
      for (const Stored& z : methods_[j]->stored(Side::Solution)) {
        nullSpace_.removeFrom(kernels(), slots_.column(j).at(z));
      }
    }
    if (!damaged_) rebuild();
  }

  void clear() {
    for (const auto& method : methods_) method->clear();
    previous_.assign(columns(), {});
    damaged_ = inexact_ = false;
  }

  /// probe_i^H b and b^H b over this rank's rows. b is copied into the spare slot: N + 2 vectors.
  Products localProducts(std::size_t j, const typename Kernels::Scalar* b) {
    const auto& vectors = slots_.column(j);
    auto left = vectors.at(methods_[j]->probes());
    left.push_back(b);
    return kernels().localDots(left, b, needs().precision,
                               vectors.at(spare(j, Side::RightHandSide)));
  }

  /// NewPair::adjoint where the method asks for it, and then x^H x, over this rank's rows. The b
  /// must be in the spare slot already.
  Products localAdjoint(std::size_t j, const typename Kernels::Scalar* x,
                        Copy wanted = Copy::ToSpare) {
    const auto& vectors = slots_.column(j);
    typename Kernels::Sources left;
    if (const std::optional<Side> side = needs().adjoint) {
      left = vectors.at(methods_[j]->stored(*side));
      if (side == Side::RightHandSide) left.push_back(vectors.at(spare(j, *side)));
    }
    left.push_back(x);
    auto* const copy = vectors.at(spare(j, Side::Solution));
    return kernels().localDots(left, x, left.size() > 1 ? needs().precision : Precision::Working,
                               copy == x || wanted == Copy::None ? nullptr : copy);
  }

  /// b_i = A x_i. The spare slots stay as they are, and the work vectors do not.
  void refresh(const Multiply<MV>& multiply) {
    damaged_ = true;
    for (std::size_t j = 0; j < columns(); ++j) {
      slots_.multiplyInPlace(j, methods_[j]->stored(Side::Solution), multiply);
      methods_[j]->setResiduals(0);
    }
    rebuild();
    inexact_ = false;
  }

  /// Goes on with another fit or capacity, on the same vectors. A window for which some rank has no
  /// memory stays as it is.
  void adopt(MethodFactory create, std::size_t wanted) {
    wanted = std::min(wanted, slots_.reserve(wanted));
    if (create == create_ && wanted >= capacity()) {
      for (const auto& method : methods_) method->setCapacity(wanted);
      return;
    }
    create_ = create;
    for (std::size_t j = 0; j < columns(); ++j) {
      std::unique_ptr<Method> next = create(settings_);
      next->inherit(*methods_[j], wanted);
      if (next->order().size() != pairs(j)) previous_[j].carried.clear();
      methods_[j] = std::move(next);
    }
    inexact_ = inexact_ && needs().exactPairs;
    if (!damaged_) rebuild();
  }

  /// Turns corrections back into the solutions that they led through, for a fit from zero. This
  /// frees the spare slots.
  void restoreSolutions() {
    bool changed = false;
    for (std::size_t j = 0; j < columns(); ++j) {
      const PreviousSolution previous = std::exchange(previous_[j], {});
      if (!previous.last || !previous.endsInCorrection || damaged_) continue;
      auto& vectors = slots_.column(j);
      for (const Side side : {Side::Solution, Side::RightHandSide}) {
        const std::vector<Stored> chain = methods_[j]->withSpare(side);
        for (std::size_t i = chain.size() - 1; i-- > 1;) {
          kernels().combine(vectors.at(chain[i]), {vectors.at(chain[i + 1]), vectors.at(chain[i])},
                            {1.0, -1.0});
        }
      }
      methods_[j]->replaceOldest();
      methods_[j]->setResiduals(previous.last->residual);
      changed = true;
    }
    if (!changed) return;
    inexact_ = needs().exactPairs;
    rebuild();
  }

  /// Whether some combination v of the stored x_i has a v^H A v of the wrong sign. Nothing where
  /// the pairs suggest none. Pairs of an older matrix can suggest one falsely, so A is applied to
  /// v.
  std::optional<bool> provesIndefinite(const Multiply<MV>& multiply) {
    for (std::size_t j = 0; j < columns() && !damaged_; ++j) {
      const std::optional<Curvature> curvature = methods_[j]->oddCurvature();
      if (!curvature) continue;
      const auto v = slots_.workLikeX()->getVectorNonConst(j);
      const auto image = slots_.work(Work::Residual)->getVectorNonConst(j);
      kernels().combine(Kernels::write(*v, 0),
                        slots_.column(j).at(methods_[j]->stored(Side::Solution)),
                        curvature->weights);
      multiply.apply(*v, *image);
      std::vector<Products> energy{kernels().localDots(
          {Kernels::read(*v, 0)}, Kernels::read(*image, 0), Precision::Doubled)};
      kernels().reduce(energy);
      return energy[0][0].real.hi * curvature->usual < 0;
    }
    return std::nullopt;
  }

  /// Loading needs a new window with the options and the first capacity of the saved one.
  void transfer(const Archive& archive) {
    slots_.transferGrowth(archive, static_cast<std::size_t>(settings_.windowSize));
    const Criterion fit = archive.value("criterion", criterion());
    if (holds_ == Pairs::Corrections) create_ = fitFor(fit);
    archive.field("awaitsRefresh", damaged_, inexact_);
    for (std::size_t j = 0; j < columns(); ++j) {
      if (archive.isLoading()) methods_[j] = create_(settings_);
      transferColumn(archive.part(std::to_string(j)), j);
    }
    nullSpace_.transfer(archive.part("nullSpace"), kernels());
  }

  /// After a load: makes from the vectors what the checkpoint lacked.
  void completeLoading() {
    if (std::exchange(isLoadedInPart_, false) && !damaged_) rebuild();
  }

 private:
  void transferColumn(const Archive& archive, std::size_t j) {
    isLoadedInPart_ = !methods_[j]->transfer(archive, slots_.capacity());
    auto& [last, endsInCorrection, carried] = previous_[j];
    archive.field("corrections", endsInCorrection, carried);
    if (PreviousSolution::Solution* const solution = archive.optional("hasLast", last)) {
      archive.field("last", solution->normOfB, solution->residual, solution->isLatest);
    }
    for (const Stored& x :
         last ? methods_[j]->withSpare(Side::Solution) : methods_[j]->stored(Side::Solution)) {
      const std::string slot = std::to_string(x.slot);
      kernels().transfer(archive, "x/" + slot, Rows::OfX, slots_.column(j).at(x));
      kernels().transfer(archive, "b/" + slot, Rows::OfB,
                         slots_.column(j).at({Side::RightHandSide, x.slot}));
    }
  }

  void rebuild() {
    damaged_ = false;
    for (std::size_t j = 0; j < columns(); ++j) {
      const std::size_t before = pairs(j);
      const std::vector<Products> products =
          slots_.column(j).dots(methods_[j]->productsToRebuild(), needs().precision);
      damaged_ = !methods_[j]->rebuild(products) || damaged_;
      if (pairs(j) != before) previous_[j].carried.clear();
    }
  }

  void copyColumn(Window& old, std::size_t j) {
    const auto& from = old.slots_.column(j);
    auto& to = slots_.column(j);
    for (const Stored& x : old.methods_[j]->stored(Side::Solution)) {
      std::vector<Products> sums{localProducts(j, from.at({Side::RightHandSide, x.slot}))};
      sums.push_back(localAdjoint(j, from.at(x)));
      kernels().reduce(sums);
      methods_[j]->store({sums[0], old.methods_[j]->residual(x.slot), sums[1]});
    }
    previous_[j] = {old.previous_[j].last, old.previous_[j].endsInCorrection, {}};
    for (const Side side : {Side::Solution, Side::RightHandSide}) {
      if (previous_[j].last) kernels().copy(to.at(spare(j, side)), from.at(old.spare(j, side)));
    }
  }

  MethodSettings settings_;
  MethodFactory create_;
  Pairs holds_;
  Slots<MV> slots_;
  std::vector<std::unique_ptr<Method>> methods_;
  std::vector<PreviousSolution> previous_;
  NullSpace<MV> nullSpace_;
  bool damaged_ = false;
  bool inexact_ = false;
  bool isLoadedInPart_ = false;
};

}  // namespace Wing::Details

#endif

// The stored pairs of one layout, and the method that each column fits them with.
#ifndef WING_WINDOW_HPP
#define WING_WINDOW_HPP

#include <memory>

#include "details/control/Wing_Measurement.hpp"
#include "details/options/Wing_MethodTable.hpp"
#include "details/window/Wing_NullSpace.hpp"
#include "details/window/Wing_Slots.hpp"

namespace Wing::Details {

/// What a column that stores corrections remembers of its last solves.
struct PreviousSolution {
  /// The last solution, which waits with its b in the spare slot.
  struct Solution {
    double normOfB;
    double residual;  ///< relative to b
    bool isLatest;    ///< no solve has gone by since
    /// The scratch's image holds b - A x, with the matrix of that solve.
    bool hasResidual = false;
  };
  std::optional<Solution> last;
  /// The newest pair is a correction, and no solution.
  bool endsInCorrection = false;
  /// The sum of the corrections since the newest pair, as weights. They took no iteration.
  Numbers carried;
};

/// All that changes the vectors is collective.
template <class MV>
class Window {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  using Maps = typename Slots<MV>::Maps;

  /// With room for so many pairs. It does not communicate.
  Window(const Options& options, const Maps& maps, std::size_t columns, std::size_t pairs)
      : settings_{options.windowSize(), options.pseudoinverseTolerance, Kernels::epsilon,
                  Kernels::scalarKind()},
        create_(options.method->create),
        holds_(options.method->pairs()),
        slots_(maps, columns, pairs),
        scratch_(slots_.maps(), slots_.kernels(), columns),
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
    if (old.nullSpace_.hasLevel()) setLevel(old.nullSpace_.weights());
  }

  Slots<MV>& slots() { return slots_; }
  Scratch<MV>& scratch() { return scratch_; }
  Pairs holds() const { return holds_; }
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
  /// Where the next pair is put together.
  Scalar* spare(std::size_t j, Side side) const {
    return slots_.at(j, {side, methods_[j]->order().spare()});
  }
  /// Oldest first.
  typename Kernels::Sources stored(std::size_t j, Side side) const {
    return slots_.at(j, methods_[j]->stored(side));
  }

  void keepLast(std::size_t j, const MV& x, const MV& b, const PreviousSolution::Solution& last) {
    kernels().copy(spare(j, Side::Solution), Kernels::read(x, j));
    kernels().copy(spare(j, Side::RightHandSide), Kernels::read(b, j));
    previous_[j].last = last;
  }

  /// Goes on with the maps of vectors that fit; see Distribution.
  void follow(const MV& x, const MV& b, bool hasOtherRanks) {
    slots_.follow(x, b, hasOtherRanks);
    scratch_.follow();
  }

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

  /// See NullSpace. Shifting a correction leaves its image as it is.
  void setLevel(const Scalar* weights) {
    if (!nullSpace_.setLevel(kernels(), weights) || holds_ == Pairs::Solutions || mostPairs() == 0)
      return;
    for (std::size_t j = 0; j < columns(); ++j) {
      for (const Stored& z : methods_[j]->stored(Side::Solution)) {
        nullSpace_.removeFrom(kernels(), slots_.at(j, z));
      }
    }
    if (!damaged_) rebuild();
  }

  void clear() {
    for (const auto& method : methods_) method->clear();
    previous_.assign(columns(), {});
    damaged_ = inexact_ = false;
  }

  /// NewPair::products over this rank's rows. y is copied to `copy` unless that is null.
  Products localProducts(std::size_t j, const Scalar* y, Scalar* copy = nullptr) const {
    auto left = slots_.at(j, methods_[j]->probes());
    left.push_back(y);
    return kernels().localDots(left, y, needs().precision, copy);
  }

  /// The same for z: NewPair::adjoint where the method asks for it, and then z^H z.
  Products localAdjoint(std::size_t j, const Scalar* z, const Scalar* y,
                        Scalar* copy = nullptr) const {
    typename Kernels::Sources left;
    if (const std::optional<Side> side = needs().adjoint) {
      left = stored(j, *side);
      if (side == Side::RightHandSide) left.push_back(y);
    }
    left.push_back(z);
    return kernels().localDots(left, z, left.size() > 1 ? needs().precision : Precision::Working,
                               copy);
  }

  /// b_i = A x_i. The spare slots stay as they are, and the scratch does not.
  void refresh(const Operators<MV>& a) {
    damaged_ = true;
    for (std::size_t j = 0; j < columns(); ++j) {
      slots_.multiplyInPlace(a, j, methods_[j]->stored(Side::Solution), scratch_);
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

      for (const Side side : bothSides) {
        const std::vector<Stored> chain = methods_[j]->withSpare(side);
        for (std::size_t i = chain.size() - 1; i-- > 1;) {
          kernels().combine(slots_.at(j, chain[i]), slots_.at(j, {chain[i + 1], chain[i]}),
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

  /// Whether some combination v of the stored x_i has a v^H A v of the wrong sign. Pairs of an
  /// older matrix can suggest one falsely, so A is applied to v, in the scratch.
  Definiteness checkDefiniteness(const Apply<MV>& a) {
    for (std::size_t j = 0; j < columns() && !damaged_; ++j) {
      const std::optional<Curvature> curvature = methods_[j]->oddCurvature();
      if (!curvature) continue;
      kernels().combine(scratch_.v(j), stored(j, Side::Solution), curvature->weights);
      const Scalar* const image = scratch_.apply(a, j);
      const double energy = kernels().dots({scratch_.v(j)}, image, Precision::Doubled)[0].real.hi;
      return energy * curvature->usual < 0 ? Definiteness::Indefinite : Definiteness::FalseAlarm;
    }
    return Definiteness::NoSign;
  }

  /// Loading needs a new window with the options and the first capacity of the saved one.
  void serialize(const Archive& archive) {
    slots_.serializeGrowth(archive, static_cast<std::size_t>(settings_.windowSize));
    const Criterion fit = archive.value("criterion", criterion());
    if (holds_ == Pairs::Corrections) create_ = fitFor(fit);
    archive.field("awaitsRefresh", damaged_, inexact_);
    for (std::size_t j = 0; j < columns(); ++j) {
      if (archive.isLoading()) methods_[j] = create_(settings_);
      serializeColumn(archive.part(std::to_string(j)), j);
    }
    nullSpace_.serialize(archive.part("nullSpace"), kernels());
  }

  /// After a load: makes the small matrices of the fit from the vectors, with the bits that they
  /// had.
  void completeLoading() {
    if (!damaged_) rebuild();
  }

 private:
  void serializeColumn(const Archive& archive, std::size_t j) {
    methods_[j]->serialize(archive, slots_.capacity());
    auto& [last, endsInCorrection, carried] = previous_[j];
    archive.field("corrections", endsInCorrection, carried);
    if (PreviousSolution::Solution* const solution = archive.optional("hasLast", last)) {
      archive.field("last", solution->normOfB, solution->residual, solution->isLatest);
    }
    for (const Stored& x :
         last ? methods_[j]->withSpare(Side::Solution) : methods_[j]->stored(Side::Solution)) {
      const std::string slot = std::to_string(x.slot);
      kernels().serialize(archive, "x/" + slot, Side::Solution, slots_.at(j, x));
      kernels().serialize(archive, "b/" + slot, Side::RightHandSide,
                          slots_.at(j, {Side::RightHandSide, x.slot}));
    }
  }

  void rebuild() {
    damaged_ = false;
    for (std::size_t j = 0; j < columns(); ++j) {
      const std::size_t before = pairs(j);
      std::vector<Products> products;
      for (const DotRequest& dot : methods_[j]->productsToRebuild()) {
        products.push_back(kernels().localDots(slots_.at(j, dot.left), slots_.at(j, dot.right),
                                               needs().precision));
      }
      kernels().reduce(products);
      damaged_ = !methods_[j]->rebuild(products) || damaged_;
      if (pairs(j) != before) previous_[j].carried.clear();
    }
  }

  void copyColumn(Window& old, std::size_t j) {
    for (const Stored& x : old.methods_[j]->stored(Side::Solution)) {
      const Scalar* const y = old.slots_.at(j, {Side::RightHandSide, x.slot});
      std::vector<Products> sums{localProducts(j, y, spare(j, Side::RightHandSide)),
                                 localAdjoint(j, old.slots_.at(j, x), y, spare(j, Side::Solution))};
      kernels().reduce(sums);
      methods_[j]->store({sums[0], old.methods_[j]->residual(x.slot), sums[1]});
    }
    previous_[j] = {old.previous_[j].last, old.previous_[j].endsInCorrection, {}};
    if (previous_[j].last) previous_[j].last->hasResidual = false;
    for (const Side side : bothSides) {
      if (previous_[j].last) kernels().copy(spare(j, side), old.spare(j, side));
    }
  }

  MethodSettings settings_;
  MethodFactory create_;
  Pairs holds_;
  Slots<MV> slots_;
  Scratch<MV> scratch_;
  std::vector<std::unique_ptr<Method>> methods_;
  std::vector<PreviousSolution> previous_;
  NullSpace<MV> nullSpace_;
  bool damaged_ = false;
  bool inexact_ = false;
};

}  // namespace Wing::Details

#endif

// The arithmetic of one system: a guess from the window, and a new pair for it.
#ifndef WING_PREDICTOR_HPP
#define WING_PREDICTOR_HPP

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "details/control/Wing_Constants.hpp"
#include "details/control/Wing_Drift.hpp"
#include "details/window/Wing_Window.hpp"

namespace Wing::Details {

/// How the solve of one column went.
struct ColumnResult {
  enum class Kind {
    Unsolved,  ///< or of a residual that is not known
    FromCallersX,
    FromGuess,
    Idle  ///< the guess needed no iteration, so the solution lies in the span of the window
  };

  Kind kind;
  /// ||b - A x|| at the start and at the end. Not set for an unsolved column.
  double start = 0;
  double residual = 0;
  /// The factor by which the small rows were left less accurate than that; see RowBalance. A fit
  /// that took the pair for better would amplify their error.
  double smallRowRatio = 1;
};

/// Of one column of x.
struct EndNorms {
  double residual;  ///< ||b - A x||
  double step;      ///< the distance from the caller's x
};

/// The guess is base + Z c, where Y c fits the residual of the base. The new pair is z = x - base,
/// with y = A z or that residual. From a base of zero these are the paper's solutions and
/// right-hand sides. From the caller's x a guess adds only what the solver has added before, so
/// what the solver leaves alone stays: the level of a singular system, and wall values.
///
/// Call project(), form() and store(); the first two again after a refresh. All are collective.
/// They work in the spare slots, where a window of corrections keeps the last solution and its b
/// from one store to the next projection.
template <class MV>
class Predictor {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;

  explicit Predictor(Window<MV>& window) : window_(window), columns_(window.columns()) {}

  /// From zero, for a b that need not last: it is copied. N + 2 vectors and one reduction.
  void project(const MV& b) {
    std::vector<Products> sums(columns_.size());
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      sums[j] =
          window_.localProducts(j, Kernels::read(b, j), window_.spare(j, Side::RightHandSide));
    }
    kernels().reduce(sums);
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      columns_[j] = {Base::Zero, false, sums[j], rootOf(sums[j].back())};
    }
  }

  /// For a wrapped solve. b and the residual r0 of x must last until the store, and so long x stays
  /// in callersX().
  void project(const Apply<MV>& a, const MV& b, const MV& x, const MV& r0) {
    const bool choosesBases = b_ == nullptr && window_.holds() == Pairs::Corrections;
    b_ = &b;
    r0_ = window_.holds() == Pairs::Corrections ? &r0 : nullptr;
    std::vector<Products> sums(2 * columns_.size());
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const Scalar* const column = Kernels::read(b, j);
      const Scalar* const r = r0_ != nullptr ? Kernels::read(r0, j) : column;
      sums[2 * j] = window_.localProducts(j, r);
      if (r0_ != nullptr)
        sums[2 * j + 1] = kernels().localDots({r, column}, column, Precision::Doubled);
    }
    kernels().reduce(sums);
    std::vector<double> images;  // of x
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const Products& products = columns_[j].products = sums[2 * j];
      const Products& ofB = r0_ != nullptr ? sums[2 * j + 1] : products;
      columns_[j].normOfB = rootOf(ofB.back());
      if (r0_ != nullptr) columns_[j].normOfResidual = rootOf(products.back());
      const DoubleDouble cross = ofB.front().real;
      images.push_back(
          std::sqrt(std::abs(((ofB.back().real - cross) + (products.back().real - cross)).hi)));
    }
    if (choosesBases) chooseBases(x, images);
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      kernels().copy(window_.spare(j, Side::RightHandSide), Kernels::read(x, j));
    }
    if (usesLastSolution()) projectFromLastSolution(a);
  }

  const Scalar* callersX(std::size_t j) const { return window_.spare(j, Side::RightHandSide); }

  /// Writes the guess into x. A column stays as it is where it has none, or where its fit promises
  /// fewer digits than `leastGain`. N + 2 vectors.
  void form(MV& x, std::optional<double> leastGain = std::nullopt) {
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      Column& column = columns_[j];
      if (window_.pairs(j) == 0 || window_.damaged() ||
          !isFinite(column.normOfB + column.normOfFitted())) {
        continue;
      }
      Fit fit = window_.method(j).fit(column.products);
      if (!isFinite(fit.weights)) continue;
      if (column.base == Base::LastSolution) {
        fit.energy.reset();  // it would not compare with the caller's x
      } else if (fit.misfit && leastGain > digitsBetween(column.normOfFitted(), *fit.misfit)) {
        fit.weights.clear();
      }
      column.fit = std::move(fit);
      if (guessed(j)) writeGuess(j, Kernels::write(x, j));
    }
  }

  /// Once any column has a guess, all get the caller's x back: a solver moves the others too.
  void restore(MV& x) {
    formed_.clear();
    for (std::size_t j = 0; j < columns_.size() && guessedAny(); ++j) {
      kernels().copy(Kernels::write(x, j), callersX(j));
    }
  }

  /// The same, and forgets the guesses.
  void withdraw(MV& x) {
    restore(x);
    for (Column& column : columns_) column.fit = {};
  }

  const Fit& fit(std::size_t j) const { return columns_[j].fit; }
  double normOfB(std::size_t j) const { return columns_[j].normOfB; }
  /// Of the caller's x, where the projection has met it.
  std::optional<double> normOfResidual(std::size_t j) const { return columns_[j].normOfResidual; }
  bool guessed(std::size_t j) const { return !fit(j).weights.empty(); }
  /// Its fit promised less than was asked for.
  bool hasDeclined(std::size_t j) const { return !guessed(j) && fit(j).rank > 0; }
  bool guessedAny() const {
    return anyColumn([](const Column& column) { return !column.fit.weights.empty(); });
  }
  /// In some column the caller's x is zero, or of no use.
  bool startsAfresh() const {
    return anyColumn([](const Column& c) { return !c.hasImage || c.base == Base::LastSolution; });
  }
  /// In every column that has a guess.
  bool minimisesEnergy() const {
    return !anyColumn([](const Column& c) { return !c.fit.weights.empty() && !c.fit.energy; });
  }

  /// The square of the misfit over this rank's rows, where the method does not know it by itself.
  /// That costs N + 3 vectors, and overwrites the scratch's image.
  Product localMisfit(std::size_t j) const {
    if (!guessed(j) || fit(j).misfit) return {};
    auto terms = window_.stored(j, Side::RightHandSide);
    Numbers weights = fit(j).weights;
    terms.push_back(fitted(j));
    weights.emplace_back(-1);
    Scalar* const misfit = window_.scratch().image(j);
    kernels().combine(misfit, terms, weights);
    return kernels().localSquare(misfit);
  }

  /// What the fit says about the true residual of its guess. `square` is the sum of localMisfit().
  Expectation expectation(std::size_t j, const Product& square) const {
    const double scale = std::min(normOfB(j), mostCancellation * columns_[j].normOfFitted());
    return {fit(j).misfit.value_or(rootOf(square)),
            window_.method(j).uncertainty(fit(j).weights) + std::sqrt(Kernels::epsilon) * scale,
            /*isExact=*/fit(j).energy.has_value()};
  }

  /// Forms the exact pairs ahead of the store, where they show the residual r0 - A z for nothing.
  /// If those are within the `limits`, it returns where x ends; x and the scratch must then stay as
  /// they are until the store.
  std::vector<EndNorms> endsWithin(const Apply<MV>& a, const MV& x,
                                   const std::vector<double>& limits) {
    for (std::size_t j = 0; j < limits.size(); ++j) {
      if (columns_[j].base != Base::CallersX || !window_.previous(j).carried.empty()) return {};
    }
    std::vector<double> residuals;
    std::vector<NewPair> pairs = exactPairs(a, x, &residuals);
    std::vector<EndNorms> ends;
    for (std::size_t j = 0; j < limits.size(); ++j) {
      const EndNorms end{residuals[j], rootOf(pairs[j].adjoint.back())};
      if (!isFinite(end.residual + end.step) || end.residual > limits[j]) return {};
      ends.push_back(end);
    }
    formed_ = std::move(pairs);
    return ends;
  }

  /// Says for each column whether its pair was kept. With an empty `a`, no pair is exact.
  std::vector<bool> store(const Apply<MV>& a, const MV& x,
                          const std::vector<ColumnResult>& results) {
    using Kind = ColumnResult::Kind;
    const MethodNeeds& needs = window_.needs();
    std::vector<bool> kept(results.size());
    bool isExact = needs.exactPairs || usesLastSolution();
    for (std::size_t j = 0; j < kept.size(); ++j) {
      kept[j] = (results[j].kind != Kind::Idle || needs.idleSolves) && !window_.damaged() &&
                isFinitePositive(normOfB(j)) && results[j].residual < columns_[j].normOfFitted();
      const bool carries = !window_.previous(j).carried.empty();
      isExact = isExact || (kept[j] && (results[j].kind == Kind::Unsolved || carries));
    }
    isExact = isExact && a;
    if (std::find(kept.begin(), kept.end(), true) != kept.end()) {
      std::vector<NewPair> pairs =
          isExact ? placeExactPairs(a, x, kept) : placeWithResidual(x, kept, results);
      for (std::size_t j = 0; j < kept.size(); ++j) {
        kept[j] = kept[j] && admit(j, std::move(pairs[j]), results[j], isExact && needs.exactPairs);
      }
    }
    for (std::size_t j = 0; j < kept.size() && r0_ != nullptr; ++j) keepSolution(x, j, results[j]);
    return kept;
  }

 private:
  /// What a guess adds its correction to.
  enum class Base {
    Zero,
    CallersX,
    LastSolution  ///< in place of a start that would make the correction unpredictable
  };

  struct Column {
    double normOfFitted() const { return rootOf(products.back()); }

    Base base = Base::Zero;
    bool hasImage = false;  ///< the matrix does not map the base to zero
    Products products{};    ///< of the residual of the base; see NewPair
    double normOfB = 0;
    std::optional<double> normOfResidual{};
    Fit fit{};
  };

  /// A penalty puts huge entries into b, whose rounding the corrections never meet. So b counts as
  /// no more than this times their residual.
  static constexpr double mostCancellation = 1e4;

  const Kernels& kernels() const { return window_.kernels(); }

  template <class Test>
  bool anyColumn(const Test& test) const {
    return std::any_of(columns_.begin(), columns_.end(), test);
  }

  bool usesLastSolution() const {
    return anyColumn([](const Column& column) { return column.base == Base::LastSolution; });
  }

  const Scalar* baseOf(std::size_t j) const {
    return columns_[j].base == Base::LastSolution ? window_.spare(j, Side::Solution) : callersX(j);
  }

  void writeGuess(std::size_t j, Scalar* x) const {
    auto terms = window_.stored(j, Side::Solution);
    Numbers weights = fit(j).weights;
    if (columns_[j].base != Base::Zero) {  // last, so that the small terms are summed first
      terms.push_back(baseOf(j));
      weights.emplace_back(1);
    }
    kernels().combine(x, terms, weights);
  }

  /// The residual of the base. That of the last solution lasts until the scratch is used.
  const Scalar* fitted(std::size_t j) const {
    if (columns_[j].base == Base::LastSolution) return window_.scratch().image(j);
    if (b_ == nullptr) return window_.spare(j, Side::RightHandSide);
    return Kernels::read(r0_ != nullptr ? *r0_ : *b_, j);
  }

  /// The caller's x serves if it is clearly better than zero, or solves the last system, as the
  /// last solution does after any shift along the null space. Else it is useless if it is far
  /// larger or far rougher than a solution. Finding that out costs 2 vectors and a reduction.
  void chooseBases(const MV& x, const std::vector<double>& images) {
    using namespace Constants;
    std::vector<double> lastB(columns_.size());
    std::vector<Products> squares(columns_.size());
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      Column& column = columns_[j];
      column.base = Base::CallersX;
      column.hasImage = !(images[j] <= std::sqrt(Kernels::epsilon) * column.normOfB);
      const auto last = std::exchange(window_.previous(j).last, std::nullopt);
      if (!column.hasImage || !last || !last->isLatest) continue;
      lastB[j] = last->normOfB;
      if (digitsBetween(column.normOfB, column.normOfFitted()) < usefulDigits &&
          !(std::abs(images[j] - lastB[j]) < likenessOfLastSolution * lastB[j])) {
        squares[j] = {kernels().localSquare(Kernels::read(x, j)),
                      kernels().localSquare(window_.spare(j, Side::Solution))};
      }
    }
    kernels().reduce(squares);
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      if (squares[j].empty()) continue;
      const bool isLarge = images[j] > sizeOfUselessStart * std::fmax(normOfB(j), lastB[j]);
      const bool isRough = ratio(images[j], rootOf(squares[j][0])) >
                           roughnessOfUselessStart * ratio(lastB[j], rootOf(squares[j][1]));
      if (isLarge || isRough) columns_[j].base = Base::LastSolution;
    }
  }

  /// One application and one reduction.
  void projectFromLastSolution(const Apply<MV>& a) {
    Scratch<MV>& scratch = window_.scratch();
    std::vector<Products> sums(columns_.size());
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      if (columns_[j].base != Base::LastSolution) continue;
      kernels().copy(scratch.v(j), baseOf(j));
      Scalar* const r = scratch.apply(a, j);
      kernels().combine(r, {Kernels::read(*b_, j), r}, {1.0, -1.0});
      sums[j] = window_.localProducts(j, r);
    }
    kernels().reduce(sums);
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      if (!sums[j].empty()) columns_[j].products = sums[j];
    }
  }

  /// z = x - base, and the corrections that were carried along.
  void writeCorrection(Scalar* z, const MV& x, std::size_t j) const {
    typename Kernels::Sources terms{Kernels::read(x, j), baseOf(j)};
    Numbers weights{1.0, -1.0};
    if (const Numbers& carried = window_.previous(j).carried; !carried.empty()) {
      const auto stored = window_.stored(j, Side::Solution);
      terms.insert(terms.end(), stored.begin(), stored.end());
      weights.insert(weights.end(), carried.begin(), carried.end());
    }
    kernels().combine(z, terms, weights);
    window_.nullSpace().removeFrom(kernels(), z);
  }

  const MV* corrections(const MV& x) const { return r0_ != nullptr ? &window_.scratch().v() : &x; }

  /// Leaves z in corrections() and A z in the scratch's image, and gives ||r0 - A z|| on request.
  /// One application and one reduction.
  std::vector<NewPair> exactPairs(const Apply<MV>& a, const MV& x,
                                  std::vector<double>* residuals = nullptr) const {
    Scratch<MV>& scratch = window_.scratch();
    for (std::size_t j = 0; j < columns_.size() && r0_ != nullptr; ++j) {
      writeCorrection(scratch.v(j), x, j);
    }
    a(*corrections(x), scratch.image());
    std::vector<Products> sums;
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const Scalar* const y = scratch.image(j);
      sums.push_back(window_.localProducts(j, y));
      sums.push_back(window_.localAdjoint(j, Kernels::read(*corrections(x), j), y));
      sums.push_back({asProduct(residuals ? kernels().localSquaredDistance(fitted(j), y) : 0)});
    }
    kernels().reduce(sums);
    std::vector<NewPair> pairs;
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      pairs.push_back({sums[3 * j], 0, sums[3 * j + 1]});
      if (residuals != nullptr) residuals->push_back(rootOf(sums[3 * j + 2][0]));
    }
    return pairs;
  }

  /// Puts z and A z into the spare slots.
  std::vector<NewPair> placeExactPairs(const Apply<MV>& a, const MV& x,
                                       const std::vector<bool>& kept) {
    if (formed_.empty()) formed_ = exactPairs(a, x);
    for (std::size_t j = 0; j < kept.size(); ++j) {
      if (!kept[j]) continue;
      kernels().copy(window_.spare(j, Side::Solution), Kernels::read(*corrections(x), j));
      kernels().copy(window_.spare(j, Side::RightHandSide), window_.scratch().image(j));
    }
    return formed_;
  }

  /// Puts z and the residual of the base, whose products are known, into the spare slots.
  std::vector<NewPair> placeWithResidual(const MV& x, const std::vector<bool>& kept,
                                         const std::vector<ColumnResult>& results) const {
    using Kind = ColumnResult::Kind;
    std::vector<Products> adjoints(kept.size());
    for (std::size_t j = 0; j < kept.size(); ++j) {
      if (!kept[j]) continue;
      Scalar* const z = window_.spare(j, Side::Solution);
      Scalar* const y = window_.spare(j, Side::RightHandSide);
      if (r0_ != nullptr) writeCorrection(z, x, j);
      if (b_ != nullptr) kernels().copy(y, fitted(j));
      const Scalar* const source = r0_ != nullptr ? z : Kernels::read(x, j);
      // A solve that converged from a guess has left a finite z, which is not zero.
      const bool isSound = results[j].kind == Kind::FromGuess || results[j].kind == Kind::Idle;
      if (!isSound || window_.needs().adjoint) {
        adjoints[j] = window_.localAdjoint(j, source, y, r0_ != nullptr ? nullptr : z);
      } else if (r0_ == nullptr) {
        kernels().copy(z, source);
      }
    }
    kernels().reduce(adjoints);
    std::vector<NewPair> pairs;
    pairs.reserve(kept.size());
    for (std::size_t j = 0; j < kept.size(); ++j) {
      pairs.push_back({columns_[j].products, 0, adjoints[j]});
    }
    return pairs;
  }

  /// Least squares takes the error of the solve for its ridge, also where y is exact. A method that
  /// asks for exact pairs sees only that of the small rows.
  bool admit(std::size_t j, NewPair pair, const ColumnResult& result, bool countsAsExact) const {
    if (!isFinitePositive(pair.norm()) ||
        !(pair.adjoint.empty() || isFinitePositive(pair.adjoint.back().real.hi))) {
      return false;
    }
    const double share = result.smallRowRatio - (countsAsExact ? 1 : 0);
    pair.residual = std::min(share * result.residual / pair.norm(), 1.0);
    if (result.kind == ColumnResult::Kind::FromGuess) {
      pair.reduction = ratio(result.residual, result.start);
    }
    window_.previous(j).endsInCorrection = pair.isNoisy = columns_[j].hasImage;
    return window_.method(j).store(pair);
  }

  /// An idle correction is not stored, but joins the next one. The stored ones then lead from each
  /// solution that took iterations to the next, and stand out further from their errors.
  void keepSolution(const MV& x, std::size_t j, const ColumnResult& result) const {
    PreviousSolution& previous = window_.previous(j);
    if (result.kind == ColumnResult::Kind::Idle && columns_[j].hasImage) {
      const Numbers& weights = fit(j).weights;
      previous.carried.resize(weights.size());
      for (std::size_t i = 0; i < weights.size(); ++i) previous.carried[i] += weights[i];
    } else {
      previous.carried.clear();
    }
    if (result.kind == ColumnResult::Kind::Unsolved || !isFinitePositive(normOfB(j))) return;
    const double relative = ratio(result.residual, normOfB(j));
    if (!isFinite(relative)) return;
    window_.keepLast(j, x, *b_, {normOfB(j), relative, /*isLatest=*/true});
  }

  Window<MV>& window_;
  std::vector<Column> columns_;
  const MV* b_ = nullptr;   // null where it was copied
  const MV* r0_ = nullptr;  // null for a base of zero
  std::vector<NewPair> formed_;
};

}  // namespace Wing::Details

#endif

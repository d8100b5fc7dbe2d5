// The definitions of InitialGuess.
#ifndef WING_INITIALGUESS_DEF_HPP
#define WING_INITIALGUESS_DEF_HPP

#include "details/history/Wing_History.hpp"
#include "details/history/Wing_Predictor.hpp"
#include "guess/Wing_InitialGuess.hpp"

namespace Wing {
namespace Details {

/// What a history needs to know of a communicator.
struct Ranks {
  /// Collective, the first time.
  explicit Ranks(const Teuchos::Comm<int>& comm)
      : overrides(agreedOverrides(comm)), checksum(checksumOfProcesses(comm)) {}

  const Overrides& overrides;
  long long checksum;
};

/// In place of a checksum, before the first system.
inline constexpr long long noProcesses = -1;

/// One of a caller's own, from its projection to its store.
template <class MV>
struct OpenSystem {
  Claim claim;
  Plan plan;
  std::optional<Predictor<MV>> predictor{};  ///< none without a window
};

/// `matrix` may be null.
template <class MV>
Operators<MV> operatorsOf(const OperatorOf<MV>* matrix) {
  if (matrix == nullptr) return {};
  return {[matrix](const MV& x, MV& y) { matrix->apply(x, y); }, matrix};
}

/// Of guesses that no wrapped solver will measure: one application and one reduction.
template <class MV>
std::vector<Staleness> stalenessOf(const Predictor<MV>& predictor, const Apply<MV>& a, const MV& b,
                                   const MV& x, Scratch<MV>& scratch) {
  const ColumnKernels<MV>& kernels = scratch.kernels();
  std::vector<Products> squares(b.getNumVectors());
  for (std::size_t j = 0; j < squares.size(); ++j) squares[j] = {predictor.localMisfit(j)};
  a(x, scratch.image());
  for (std::size_t j = 0; j < squares.size(); ++j) {
    squares[j].push_back(
        asProduct(kernels.localSquaredDistance(kernels.read(b, j), scratch.image(j))));
  }
  kernels.reduce(squares);
  std::vector<Staleness> staleness;
  for (std::size_t j = 0; j < squares.size(); ++j) {
    const double norm = rootOf(squares[j][1]);
    if (predictor.guessed(j))
      staleness.push_back({norm, predictor.expectation(j, squares[j][0]), norm});
  }
  return staleness;
}

inline void checkResidual(std::optional<double> residual) {
  if (residual && (!isFinite(*residual) || *residual < 0)) {
    throw std::invalid_argument("Wing: the residual of a pair is " + std::to_string(*residual) +
                                ", but must be finite and not negative.");
  }
}

}  // namespace Details

template <class MV>
InitialGuess<MV>::InitialGuess(const Details::Options& options) {
  history_ =
      (histories_[Details::noProcesses] = std::make_unique<Details::History<MV>>(options)).get();
}

template <class MV>
InitialGuess<MV>::~InitialGuess() = default;

template <class MV>
void InitialGuess<MV>::form(const MV& b, MV& x) {
  const Teuchos::TimeMonitor monitor(history_->timer(Details::Phase::Form));
  bind(x, b);
  history_->record(operator_.get(), b);
  Details::Window<MV>* const window = history_->window();
  if (window != nullptr && window->damaged() && operator_.is_null()) window->clear();
  auto system = open();
  if (window != nullptr) {
    const auto a = Details::operatorsOf<MV>(operator_.get());
    const Details::Plan& plan = system->plan;
    Details::Predictor<MV>& predictor = *system->predictor;
    const bool isFresh = history_->refreshIfOrdered(plan, a);
    predictor.project(b);
    predictor.form(x);
    Details::MatrixFindings found;
    if (a.apply && !isFresh && predictor.guessedAny() && history_->detectsChange()) {
      const Details::DriftVerdict verdict = judgeDrift(
          plan.drift, stalenessOf(predictor, a.apply, b, x, window->scratch()), plan.refreshPrices);
      found.drift = verdict.drift;
      if (verdict.isRefreshDue) {
        history_->refresh(a);
        predictor.project(b);
        predictor.form(x);
      }
    }
    history_->setState(Details::update(history_->state(), found));
  }
  formed_ = std::move(system);
}

template <class MV>
void InitialGuess<MV>::update(const MV& x, std::optional<double> residual) {
  const Teuchos::TimeMonitor monitor(history_->timer(Details::Phase::Store));
  if (!formed_ || !history_->honours(formed_->claim)) {
    throw std::logic_error(
        "Wing: update(x) needs a form(b, x) before it, once for each update. "
        "add(x, b) stores a pair without one.");
  }
  Details::checkResidual(residual);
  Details::Window<MV>* const window = history_->window();
  if (window != nullptr && !window->slots().hasSeen(Details::Side::Solution, x) &&
      window->kernels().holdsOnAnyRank(!window->slots().fits(Details::Side::Solution, x))) {
    throw std::invalid_argument("Wing: the x of update() (" + Details::shapeText(x) +
                                ") does not fit the last form(): its map or its number of "
                                "columns differs.");
  }
  store(*std::exchange(formed_, nullptr), x, residual);
}

template <class MV>
void InitialGuess<MV>::add(const MV& x, const MV& b, std::optional<double> residual) {
  const Teuchos::TimeMonitor monitor(history_->timer(Details::Phase::Store));
  Details::checkResidual(residual);
  bind(x, b);
  const auto system = open();
  if (system->predictor) system->predictor->project(b);
  store(*system, x, residual);
}

template <class MV>
void InitialGuess<MV>::reset() {
  for (const auto& entry : histories_) entry.second->reset();
}

template <class MV>
void InitialGuess<MV>::save(const std::string& path) const {
  history_->save(path);
}

template <class MV>
void InitialGuess<MV>::load(const std::string& path) {
  history_->load(path);
}

template <class MV>
int InitialGuess<MV>::getNumPairs(std::size_t column) const {
  return history_->pairs(column);
}

template <class MV>
std::string InitialGuess<MV>::description() const {
  return "Wing::InitialGuess{" + toString(history_->options()) +
         ", Pairs: " + std::to_string(getNumPairs()) + "}";
}

template <class MV>
void InitialGuess<MV>::bind(const MV& x, const MV& b) {
  Details::GuessAccess<MV>::historyOn(Details::Ranks(*b.getMap()->getComm()), *this);
  const std::size_t workVectors = operator_.is_null() ? 0 : 2;
  if (!history_->bind(x, b, workVectors)) throw Details::misfitError(x, b);
}

template <class MV>
std::unique_ptr<Details::OpenSystem<MV>> InitialGuess<MV>::open() {
  using Details::MatrixAccess;
  // A solver that is worth a guess of its own is mostly preconditioned.
  const Details::CostModel costs{std::nullopt, Details::Preconditioning::General};
  const Details::Plan plan =
      decideUnseen(history_->state(), history_->settings(costs),
                   operator_.is_null() ? MatrixAccess::None : MatrixAccess::Operator);
  auto system = std::make_unique<Details::OpenSystem<MV>>(
      Details::OpenSystem<MV>{history_->claim(Details::Holder::Caller), plan});
  if (Details::Window<MV>* const window = history_->window()) {
    window->restoreSolutions();
    history_->adopt(plan, Details::operatorsOf<MV>(operator_.get()));
    system->predictor.emplace(*window);
  }
  return system;
}

/// The caller may have handed over another matrix since the projection.
template <class MV>
void InitialGuess<MV>::store(Details::OpenSystem<MV>& system, const MV& x,
                             std::optional<double> residual) {
  using Kind = Details::ColumnResult::Kind;
  if (!system.predictor) return;
  const auto a = Details::operatorsOf<MV>(operator_.get());
  // A fit in working precision, on a matrix that is taken to be constant, gains nothing from A x.
  const bool needsImage =
      !residual && (history_->detectsChange() ||
                    history_->window()->needs().precision == Details::Precision::Doubled);
  std::vector<Details::ColumnResult> results(x.getNumVectors());
  for (std::size_t j = 0; j < results.size(); ++j) {
    results[j] = {needsImage ? Kind::Unsolved : Kind::FromCallersX, 0,
                  residual.value_or(0) * system.predictor->normOfB(j)};
  }
  system.predictor->store(a.apply, x, results);
  const Details::MatrixFindings found{std::nullopt, history_->checkDefiniteness(system.plan, a)};
  history_->setState(Details::update(history_->state(), found));
}

namespace Details {

template <class MV>
History<MV>& GuessAccess<MV>::historyOn(const Ranks& ranks, InitialGuess<MV>& guess) {
  History<MV>& last = *guess.history_;
  if (last.isInSolve()) return last;
  std::unique_ptr<History<MV>>& own = guess.histories_[ranks.checksum];
  if (auto first = guess.histories_.extract(noProcesses)) own = std::move(first.mapped());
  if (!own) own = std::make_unique<History<MV>>(last.requested());
  if (own.get() != &last) own->configure(last.requested());
  guess.history_ = own.get();
  for (const auto& entry : guess.histories_) {
    if (entry.second != own) entry.second->freeIfMapIsGone();
  }
  own->follow(ranks.overrides);
  return *own;
}

template <class MV>
typename GuessAccess<MV>::Pointer GuessAccess<MV>::create(const Options& options) {
  if (options.history.empty()) return Teuchos::rcp(new InitialGuess<MV>(options));
  std::any& place = namedHistory(options.historyName());
  if (!place.has_value()) place = Teuchos::rcp(new InitialGuess<MV>(options));
  const std::string start = "Wing: the history \"" + options.historyName() + "\" exists ";
  const std::string remedy = " Use another name, or call Wing::releaseHistory first.";
  if (place.type() != typeid(Pointer)) {
    throw std::invalid_argument(start + "for another type of vector." + remedy);
  }
  Pointer shared = std::any_cast<Pointer>(place);
  const std::string has = toString(shared->history_->requested());
  if (has != toString(options)) {
    throw std::invalid_argument(start + "with the options {" + has + "}, but is asked for with {" +
                                toString(options) + "}." + remedy);
  }
  return shared;
}

template <class MV>
typename GuessAccess<MV>::Pointer GuessAccess<MV>::choose(const Pointer& present,
                                                          const Options& options) {
  const Options& old = present->history_->requested();
  const bool staysPrivate = options.history.empty() && old.history.empty();
  return staysPrivate || toString(options) == toString(old) ? present : create(options);
}

template <class MV>
const Options& GuessAccess<MV>::options(const InitialGuess<MV>& guess) {
  return guess.history_->requested();
}

template <class MV>
void GuessAccess<MV>::checkAllows(const InitialGuess<MV>& guess, const Options& options) {
  guess.history_->checkAllows(options);
}

template <class MV>
void GuessAccess<MV>::configure(InitialGuess<MV>& guess, const Options& options) {
  guess.history_->configure(options);
}

}  // namespace Details
}  // namespace Wing

#endif

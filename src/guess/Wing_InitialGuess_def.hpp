// The definitions of InitialGuess.
#ifndef WING_INITIALGUESS_DEF_HPP
#define WING_INITIALGUESS_DEF_HPP

#include "details/history/Wing_Prediction.hpp"
#include "guess/Wing_InitialGuess.hpp"

namespace Wing {

template <class MV>
InitialGuess<MV>::InitialGuess(const Details::Options& options)
    : history_(std::make_unique<Details::History<MV>>(options)) {}

template <class MV>
InitialGuess<MV>::~InitialGuess() = default;

template <class MV>
void InitialGuess<MV>::form(const MV& b, MV& x) {
  const Teuchos::TimeMonitor monitor(history_->timer(Details::Phase::Form));
  bind(x, b);
  history_->record(operator_.get(), b);
  Details::Window<MV>* const window = history_->window();
  if (window != nullptr && window->damaged() && operator_.is_null()) window->clear();
  auto prediction = open();
  if (window != nullptr) {
    prediction->refreshIfOrdered();
    prediction->form(b, x, nullptr);
    if (prediction->watchesStaleness() &&
        prediction->refreshIfDue(x, prediction->measureStaleness(b, x))) {
      prediction->form(b, x, nullptr);
    }
    learnFrom(*prediction);
  }
  formed_ = std::move(prediction);
}

template <class MV>
void InitialGuess<MV>::update(const MV& x, std::optional<double> residual) {
  const Teuchos::TimeMonitor monitor(history_->timer(Details::Phase::Store));
  if (!formed_ || !formed_->isOpen()) {
    throw std::logic_error(
        "Wing: update(x) needs a form(b, x) before it, once for each update. "
        "add(x, b) stores a pair without one.");
  }
  checkResidual(residual);
  Details::Window<MV>* const window = history_->window();
  if (window != nullptr && !window->slots().hasSeen(Details::Side::Solution, x) &&
      window->kernels().holdsOnAnyRank(!window->slots().fits(Details::Side::Solution, x))) {
    throw std::invalid_argument("Wing: the x of update() (" + Details::shapeText(x) +
                                ") does not fit the last form(): its map or its number of "
                                "columns differs.");
  }
  const auto prediction = std::move(formed_);
  if (window == nullptr) return;
  prediction->storeUnseen(x, residual, multiply());
  learnFrom(*prediction);
}

template <class MV>
void InitialGuess<MV>::add(const MV& x, const MV& b, std::optional<double> residual) {
  const Teuchos::TimeMonitor monitor(history_->timer(Details::Phase::Store));
  checkResidual(residual);
  bind(x, b);
  const auto prediction = open();
  if (history_->window() == nullptr) return;
  prediction->offer(b);
  prediction->storeUnseen(x, residual, multiply());
  learnFrom(*prediction);
}

template <class MV>
void InitialGuess<MV>::reset() {
  history_->reset();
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
  const std::size_t workVectors = operator_.is_null() ? 0 : 2;
  if (!history_->bind(x, b, workVectors)) throw Details::misfitError(x, b);
}

template <class MV>
std::unique_ptr<Details::Prediction<MV>> InitialGuess<MV>::open() {
  using Details::MatrixAccess;
  // A solver that is worth a guess of its own is mostly preconditioned.
  const Details::CostModel costs{std::nullopt, Details::Preconditioning::General};
  const Details::Plan plan =
      decideUnseen(history_->state(), history_->settings(costs),
                   operator_.is_null() ? MatrixAccess::None : MatrixAccess::Operator);
  return std::make_unique<Prediction>(*history_, Details::Holder::Caller, plan, multiply());
}

template <class MV>
void InitialGuess<MV>::learnFrom(const Prediction& prediction) {
  history_->setState(Details::update(history_->state(), prediction.findings()));
}

template <class MV>
void InitialGuess<MV>::checkResidual(std::optional<double> residual) {
  if (residual && (!Details::isFinite(*residual) || *residual < 0)) {
    throw std::invalid_argument("Wing: the residual of a pair is " + std::to_string(*residual) +
                                ", but must be finite and not negative.");
  }
}

template <class MV>
Details::Multiply<MV> InitialGuess<MV>::multiply() const {
  if (operator_.is_null()) return {};
  return {[this](const MV& x, MV& y) { operator_->apply(x, y); }, operator_.get()};
}

namespace Details {

template <class MV>
typename GuessAccess<MV>::Pointer GuessAccess<MV>::create(const Options& options) {
  if (options.history.empty()) return Teuchos::rcp(new InitialGuess<MV>(options));
  std::any& place = namedHistory(options.history);
  if (!place.has_value()) place = Teuchos::rcp(new InitialGuess<MV>(options));
  const std::string start = "Wing: the history \"" + options.history + "\" exists ";
  const std::string remedy = " Use another name, or call Wing::releaseHistory first.";
  if (place.type() != typeid(Pointer)) {
    throw std::invalid_argument(start + "for another type of vector." + remedy);
  }
  Pointer shared = std::any_cast<Pointer>(place);
  const std::string has = toString(shared->history_->options());
  if (has != toString(options)) {
    throw std::invalid_argument(start + "with the options {" + has + "}, but is asked for with {" +
                                toString(options) + "}." + remedy);
  }
  return shared;
}

template <class MV>
typename GuessAccess<MV>::Pointer GuessAccess<MV>::choose(const Pointer& present,
                                                          const Options& options) {
  const Options& old = present->history_->options();
  const bool staysPrivate = options.history.empty() && old.history.empty();
  return staysPrivate || toString(options) == toString(old) ? present : create(options);
}

template <class MV>
const Options& GuessAccess<MV>::options(const InitialGuess<MV>& guess) {
  return guess.history_->options();
}

template <class MV>
void GuessAccess<MV>::checkAllows(const InitialGuess<MV>& guess, const Options& options) {
  guess.history_->checkAllows(options);
}

template <class MV>
void GuessAccess<MV>::configure(InitialGuess<MV>& guess, const Options& options) {
  guess.history_->configure(options);
}

template <class MV>
long long GuessAccess<MV>::kindNumber(const InitialGuess<MV>& guess) {
  return guess.history_->kindNumber();
}

}  // namespace Details
}  // namespace Wing

#endif

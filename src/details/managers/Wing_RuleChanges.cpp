// The lists with which a RuleKeeper moves a rule, and moves it back.
#include <algorithm>
#include <utility>

#include "details/managers/Wing_Keys.hpp"
#include "details/managers/Wing_ManagerKind.hpp"
#include "details/managers/Wing_StoppingRule.hpp"

namespace Wing::Details {

using Teuchos::ParameterList;

std::optional<RuleKeeper::Change> RuleKeeper::change(const StoppingRule& rule,
                                                     std::optional<double> tolerance,
                                                     std::size_t columns,
                                                     const ParameterList& current) const {
  const bool keepsTogether = columns > rule.mostColumnsTrusted && !rule.tests.empty();
  if (!tolerance && !keepsTogether) return std::nullopt;
  const char* const key = nameInEffect(current, toleranceKey(kind_->family));
  const auto listWith = [&](double value, bool relative) {
    auto list = listToSend(current);
    if (floatTolerance_) {
      list->set(key, static_cast<float>(value));
    } else {
      list->set(key, value);
    }
    for (const ResidualTest& test : rule.tests) {
      if (test.dependsOnStart()) continue;
      setScale(*list, test.key, relative ? Scale::Initial : test.scale);
    }
    if (list->isParameter(twinKey) && rule.tests[0].dependsOnStart()) {
      setScale(*list, twinKey, rule.tests[0].scale);
    }
    return list;
  };
  const Change change{listWith(tolerance.value_or(rule.tolerance), tolerance.has_value()),
                      listWith(rule.tolerance, false), current.isParameter(key) ? nullptr : key};
  if (keepsTogether) {
    change.apply->set(quorumKey, static_cast<int>(columns));
    change.undo->set(quorumKey, find<int>({current, current}, quorumKey).value_or(1));
  }
  return change;
}

Teuchos::RCP<ParameterList> RuleKeeper::listToSend(const ParameterList& current) const {
  return needsWholeList() || kind_->isStranger() ? Teuchos::parameterList(current)
                                                 : Teuchos::parameterList();
}

bool RuleKeeper::isLent(const std::optional<ScaleLoan>& loan, const ParameterList& current) const {
  if (!loan) return lent_.empty();
  return std::equal(lent_.begin(), lent_.end(), loan->moved.begin(), loan->moved.end(),
                    [&](const LentKey& lent, const ResidualTest& test) {
                      return lent.key == test.key && lent.callers == test.scale &&
                             findScale({current, current}, lent.key) == loan->otherPlace();
                    });
}

Teuchos::RCP<ParameterList> RuleKeeper::lend(const ScaleLoan& loan, const ParameterList& current) {
  auto list = listToSend(current);
  for (const ResidualTest& test : loan.moved) {
    lent_.push_back({test.key, test.scale, loan.otherPlace(), !current.isParameter(test.key)});
    setScale(*list, test.key, loan.otherPlace());
  }
  noteParameters(*list);
  return list;
}

RuleKeeper::Repayment RuleKeeper::repay(const ParameterList& current) {
  Repayment repayment{listToSend(current), {}};
  for (const LentKey& lent : std::exchange(lent_, {})) {
    // Someone who holds the manager may have set another scale since.
    if (findScale({current, current}, lent.key).value_or(lent.lent) != lent.lent) continue;
    setScale(*repayment.list, lent.key, lent.callers);
    if (lent.isNew) repayment.newKeys.push_back(lent.key);
  }
  noteParameters(*repayment.list);
  return repayment;
}

Teuchos::RCP<ParameterList> RuleKeeper::withoutLoan(const ParameterList& current) const {
  auto list = Teuchos::parameterList(current);
  for (const LentKey& lent : lent_) {
    if (findScale({current, current}, lent.key) != lent.lent) continue;
    if (findScale({current, current}, twinKey) == lent.lent) setScale(*list, twinKey, lent.callers);
    list->set(lent.key, std::string(nameOf(lent.callers)));
    if (lent.isNew) list->remove(lent.key);
  }
  return list;
}

}  // namespace Wing::Details

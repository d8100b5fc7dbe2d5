// The lists with which a ConvergenceTestAdapter moves a rule, and moves it back.
#include <algorithm>
#include <utility>

#include "details/managers/Wing_Keys.hpp"
#include "details/managers/Wing_ManagerKind.hpp"
#include "details/managers/Wing_StoppingRule.hpp"

namespace Wing::Details {

using Teuchos::ParameterList;

std::optional<ConvergenceTestAdapter::Change> ConvergenceTestAdapter::change(
    const StoppingRule& rule, std::optional<double> tolerance, std::size_t columns,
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
  Change change{listWith(tolerance.value_or(rule.tolerance), tolerance.has_value()),
                listWith(rule.tolerance, false), current.isParameter(key) ? nullptr : key};
  if (keepsTogether) {
    change.apply->set(quorumKey, static_cast<int>(columns));
    change.undo->set(quorumKey, find<int>({current, current}, quorumKey).value_or(1));
  }
  return change;
}

Teuchos::RCP<ParameterList> ConvergenceTestAdapter::listToSend(const ParameterList& current) const {
  return needsWholeList() || kind_->isUnknownSolver() ? Teuchos::parameterList(current)
                                                      : Teuchos::parameterList();
}

bool ConvergenceTestAdapter::isApplied(const std::optional<ScalingOverride>& scaling,
                                       const ParameterList& current) const {
  if (!scaling) return overridden_.empty();
  return std::equal(overridden_.begin(), overridden_.end(), scaling->moved.begin(),
                    scaling->moved.end(),
                    [&](const OverriddenKey& entry, const ResidualTest& test) {
                      return entry.key == test.key && entry.callers == test.scale &&
                             findScale({current, current}, entry.key) == scaling->otherPlace();
                    });
}

Teuchos::RCP<ParameterList> ConvergenceTestAdapter::apply(const ScalingOverride& scaling,
                                                          const ParameterList& current) {
  auto list = listToSend(current);
  for (const ResidualTest& test : scaling.moved) {
    overridden_.push_back(
        {test.key, test.scale, scaling.otherPlace(), !current.isParameter(test.key)});
    setScale(*list, test.key, scaling.otherPlace());
  }
  noteParameters(*list);
  return list;
}

ConvergenceTestAdapter::Restoration ConvergenceTestAdapter::restore(const ParameterList& current) {
  Restoration restoration{listToSend(current), {}};
  for (const OverriddenKey& entry : std::exchange(overridden_, {})) {
    // Someone who holds the manager may have set another scale since.
    if (findScale({current, current}, entry.key).value_or(entry.applied) != entry.applied) continue;
    setScale(*restoration.list, entry.key, entry.callers);
    if (entry.isNew) restoration.newKeys.push_back(entry.key);
  }
  noteParameters(*restoration.list);
  return restoration;
}

Teuchos::RCP<ParameterList> ConvergenceTestAdapter::withoutOverride(
    const ParameterList& current) const {
  auto list = Teuchos::parameterList(current);
  for (const OverriddenKey& entry : overridden_) {
    if (findScale({current, current}, entry.key) != entry.applied) continue;
    if (findScale({current, current}, twinKey) == entry.applied)
      setScale(*list, twinKey, entry.callers);
    list->set(entry.key, std::string(nameOf(entry.callers)));
    if (entry.isNew) list->remove(entry.key);
  }
  return list;
}

}  // namespace Wing::Details

// Reading and writing the keys of a manager's list that bear on its stopping rule.
#ifndef WING_KEYS_HPP
#define WING_KEYS_HPP

#include "details/managers/Wing_StoppingRule.hpp"

namespace Wing::Details {

inline constexpr const char* implicitKey = "Implicit Residual Scaling";
inline constexpr const char* explicitKey = "Explicit Residual Scaling";
inline constexpr const char* twinKey = "Residual Scaling";
inline constexpr const char* quorumKey = "Deflation Quorum";
inline constexpr const char* normKey = "Residual Norm";

template <class T>
std::optional<T> find(const Parameters& list, const char* key) {
  const T* const value = list.holder(key).getPtr<T>(key);
  return value != nullptr ? std::optional<T>(*value) : std::nullopt;
}

std::optional<double> findReal(const Parameters& list, const char* key);
std::optional<Scale> findScale(const Parameters& list, const char* key);
const char* nameOf(Scale scale);

/// Belos notes a new scale only under the key that brought it, so the two keys can disagree.
const char* keyInEffect(const Parameters& list, const std::string& lastSent);
/// Of twin keys Belos reads "Residual Scaling" first, so a whole list must have the scale there
/// too.
void setScale(Teuchos::ParameterList& list, const char* key, Scale scale);

/// LSQR takes its tolerance and its damping under two names each. The name that it would read in
/// `current`, for the first of such a pair; any other key as it is.
const char* nameInEffect(const Teuchos::ParameterList& current, const char* key);
/// Gives `whole` the entries of `changes`, and drops those that would hide them by another name.
void overwrite(Teuchos::ParameterList& whole, const Teuchos::ParameterList& changes);

/// Pseudo-block GMRES builds a status test from the sublist "User Status Tests".
bool holdsUserTest(const Teuchos::ParameterList& list);

}  // namespace Wing::Details

#endif

#include "details/managers/Wing_Keys.hpp"

#include <string_view>

namespace Wing::Details {

using Teuchos::ParameterList;

namespace {

/// In the order of the enumerators of Scale.
constexpr const char* scaleNames[] = {"None", "Norm of RHS", "Norm of Initial Residual",
                                      "Norm of Preconditioned Initial Residual"};

struct Synonyms {
  const char* preferred;
  const char* other;
};
constexpr Synonyms synonyms[] = {{"Rel RHS Err", "Convergence Tolerance"}, {"Lambda", "lambda"}};

}  // namespace

const char* nameOf(Scale scale) {
  return scaleNames[static_cast<int>(scale)];
}

std::optional<double> findReal(const Parameters& list, const char* key) {
  if (const auto single = find<float>(list, key)) return static_cast<double>(*single);
  return find<double>(list, key);
}

std::optional<Scale> findScale(const Parameters& list, const char* key) {
  const std::string* const name = list.holder(key).getPtr<std::string>(key);
  for (int i = 0; name != nullptr && i < static_cast<int>(std::size(scaleNames)); ++i) {
    if (*name == scaleNames[i]) return static_cast<Scale>(i);
  }
  return std::nullopt;
}

const char* keyInEffect(const Parameters& list, const std::string& lastSent) {
  const auto implicit = find<std::string>(list, implicitKey);
  const auto twin = find<std::string>(list, twinKey);
  if (!twin || twin == implicit || implicit == lastSent) return implicitKey;
  if (!implicit || twin == lastSent || implicit == nameOf(Scale::Initial)) return twinKey;
  return twin == nameOf(Scale::Initial) ? implicitKey : nullptr;
}

void setScale(ParameterList& list, const char* key, Scale scale) {
  list.set(key, std::string(nameOf(scale)));
  if (list.isParameter(twinKey)) list.set(twinKey, std::string(nameOf(scale)));
}

const char* nameInEffect(const ParameterList& current, const char* key) {
  for (const auto& [preferred, other] : synonyms) {
    if (std::string_view(key) == preferred && !current.isParameter(key) &&
        current.isParameter(other)) {
      return other;
    }
  }
  return key;
}

void overwrite(ParameterList& whole, const ParameterList& changes) {
  for (const auto& [preferred, other] : synonyms) {
    if (changes.isParameter(other)) whole.remove(preferred, /*throwIfNotExists=*/false);
  }
  whole.setParameters(changes);
}

bool holdsUserTest(const ParameterList& list) {
  constexpr const char* key = "User Status Tests";
  return list.isSublist(key) && list.sublist(key).numParams() > 0;
}

}  // namespace Wing::Details

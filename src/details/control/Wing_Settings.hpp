// What the controller is given besides its state.
#ifndef WING_SETTINGS_HPP
#define WING_SETTINGS_HPP

#include "details/control/Wing_CostModel.hpp"

namespace Wing::Details {

enum class Refresh { Automatic, Always, Never };
enum class Deflate { Automatic, Always, Never };

enum class MethodKind {
  Automatic,
  Galerkin,
  LeastSquares,
  Published,     ///< a projection that takes the iterations of its published form
  Extrapolation  ///< needs equal steps, and so every pair
};

inline bool storesCorrections(MethodKind method) {
  return method == MethodKind::Automatic || method == MethodKind::Galerkin;
}

/// The others are audited only on a doubt.
inline bool isAuditedInTurn(MethodKind method) {
  return storesCorrections(method) || method == MethodKind::LeastSquares;
}

/// The caller's options, and the system and window at hand.
struct Settings {
  MethodKind method = MethodKind::Automatic;
  Refresh refresh = Refresh::Automatic;
  Deflate deflation = Deflate::Automatic;
  std::size_t mostPairs = 0;
  bool isWindowChosen = false;

  std::size_t pairs = 0;
  std::size_t capacity = 0;
  CostModel costs;

  /// The caller has asked for guesses, whatever they cost.
  bool guessesAtAnyCost() const {
    return method != MethodKind::Automatic || refresh == Refresh::Always ||
           deflation == Deflate::Always;
  }
};

}  // namespace Wing::Details

#endif

// The methods by name.
#ifndef WING_METHODTABLE_HPP
#define WING_METHODTABLE_HPP

#include <memory>

#include "details/control/Wing_Criterion.hpp"
#include "details/subspace/methods/Wing_Method.hpp"
#include "details/subspace/options/Wing_Options.hpp"

namespace Wing::Details {

using MethodFactory = std::unique_ptr<Method> (*)(const MethodSettings&);

/// What a wrapped solve stores. Windows of corrections start small and grow.
enum class Pairs { Solutions, Corrections };

struct MethodEntry {
  const char* name;
  /// Null for "None".
  MethodFactory create;
  Refresh defaultRefresh;
  Pairs pairs = Pairs::Solutions;
  /// It goes on with whichever fit suits.
  bool choosesFit = false;
};

/// The fits that "Automatic" chooses from.
MethodFactory fitFor(Criterion criterion);

/// The first entry is the default.
const std::vector<MethodEntry>& methodTable();

}  // namespace Wing::Details

#endif

// The methods by name.
#ifndef WING_METHODTABLE_HPP
#define WING_METHODTABLE_HPP

#include <memory>

#include "details/methods/Wing_Method.hpp"
#include "details/options/Wing_Options.hpp"

namespace Wing::Details {

using MethodFactory = std::unique_ptr<Method> (*)(const MethodSettings&);

/// What a wrapped solve stores. Windows of corrections start small and grow.
enum class Pairs { Solutions, Corrections };

struct MethodEntry {
  const char* name;
  /// Null for "None".
  MethodFactory create;
  Refresh defaultRefresh;
  MethodKind kind = MethodKind::Published;

  Pairs pairs() const { return storesCorrections(kind) ? Pairs::Corrections : Pairs::Solutions; }
};

/// The fits that "Automatic" chooses from.
MethodFactory fitFor(Criterion criterion);

/// The first entry is the default.
const std::vector<MethodEntry>& methodTable();

}  // namespace Wing::Details

#endif

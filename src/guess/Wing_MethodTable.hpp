// The methods by name.
#ifndef WING_METHODTABLE_HPP
#define WING_METHODTABLE_HPP

#include <memory>

#include "guess/Wing_Method.hpp"
#include "guess/Wing_Options.hpp"

namespace Wing::Details {

struct MethodEntry {
  const char* name;
  /// Null for "None".
  std::unique_ptr<Method> (*create)(const MethodSettings&);
  Refresh defaultRefresh;
};

/// The first entry is the default.
const std::vector<MethodEntry>& methodTable();

}  // namespace Wing::Details

#endif

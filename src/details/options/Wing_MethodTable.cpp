#include "details/options/Wing_MethodTable.hpp"

#include "details/methods/Wing_Extrapolation.hpp"
#include "details/methods/Wing_Fischer.hpp"
#include "details/methods/Wing_Galerkin.hpp"
#include "details/methods/Wing_PaperWing.hpp"
#include "details/methods/Wing_Pod.hpp"
#include "details/methods/Wing_PreciseWing.hpp"
#include "details/methods/Wing_RollingQr.hpp"

namespace Wing::Details {
namespace {

template <class Derived>
std::unique_ptr<Method> create(const MethodSettings& settings) {
  return std::make_unique<Derived>(settings);
}

}  // namespace

MethodFactory fitFor(Criterion criterion) {
  return criterion == Criterion::Energy ? create<Galerkin> : create<PreciseWing>;
}

const std::vector<MethodEntry>& methodTable() {
  static const std::vector<MethodEntry> table{
      {"Automatic", create<PreciseWing>, Refresh::Automatic, MethodKind::Automatic},
      {"Galerkin", create<Galerkin>, Refresh::Automatic, MethodKind::Galerkin},
      {"Precise WING", create<PreciseWing>, Refresh::Automatic},
      {"WING", create<PaperWing>, Refresh::Never},
      {"Fischer 1", create<Fischer<Side::RightHandSide>>, Refresh::Never},
      {"Fischer 2", create<Fischer<Side::Solution>>, Refresh::Never},
      {"POD", create<Pod>, Refresh::Never},
      {"Rolling QR", create<RollingQr>, Refresh::Never},
      {"Extrapolation", create<Extrapolation>, Refresh::Never, MethodKind::Extrapolation},
      {"None", nullptr, Refresh::Never},
  };
  return table;
}

}  // namespace Wing::Details

#include "details/options/Wing_MethodTable.hpp"

#include "details/methods/Wing_Extrapolation.hpp"
#include "details/methods/Wing_GramFit.hpp"
#include "details/methods/Wing_PaperWing.hpp"
#include "details/methods/Wing_Pod.hpp"

namespace Wing::Details {
namespace {

template <class Derived>
std::unique_ptr<Method> create(const MethodSettings& settings) {
  return std::make_unique<Derived>(settings);
}

template <Side probe, Leaving leaving>
std::unique_ptr<Method> createFit(const MethodSettings& settings) {
  return std::make_unique<GramFit>(settings, probe, leaving);
}

constexpr MethodFactory galerkin = createFit<Side::Solution, Leaving::MostRedundant>;
constexpr MethodFactory leastSquares = createFit<Side::RightHandSide, Leaving::MostRedundant>;

}  // namespace

MethodFactory fitFor(Criterion criterion) {
  return criterion == Criterion::Energy ? galerkin : leastSquares;
}

const std::vector<MethodEntry>& methodTable() {
  static const std::vector<MethodEntry> table{
      {"Automatic", leastSquares, Refresh::Automatic, MethodKind::Automatic},
      {"Galerkin", galerkin, Refresh::Automatic, MethodKind::Galerkin},
      {"Precise WING", leastSquares, Refresh::Automatic, MethodKind::LeastSquares},
      {"WING", create<PaperWing>, Refresh::Never},
      {"Fischer 1", createFit<Side::RightHandSide, Leaving::All>, Refresh::Never},
      {"Fischer 2", createFit<Side::Solution, Leaving::All>, Refresh::Never},
      {"POD", create<Pod>, Refresh::Never},
      {"Rolling QR", createFit<Side::RightHandSide, Leaving::Oldest>, Refresh::Never},
      {"Extrapolation", create<Extrapolation>, Refresh::Never, MethodKind::Extrapolation},
      {"None", nullptr, Refresh::Never},
  };
  return table;
}

}  // namespace Wing::Details

#include "details/control/Wing_WorkModel.hpp"

#include <algorithm>
#include <string_view>

namespace Wing::Details {

double WorkModel::application() const {
  return 1.5 * entriesPerRow + 2;  // a value and an index for each entry; x and y
}

double WorkModel::iteration(double iterations) const {
  double passes = application() + 15;  // CG's updates and dot products
  // Two rounds of Gram-Schmidt read half of the basis twice each, and few keep more than 100.
  if (recurrence == Recurrence::Orthogonalising) passes += 2 * std::min(iterations, 100.0);
  switch (preconditioner) {
    case Preconditioner::None: return passes;
    case Preconditioner::Pointwise: return passes + 3;
    case Preconditioner::Factorisation: return passes + 3 * application();
    case Preconditioner::Multigrid: return passes + 10 * application();
  }
  return passes;
}

double WorkModel::fused(double passes) const {
  // On a host Wing's kernels use SIMD and stream many vectors at once, which Trilinos's do not.
  return backend == Backend::Host ? passes / 3 : passes;
}

double WorkModel::guess(Criterion criterion, std::size_t pairs) const {
  const auto n = static_cast<double>(pairs);
  return criterion == Criterion::Energy ? 2 * application() + fused(5 * n + 32)
                                        : application() + fused(2 * n + 24);
}

double WorkModel::refresh(std::size_t pairs) const {
  const auto n = static_cast<double>(pairs);
  return n * application() + fused(n * n);
}

WorkModel::Preconditioner preconditionerNamed(const char* typeName) {
  const auto mentions = [name = std::string_view(typeName)](const char* word) {
    return name.find(word) != std::string_view::npos;
  };
  if (mentions("MueLu")) return WorkModel::Preconditioner::Multigrid;
  if (mentions("Relaxation") || mentions("Diagonal") || mentions("CrsMatrix")) {
    return WorkModel::Preconditioner::Pointwise;
  }
  return WorkModel::Preconditioner::Factorisation;
}

}  // namespace Wing::Details

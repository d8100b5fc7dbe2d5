// The objects that an operator consists of. A preconditioner may point to any of them.
#ifndef WING_OPERATORPARTS_HPP
#define WING_OPERATORPARTS_HPP

#include <Tpetra_CrsMatrix.hpp>
#include <algorithm>
#include <any>
#include <typeindex>
#include <vector>

#include "details/trilinos/Wing_TpetraTypes.hpp"

namespace Wing::Details {

/// Keeps alive those whose pointers own them.
class OperatorParts {
 public:
  template <class Part>
  const Part* add(const Teuchos::RCP<Part>& pointer) {
    const Part* const part = pointer.get();
    if (part == nullptr) return part;
    parts_.push_back({part, typeid(*part)});
    if (pointer.has_ownership()) parts_.back().owner = pointer.create_strong();
    return part;
  }

  /// The maps and the pattern of an operator that has been added. It may be null.
  template <class... Types>
  void addLayoutOf(const Tpetra::Operator<Types...>* op) {
    const auto* const matrix = dynamic_cast<const Tpetra::CrsMatrix<Types...>*>(op);
    if (matrix == nullptr) return;
    for (const auto& map : {matrix->getDomainMap(), matrix->getRangeMap(), matrix->getRowMap(),
                            matrix->getColMap()}) {
      if (add(map) != nullptr) add(map->getComm());
    }
    const auto* const graph = add(matrix->getCrsGraph());
    checks_.emplace_back([matrix, graph] {
      return matrix->isFillComplete() && matrix->getCrsGraph().get() == graph;
    });
  }

  /// Whether all are alive, and no matrix has another pattern or is being filled. What the caller
  /// owns is known to be alive only if it is among the parts of `present`.
  bool areIntact(const OperatorParts& present) const {
    const auto isAlive = [&](const Entry& part) {
      return part.owner.has_value() ||
             std::any_of(present.parts_.begin(), present.parts_.end(), [&](const Entry& other) {
               return other.address == part.address && other.type == part.type;
             });
    };
    return std::all_of(parts_.begin(), parts_.end(), isAlive) &&
           std::all_of(checks_.begin(), checks_.end(), [](const auto& holds) { return holds(); });
  }

  bool areOwned() const { return areIntact({}); }

 private:
  struct Entry {
    const void* address;
    std::type_index type;
    std::any owner{};
  };

  std::vector<Entry> parts_;
  std::vector<std::function<bool()>> checks_;
};

}  // namespace Wing::Details

#endif

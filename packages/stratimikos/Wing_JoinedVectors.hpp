// Memory for the copies in which the blocks of Thyra's vectors stand behind each other.
#ifndef WING_JOINEDVECTORS_HPP
#define WING_JOINEDVECTORS_HPP

#include <Tpetra_MultiVector.hpp>
#include <algorithm>
#include <memory>
#include <vector>

#include "details/trilinos/Wing_TrilinosVersion.hpp"

namespace Wing::Details {

/// A pool, which its copies share. It allocates only when more vectors are in use than ever before.
template <class Vectors>
class JoinedVectors {
 public:
  /// With any values. The memory returns to the pool with the last copy of the pointer.
  Teuchos::RCP<Vectors> take(const Teuchos::RCP<const typename Vectors::map_type>& map,
                             std::size_t columns) const {
    const auto isFree = [](const Teuchos::RCP<Vectors>& v) { return v.strong_count() == 1; };
    const auto found = std::find_if(pool_->begin(), pool_->end(), isFree);
    const bool fits = found != pool_->end() && (*found)->getLocalLength() == localSize(*map) &&
                      (*found)->getNumVectors() >= columns;
    Teuchos::RCP<Vectors>& whole = found != pool_->end() ? *found : pool_->emplace_back();
    if (!fits) {
      using Storage = typename Vectors::dual_view_type;
      whole =
          Teuchos::rcp(new Vectors(map, Storage("Wing::Thyra::joined", localSize(*map), columns)));
    }
    Teuchos::RCP<Vectors> view = whole->offsetViewNonConst(map, 0)->subViewNonConst(
        Teuchos::Range1D(0, static_cast<Teuchos::Ordinal>(columns) - 1));
    Teuchos::set_extra_data(whole, "Wing::whole", Teuchos::inOutArg(view));
    return view;
  }

 private:
  using Pool = std::vector<Teuchos::RCP<Vectors>>;

  std::shared_ptr<Pool> pool_ = std::make_shared<Pool>();
};

}  // namespace Wing::Details

#endif

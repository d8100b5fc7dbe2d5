#include <string>
#include <utility>

#include "details/files/Wing_Checkpoint.hpp"

namespace Wing::Details {

/// The vectors, the null space and the coarse space have kept their entries. What version 2 has no
/// entry for is never read: the small matrices of the fits, and the numbers of single ranks.
void migrateFromVersion1(NamedNumbers& entries) {
  Snapshot old{entries};
  const Archive from(old, Archive::Direction::Load);
  Snapshot added;
  const Archive to(added, Archive::Direction::Save);

  std::vector<std::size_t> sections;
  std::vector<double> rangesOfIds;
  from.field("file/blocks", sections, rangesOfIds);
  to.field("file/sections", sections);

  const std::size_t columns = from.value("pairs", sections).size();
  for (std::size_t j = 0; j < columns; ++j) {
    const std::string column = "window/" + std::to_string(j) + '/';
    std::size_t pairs = 0;
    std::size_t capacity = 0;
    std::vector<std::size_t> slots;
    from.field(column + "order", pairs, capacity, slots);
    from.require(pairs < slots.size(), column + "order");
    std::vector<double> errors(pairs);
    for (std::size_t i = 0; i < pairs; ++i) {
      double norm = 0;
      from.field(column + "error/" + std::to_string(slots[i]), errors[i], norm);
    }
    to.field(column + "errors", errors);
  }

  if (columns > 0) {
    std::size_t choice[4] = {};  // the criterion and the window come first
    int definiteness[3] = {};    // and whether the matrix is indefinite
    from.field("controller/fit/choice", choice[0], choice[1], choice[2], choice[3]);
    from.field("controller/fit/definiteness", definiteness[0], definiteness[1], definiteness[2]);
    to.field("fit", choice[0], choice[1], definiteness[0]);
  }
  // Its probe knew no decoupled rows, so the first solve runs one.
  old.entries.erase("controller/workSinceProbe");
  for (const auto& [name, numbers] : old.entries) {
    if (name.rfind("controller/", 0) == 0) added.entries["measured/" + name] = numbers;
  }
  added.entries.merge(old.entries);
  entries = std::move(added.entries);
}

}  // namespace Wing::Details

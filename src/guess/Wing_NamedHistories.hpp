// The histories that the key "History" names.
#ifndef WING_NAMEDHISTORIES_HPP
#define WING_NAMEDHISTORIES_HPP

#include <any>
#include <string>

namespace Wing {

/// Frees the name, and with it the history once no solver uses that any more. Returns false where
/// no history has the name. Call it on every rank.
bool releaseHistory(const std::string& name);

namespace Details {

/// The place for the history of that name; empty where there is none. All places are emptied when
/// Kokkos or MPI is finalised, whichever comes first.
std::any& namedHistory(const std::string& name);
/// One more such place, for all that "Match History" keeps.
std::any& matchedHistories();

}  // namespace Details
}  // namespace Wing

#endif

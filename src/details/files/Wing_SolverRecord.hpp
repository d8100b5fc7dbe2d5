// How a recorded system was solved: the files solver_<k>.xml of docs/replay.md.
#ifndef WING_SOLVERRECORD_HPP
#define WING_SOLVERRECORD_HPP

#include <Teuchos_ParameterList.hpp>
#include <string>

namespace Wing::Details {

struct SolverRecord {
  /// Of the parameters it keeps the numbers, truths and words that do not concern the output.
  std::string toXml() const;
  /// Throws for a key of another type, or a word that it does not know.
  static SolverRecord from(Teuchos::ParameterList list);

  std::string solver;  ///< a name of Belos's factory; empty for a manager that has none
  Teuchos::ParameterList parameters;
  bool hasLeftPreconditioner = false;
  bool hasRightPreconditioner = false;
  std::string preconditioner;  ///< the name of its class
  bool startsFromZero = false;
};

}  // namespace Wing::Details

#endif

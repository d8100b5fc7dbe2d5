// The typed options, and their translation from and to a ParameterList.
#ifndef WING_OPTIONS_HPP
#define WING_OPTIONS_HPP

#include <Teuchos_ParameterList.hpp>
#include <optional>
#include <string>

#include "details/control/Wing_Settings.hpp"

namespace Wing::Details {

/// The sublist of a solver's list that holds the options.
inline constexpr const char* guessSublist = "Initial Guess";

inline constexpr int maxWindowSize = 64;

class Archive;
struct MethodEntry;

enum class Reuse { Automatic, Never };

struct Options {
  /// The defaults, for vectors with the given machine epsilon.
  explicit Options(double epsilon);

  Refresh refresh() const;
  Deflate deflation() const;
  Reuse reuse() const;
  /// The most pairs.
  int windowSize() const;
  /// The pairs to allocate at first, with room for `pairs` if that is allowed.
  std::size_t firstWindowSize(std::size_t pairs) const;
  /// Whether the method keeps a history at all.
  bool guesses() const;
  /// "Match History" is in effect.
  bool findsKind() const;
  /// Nobody has asked for that, so a solver that lasts keeps its history as if it were its own.
  bool followsSolver() const { return findsKind() && !chosenMatch.value_or(false); }
  /// Under which it is shared. Empty for none.
  std::string historyName() const;
  bool records() const { return !recordDirectory.empty() && !isTransposed; }

  const MethodEntry* method;
  std::optional<int> chosenWindowSize;     ///< the method decides where this is empty
  std::optional<Refresh> chosenRefresh;    ///< the same
  std::optional<Deflate> chosenDeflation;  ///< the same
  std::optional<Reuse> chosenReuse;        ///< the same
  double pseudoinverseTolerance;
  std::string history;
  std::optional<bool> chosenMatch;  ///< where `history` is empty
  std::string recordDirectory;
  std::string checkpointDirectory;
  int checkpointInterval = 0;

  // No key sets these.
  bool matchesByDefault = false;
  /// The program has not asked for guesses, so any solver may be an operator of its.
  bool isImposed = false;
  /// It solves with the transpose of a matrix that another history may have.
  bool isTransposed = false;
};

/// `options` with the entries of `list` applied. Throws Teuchos::Exceptions::InvalidParameterName,
/// InvalidParameterType or InvalidParameterValue.
Options readOptions(const Teuchos::ParameterList& list, Options options);

/// The sublist "Initial Guess" of a solver's list; an empty list where there is none.
Teuchos::ParameterList optionsIn(const Teuchos::ParameterList& solverList);

/// The options in a list for wrap(): the list itself, or its sublist "Initial Guess".
Teuchos::ParameterList optionsFor(const Teuchos::ParameterList& list);

/// Every key, with its default, validator and doc string. An entry that is copied from here and not
/// set again goes on following the method.
Teuchos::ParameterList validOptions(double epsilon, bool matchesByDefault = false);

/// Those that shape a window: the method, its size and its tolerance.
void serializeWindowOptions(const Archive& archive, Options& options);

/// One line that names each option in effect. Options that act alike give the same line.
std::string toString(const Options& options);

}  // namespace Wing::Details

#endif

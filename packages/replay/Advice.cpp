#include "replay/Advice.hpp"

#include "common/Terminal.hpp"

namespace Wing::Replay {
namespace {

using namespace Tools;

double iterationsOf(const Result& result) {
  return static_cast<double>(result.tally.iterations);
}

bool missesTolerance(const Result& result, double tolerance) {
  return !(result.tally.worstResidual <= 1.1 * tolerance);
}

/// As accurate as the bare solver.
bool isSound(const Result& result, const Result& bare, double tolerance) {
  return result.failure.empty() && result.tally.unconverged <= bare.tally.unconverged &&
         !missesTolerance(result, std::max(tolerance, 2 * bare.tally.worstResidual));
}

/// A smaller saving lies within the error of the model, and within what a new sequence would
/// change.
bool gains(const Result& result, const Result& over) {
  return result.tally.work <= 0.9 * over.tally.work;
}

bool savesBuilds(const Result& result, const Result& bare) {
  return result.tally.builds < bare.tally.builds;
}

/// The choice that a user gets without options, if it was run.
std::optional<std::size_t> defaultAmong(const std::vector<Result>& results) {
  const std::string usual = createInitialGuess<MV>()->description();
  for (std::size_t k = 0; k < results.size(); ++k) {
    const GuessChoice& guess = results[k].guess;
    if (!guess.isBare() && createInitialGuess<MV>(guess.toList())->description() == usual) return k;
  }
  return std::nullopt;
}

std::string counted(long long count, const std::string& noun) {
  return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

/// As in "1.50 times fewer".
std::string factorText(double gain, const char* better, const char* worse) {
  const std::string factor = format("%.2f", std::max(gain, 1 / gain));
  return factor + " times " + (gain >= 1 ? better : worse);
}

std::string comparison(const Result& result, const Result& bare) {
  const double fewer = std::max(iterationsOf(bare), 1.0) / std::max(iterationsOf(result), 1.0);
  const double faster = bare.tally.totalSeconds() / result.tally.totalSeconds();
  std::string text = counted(result.tally.iterations, "iteration") + " against the bare solver's " +
                     std::to_string(bare.tally.iterations);
  if (std::abs(fewer - 1) >= 0.005) text += ", " + factorText(fewer, "fewer", "as many");
  const double fewerBuilds = static_cast<double>(std::max(bare.tally.builds, 1LL)) /
                             static_cast<double>(std::max(result.tally.builds, 1LL));
  if (savesBuilds(result, bare)) {
    text += ", and " + counted(result.tally.builds, "build") + " of the preconditioner against " +
            std::to_string(bare.tally.builds);
  }
  // Not even GMRES gains more than the square. A short time, or one beyond that, is the machine's.
  if (bare.tally.totalSeconds() >= 0.1 &&
      faster <= 1.1 * std::max({fewer * fewer, fewerBuilds, 1.0})) {
    text += "; in this run " + factorText(faster, "as fast", "as slow");
  }
  return text + ".\n";
}

/// Trilinos puts the place of a throw first, and the cause last.
std::string lastLine(std::string text) {
  text.erase(text.find_last_not_of(" \n") + 1);
  const std::size_t last = text.rfind('\n');
  return last == std::string::npos
             ? text
             : text.substr(0, text.find(':') + 1) + ' ' + text.substr(last + 1);
}

void printRows(const Settings& settings, const std::vector<Result>& results) {
  std::vector<Cells> rows{tallyHeader()};
  rows[0].insert(rows[0].begin() + 4, "builds");
  std::string failures;
  for (const Result& result : results) {
    Cells& row = rows.emplace_back(tallyRow(result.guess, result.tally, results[0].tally));
    row.insert(row.begin() + 4, std::to_string(result.tally.builds));
    if (result.start != settings.start) row[0] = "None (bare, from zero)";
    if (!result.failure.empty()) {
      std::fill(row.begin() + 2, row.end(), "-");
      row.back() = "FAILED";
      failures += row[0] + ", window " + row[1] + ", failed " + lastLine(result.failure) + '\n';
    } else if (row.back().empty() && missesTolerance(result, settings.solver.tolerance)) {
      row.back() = "missed the tolerance";
    }
    if (!results[0].failure.empty()) row[3] = row[6] = "-";
  }
  printTable(rows, 1);
  if (isRoot()) std::cout << failures;
}

std::string sideText(const Settings& settings) {
  if (!settings.solver.isLeft || settings.preconditioner == Preconditioner::None) return "";
  return *settings.solver.isLeft ? " on the left" : " on the right";
}

std::string adviceText(const Settings& settings, const std::vector<Result>& results) {
  const std::size_t best = advise(results, settings.solver.tolerance);
  const GuessChoice& guess = results[best].guess;
  if (best == 0) return "No guess pays on these systems: none saves a tenth of the work.\n";
  if (guess.isBare()) {
    return "No guess pays on these systems, but starting each solve from zero does: " +
           comparison(results[best], results[0]);
  }
  std::string text =
      best == defaultAmong(results)
          ? "Best: the default, which needs no options."
          : "Best: " + guess.method + " with a window of " + std::to_string(guess.window) + '.';
  if (savesBuilds(results[best], results[0])) {
    text += "\nTo save the builds, use Stratimikos or call setPreconditionerSetup.";
  }
  const Result& last = results.back();
  if (last.start != settings.start && last.failure.empty() && gains(last, results[0])) {
    text += "\nPart of its gain needs no Wing: the bare solver from zero takes " +
            counted(last.tally.iterations, "iteration") + '.';
  }
  return text + "\nFor your solver's list:\n\n" + asXml(guess);
}

}  // namespace

std::size_t advise(const std::vector<Result>& results, double tolerance) {
  const auto isCandidate = [&](std::size_t k) {
    return isSound(results[k], results[0], tolerance);
  };
  std::size_t bare = 0;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t k = 1; k < results.size(); ++k) {
    if (!isCandidate(k)) continue;
    if (results[k].guess.isBare() && gains(results[k], results[0])) bare = k;
    if (!results[k].guess.isBare()) least = std::min(least, results[k].tally.work);
  }
  // Within a twentieth of the least work, the smallest window wins.
  std::optional<std::size_t> best;
  for (std::size_t k = 1; k < results.size(); ++k) {
    if (!isCandidate(k) || results[k].guess.isBare() || results[k].tally.work > 1.05 * least)
      continue;
    if (!best || results[k].guess.window < results[*best].guess.window) best = k;
  }
  const std::optional<std::size_t> usual = defaultAmong(results);
  if (usual && isCandidate(*usual) && gains(results[*usual], results[bare]) &&
      !(best && gains(results[*best], results[*usual]))) {
    return *usual;
  }
  return best && gains(results[*best], results[bare]) ? *best : bare;
}

std::string asXml(const GuessChoice& guess) {
  const ParameterList list = *guess.toList();
  std::ostringstream xml;
  xml << "<ParameterList name=\"Initial Guess\">\n";
  for (auto item = list.begin(); item != list.end(); ++item) {
    // Only checked options get here, so no value holds a character that XML would need escaped.
    const Teuchos::any& value = list.entry(item).getAny();
    xml << "  <Parameter name=\"" << list.name(item) << "\" type=\"" << value.typeName()
        << "\" value=\"" << value << "\"/>\n";
  }
  xml << "</ParameterList>\n";
  return xml.str();
}

void printResults(const Settings& settings, const std::vector<Result>& results) {
  const Result& bare = results[0];
  const std::optional<std::size_t> usual = defaultAmong(results);
  if (isRoot()) {
    std::cout << counted(bare.tally.solves, "system") << "; " << settings.solver.name << " to "
              << settings.solver.tolerance << ", preconditioner "
              << toString(settings.preconditioner.value_or(Preconditioner::None))
              << sideText(settings) << ", from "
              << (settings.start == Start::Zero ? "zero" : "the previous solution") << ", "
              << counted(Tpetra::getDefaultComm()->getSize(), "rank") << '\n';
    if (!settings.recordedPreconditioner.empty()) {
      std::cout << "That preconditioner stands in for the program's "
                << settings.recordedPreconditioner
                << ". Choose a nearer one with --preconditioner or --parameters.\n";
    }
    if (usual && bare.hasSolvedAny() && results[*usual].failure.empty()) {
      std::cout << "Wing's default takes " << comparison(results[*usual], bare);
    }
    std::cout << '\n';
  }
  printRows(settings, results);
  if (!isRoot() || !bare.hasSolvedAny()) return;
  if (bare.tally.unconverged > 0) {
    std::cout << "The bare solver did not converge on " << counted(bare.tally.unconverged, "system")
              << ". Try another --solver or --preconditioner.\n";
  }
  std::cout << adviceText(settings, results);
}

}  // namespace Wing::Replay

#include "replay/Replay.hpp"

#include "common/Grid.hpp"
#include "common/Terminal.hpp"
#include "replay/Folder.hpp"
#include "replay/MatrixMarket.hpp"

namespace Wing::Replay {
namespace {

using namespace Tools;

void chooseDefaults(const Matrix& a, Settings& settings) {
  Tpetra::Vector<double> diagonal(a.getRowMap());
  a.getLocalDiagCopy(diagonal);
  int local[2] = {};  // zeros and negative entries
  for (const double entry : diagonal.getData()) {
    if (entry <= 0) local[entry < 0 ? 1 : 0] = 1;
  }
  int any[2] = {};
  Teuchos::reduceAll(*a.getComm(), Teuchos::REDUCE_MAX, 2, local, any);
  if (settings.solver.name.empty()) {
    settings.solver.name = any[0] + any[1] == 0 && isSymmetric(a) ? "CG" : "GMRES";
  }
  if (!settings.preconditioner) {
    settings.preconditioner = any[0] == 0 ? Preconditioner::Jacobi : Preconditioner::None;
  }
}

/// One choice of guess, with its own previous solution.
class Contender {
 public:
  Contender(const SolverChoice& choice, const GuessChoice& guess) : solver_(choice, guess) {}

  Tally solve(const RCP<const Operator>& a, const RCP<const Operator>& preconditioner,
              const RCP<const MV>& b) {
    if (x_.is_null() || x_->getGlobalLength() != b->getGlobalLength() ||
        x_->getNumVectors() != b->getNumVectors()) {
      if (!x_.is_null()) solver_.renew();
      x_ = rcp(new MV(b->getMap(), b->getNumVectors()));
    }
    if (!solver_.hasOperator()) solver_.setOperator(a, preconditioner);
    return solver_.solve(b, x_);
  }

  MeteredSolver& solver() { return solver_; }

 private:
  MeteredSolver solver_;
  RCP<MV> x_;
};

void printTallies(const Settings& settings, const std::vector<Tally>& tallies) {
  if (isRoot()) {
    std::cout << tallies[0].solves << " systems; " << settings.solver.name << " to "
              << settings.solver.tolerance << ", preconditioner "
              << toString(settings.preconditioner.value_or(Preconditioner::None)) << ", "
              << Tpetra::getDefaultComm()->getSize() << " rank(s)\n\n";
  }
  std::vector<Cells> rows{tallyHeader()};
  for (std::size_t k = 0; k < tallies.size(); ++k) {
    rows.push_back(tallyRow(settings.guesses[k], tallies[k], tallies[0]));
  }
  printTable(rows, 1);
}

void printVerdict(const Settings& settings, const std::vector<Tally>& tallies) {
  if (!isRoot()) return;
  if (tallies[0].unconverged > 0) {
    std::cout << "The bare solver did not converge on " << tallies[0].unconverged
              << " system(s). Try another --solver or --preconditioner.\n";
  }
  const std::optional<std::size_t> best = bestGuess(tallies);
  if (!best) {
    std::cout << "No guess pays on these systems: none saves both iterations and time.\n";
    return;
  }
  const GuessChoice& guess = settings.guesses[*best];
  std::cout << "Best: " << guess.method << " with a window of " << guess.window << ", "
            << format("%.2f", tallies[0].seconds / tallies[*best].seconds)
            << " times as fast. For your solver's list:\n\n";
  std::cout << asXml(guess);
}

}  // namespace

std::vector<Tally> replay(Settings& settings) {
  const std::vector<SystemFiles> systems = listSystems(settings.folder);
  CsvFile csv(settings.csv, {"system", "method", "window", "iterations", "seconds", "residual"});
  std::vector<Contender> contenders;
  RCP<const Matrix> a;
  RCP<const Operator> preconditioner;
  for (std::size_t s = 0; s < systems.size(); ++s) {
    const SystemFiles& files = systems[s];
    showProgress("System " + std::to_string(s + 1) + " of " + std::to_string(systems.size()));
    if (files.hasNewMatrix) {
      for (Contender& contender : contenders) contender.solver().releaseOperator();
      preconditioner = a = Teuchos::null;
      a = readMatrix(files.matrix);
    }
    const RCP<const MV> b = readVectors(files.b, a->getRangeMap());
    if (s == 0) {
      chooseDefaults(*a, settings);
      for (const GuessChoice& guess : settings.guesses)
        contenders.emplace_back(settings.solver, guess);
    }
    std::vector<Tally> tallies(contenders.size());
    try {
      if (files.hasNewMatrix) {
        preconditioner =
            makePreconditioner(settings.preconditioner.value_or(Preconditioner::None), a);
      }
      for (std::size_t turn = 0; turn < contenders.size(); ++turn) {
        const std::size_t k = (turn + s) % contenders.size();  // each meets cold caches as often
        tallies[k] = contenders[k].solve(a, preconditioner, b);
      }
    } catch (const std::exception& error) {
      throw std::runtime_error(files.b + ": " + settings.solver.name +
                               " or its preconditioner failed: " + error.what());
    }
    for (std::size_t k = 0; k < tallies.size(); ++k) {
      const GuessChoice& guess = settings.guesses[k];
      csv.add({std::to_string(files.number), guess.label(), std::to_string(guess.window),
               std::to_string(tallies[k].iterations), format("%.6g", tallies[k].seconds),
               format("%.6g", tallies[k].worstResidual)});
    }
  }
  std::vector<Tally> totals(contenders.size());
  for (std::size_t k = 0; k < totals.size(); ++k) totals[k] = contenders[k].solver().total();
  return totals;
}

std::optional<std::size_t> bestGuess(const std::vector<Tally>& tallies) {
  const Tally& bare = tallies[0];
  std::optional<std::size_t> best;
  for (std::size_t k = 1; k < tallies.size(); ++k) {
    // A saving below 5% of the iterations is lost in the noise of the clock.
    if (tallies[k].unconverged <= bare.unconverged && bare.iterations > 0 &&
        20 * tallies[k].iterations <= 19 * bare.iterations &&
        tallies[k].seconds < tallies[best.value_or(0)].seconds) {
      best = k;
    }
  }
  return best;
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

int run(const std::vector<std::string>& arguments) {
  std::optional<Settings> settings = readSettings(arguments);
  if (!settings) return 0;
  const std::vector<Tally> tallies = replay(*settings);
  showProgress("");
  printTallies(*settings, tallies);
  printVerdict(*settings, tallies);
  return 0;
}

}  // namespace Wing::Replay

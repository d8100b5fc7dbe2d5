#include "replay/Replay.hpp"

#include <filesystem>

#include "common/Grid.hpp"
#include "common/Terminal.hpp"
#include "replay/Advice.hpp"
#include "replay/RecordedSolver.hpp"

namespace Wing::Replay {
namespace {

using namespace Tools;

template <class Scalar>
void chooseDefaults(const MatrixOf<Scalar>& a, Settings& settings) {
  Tpetra::Vector<Scalar> diagonal(a.getRowMap());
  a.getLocalDiagCopy(diagonal);
  int local[2] = {};  // zeros and negative entries
  for (const Scalar& entry : diagonal.getData()) {
    if (std::real(entry) <= 0) local[entry == Scalar(0) ? 0 : 1] = 1;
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

template <class Scalar>
struct Step {
  long long number = 0;
  RCP<const MatrixOf<Scalar>> a;
  typename MeteredSolverOf<Scalar>::Shared preconditioner;  ///< null for none
  RCP<const MVOf<Scalar>> b;
  const ParameterList* parameters = nullptr;  ///< of Belos, where they change
};

/// One choice of guess, with its own previous solution.
template <class Scalar>
class Contender {
 public:
  Contender(const SolverChoice& choice, const GuessChoice& guess, Start start)
      : solver_(std::in_place, choice, guess), result_{guess, start} {}

  /// Nothing once it has failed on any rank.
  std::optional<Tally> solve(const Step<Scalar>& step) {
    if (!solver_) return std::nullopt;
    Tally tally;
    std::string failure;
    try {
      tally = attempt(step);
    } catch (const std::bad_alloc&) {
      failure = "out of memory";
    } catch (const std::exception& error) {
      failure = *error.what() != '\0' ? error.what() : "an unnamed error";
    }
    int failures = 0;
    Teuchos::reduceAll(*step.a->getComm(), Teuchos::REDUCE_SUM, failure.empty() ? 0 : 1,
                       Teuchos::outArg(failures));
    if (failures == 0) {
      result_.tally += tally;
      return tally;
    }
    result_.failure = "on system " + std::to_string(step.number) + ": " +
                      (failure.empty() ? "on another rank" : failure);
    solver_.reset();
    x_.reset();
    return std::nullopt;
  }

  void releaseOperator() {
    if (solver_) solver_->releaseOperator();
  }
  const Result& result() const { return result_; }

 private:
  Tally attempt(const Step<Scalar>& step) {
    const MVOf<Scalar>& b = *step.b;
    if (x_.is_null() || x_->getGlobalLength() != b.getGlobalLength() ||
        x_->getNumVectors() != b.getNumVectors()) {
      if (!x_.is_null()) solver_->renew();
      x_ = rcp(new MVOf<Scalar>(b.getMap(), b.getNumVectors()));
    }
    if (result_.start == Start::Zero) x_->putScalar(0);
    if (step.parameters != nullptr) solver_->replaceParameters(*step.parameters);
    if (!solver_->hasOperator()) {
      step.preconditioner ? solver_->setOperatorToBuildFor(step.a, step.preconditioner)
                          : solver_->setOperator(step.a, Teuchos::null);
    }
    const Silence silence;
    return solver_->solve(step.b, x_);
  }

  std::optional<MeteredSolverOf<Scalar>> solver_;
  Result result_;
  RCP<MVOf<Scalar>> x_;
};

/// All choices, taking turns at each system.
template <class Scalar>
class Contest {
 public:
  Contest(Settings& settings, ParameterChanges changes)
      : settings_(settings),
        changes_(std::move(changes)),
        csv_(settings.csv, {"system", "method", "window", "iterations", "seconds", "residual"}) {}

  void readNewMatrix(const MappedFile& file) {
    for (Contender<Scalar>& contender : contenders_) contender.releaseOperator();
    step_ = {};
    showProgress("Reading " + file.path);
    step_.a = readMatrix<Scalar>(file);
    if (contenders_.empty()) chooseDefaults(*step_.a, settings_);
    const Preconditioner kind = settings_.preconditioner.value_or(Preconditioner::None);
    if (kind == Preconditioner::None) return;
    step_.preconditioner = std::make_shared<SharedPreconditioner<Scalar>>();
    step_.preconditioner->make = [this, kind] {
      return makeFromList(kind, step_.a, settings_.preconditionerList);
    };
    if (kind == Preconditioner::Jacobi)
      step_.preconditioner->kind = Details::Preconditioning::Diagonal;
    try {
      step_.preconditioner->build();
    } catch (const std::exception& error) {
      throw std::runtime_error(file.path + ": the preconditioner " + toString(kind) +
                               " failed: " + error.what());
    }
  }

  RCP<const Map> rows() const { return step_.a->getRangeMap(); }

  void solve(long long number, const RCP<const MVOf<Scalar>>& b, std::size_t steps) {
    step_.number = number;
    step_.b = b;
    step_.parameters = changes_.count(number) > 0 ? &changes_.at(number) : nullptr;
    if (contenders_.empty()) enrol();
    std::vector<std::optional<Tally>> tallies(contenders_.size());
    for (std::size_t turn = 0; turn < contenders_.size(); ++turn) {
      showProgress("System " + std::to_string(done_ + 1) + " of " + std::to_string(steps) +
                   ", choice " + std::to_string(turn + 1) + " of " +
                   std::to_string(contenders_.size()));
      const std::size_t k = (turn + done_) % contenders_.size();  // each meets cold caches as often
      tallies[k] = contenders_[k].solve(step_);
    }
    ++done_;
    for (std::size_t k = 0; k < tallies.size(); ++k) {
      const Result& result = contenders_[k].result();
      if (!tallies[k]) continue;
      csv_.add({std::to_string(number),
                result.guess.label() + (result.start != settings_.start ? " from zero" : ""),
                std::to_string(result.guess.window), std::to_string(tallies[k]->iterations),
                format("%.6g", tallies[k]->totalSeconds()),
                format("%.6g", tallies[k]->worstResidual)});
    }
  }

  std::vector<Result> results() const {
    std::vector<Result> all;
    all.reserve(contenders_.size());
    for (const Contender<Scalar>& contender : contenders_) all.push_back(contender.result());
    return all;
  }

 private:
  void enrol() {
    // The first solve of a process also pays for loading code, which would count against one
    // choice.
    Contender<Scalar>(settings_.solver, settings_.guesses.back(), Start::Zero).solve(step_);
    for (const GuessChoice& guess : settings_.guesses)
      contenders_.emplace_back(settings_.solver, guess, settings_.start);
    // Under a tolerance that is relative to the start, another start would solve another problem.
    ParameterList list = settings_.solver.parameters;
    const std::string scaling =
        list.get("Residual Scaling", list.get("Implicit Residual Scaling", ""));
    const bool followsStart = scaling.find("Initial") != std::string::npos;
    if (settings_.start != Start::Zero && !followsStart)
      contenders_.emplace_back(settings_.solver, settings_.guesses[0], Start::Zero);
  }

  Settings& settings_;
  ParameterChanges changes_;
  CsvFile csv_;
  std::vector<Contender<Scalar>> contenders_;
  Step<Scalar> step_;
  std::size_t done_ = 0;
};

void protectInputs(const Settings& settings, Cells inputs) {
  inputs.push_back(settings.parameterFile);
  onRoot([&] {
    std::error_code absent;
    for (const std::string& input : inputs) {
      if (std::filesystem::equivalent(settings.csv, input, absent)) {
        throw std::runtime_error("--csv would overwrite the input " + input);
      }
    }
  });
}

template <class Scalar>
std::vector<Result> replayIn(Settings& settings, const Listing& listing) {
  Contest<Scalar> contest(settings, adoptRecordedSolver(settings, listing));
  for (const SystemFiles& files : listing.systems) {
    if (files.hasNewMatrix) contest.readNewMatrix(files.matrix);
    if (!listing.columnsAreSteps) {
      contest.solve(files.number, readVectors<Scalar>(files.b, contest.rows()),
                    listing.systems.size());
      continue;
    }
    const auto all = readVectors<Scalar>(files.b, contest.rows(), std::numeric_limits<int>::max());
    for (std::size_t j = 0; j < all->getNumVectors(); ++j) {
      contest.solve(static_cast<long long>(j),
                    rcp(new MVOf<Scalar>(*all->getVector(j), Teuchos::Copy)), all->getNumVectors());
    }
  }
  return contest.results();
}

}  // namespace

std::vector<Result> replay(Settings& settings, const Listing& listing) {
  protectInputs(settings, listing.inputs);
  Cells paths;
  for (const SystemFiles& files : listing.systems) {
    if (files.hasNewMatrix) paths.push_back(files.matrix.path);
    paths.push_back(files.b.path);
  }
  const std::string complexFile = firstComplexFile(paths);
  if (complexFile.empty()) return replayIn<double>(settings, listing);
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
  return replayIn<Complex>(settings, listing);
#else
  throw std::runtime_error(complexFile +
                           ": it holds complex values, but this Trilinos has no complex scalar. "
                           "Build Wing against one with -DTrilinos_ENABLE_COMPLEX_DOUBLE=ON");
#endif
}

int run(const std::vector<std::string>& arguments) {
  std::optional<Settings> settings = readSettings(arguments);
  if (!settings) return 0;
  const Listing listing = listSystems(settings->folder, settings->patterns);
  if (isRoot()) std::cout << listing.summary << std::endl;
  const std::vector<Result> results = replay(*settings, listing);
  showProgress("");
  printResults(*settings, results);
  if (!results[0].failure.empty()) {
    throw std::runtime_error(settings->solver.name + " or its preconditioner failed " +
                             results[0].failure);
  }
  if (!results[0].hasSolvedAny()) {
    throw std::runtime_error(
        "the bare solver did not converge on any system, so there is nothing to compare with. Try "
        "another --solver or --preconditioner");
  }
  return 0;
}

}  // namespace Wing::Replay

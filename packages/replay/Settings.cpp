#include "replay/Settings.hpp"

#include "common/Terminal.hpp"
#include "replay/ParameterFile.hpp"

namespace Wing::Replay {
namespace {

using namespace Tools;

constexpr const char* usage =
    "wing-replay DIR [flags]\n\n"
    "Solves the systems in DIR (b_<k>.mtx, and A_<k>.mtx wherever the matrix changes) from the\n"
    "previous solution, and with each of Wing's methods. Prints what each would save.\n"
    "Where DIR says how its systems were solved, that replaces the defaults below.\n"
    "--version prints the release.\n";

Preconditioner preconditionerNamed(const std::string& name) {
  using P = Preconditioner;
  for (const P kind :
       {P::None, P::Jacobi, P::Ilu, P::MueLu, P::GaussSeidel, P::Chebyshev, P::Ifpack2}) {
    if (Teuchos::StrUtils::allCaps(name) == Teuchos::StrUtils::allCaps(toString(kind))) return kind;
  }
  throw std::invalid_argument(
      "--preconditioner is \"" + name +
      "\", but must be none, Jacobi, SGS, Chebyshev, ILU, Ifpack2 or MueLu");
}

/// Takes the sublist `name` out of `list`.
std::optional<ParameterList> extract(ParameterList& list, const std::string& name) {
  if (!list.isParameter(name)) return std::nullopt;
  if (!list.isSublist(name)) throw std::invalid_argument("\"" + name + "\" must be a sublist");
  ParameterList sublist = list.sublist(name);
  list.remove(name);
  return sublist;
}

void takePreconditioner(ParameterList& list, Settings& settings) {
  const bool isChosen = settings.preconditioner.has_value();
  for (const auto kind : {Preconditioner::Ifpack2, Preconditioner::MueLu}) {
    const std::optional<ParameterList> given = extract(list, toString(kind));
    if (!given || (isChosen && settings.preconditioner != kind)) continue;
    if (!isChosen && settings.preconditioner) {
      throw std::invalid_argument(
          "the parameters have both Ifpack2 and MueLu; choose with --preconditioner");
    }
    settings.preconditioner = kind;
    settings.preconditionerList = *given;
  }
  if (settings.preconditioner == Preconditioner::Ifpack2 &&
      !settings.preconditionerList.isType<std::string>("Prec Type")) {
    throw std::invalid_argument(
        "Ifpack2 needs --parameters, with \"Prec Type\" in a sublist \"Ifpack2\"");
  }
}

Start startNamed(const std::string& name) {
  const std::string capitals = Teuchos::StrUtils::allCaps(name);
  if (capitals == "PREVIOUS" || capitals == "ZERO")
    return capitals == "ZERO" ? Start::Zero : Start::Previous;
  throw std::invalid_argument("--start is \"" + name + "\", but must be previous or zero");
}

bool isLeftSide(const std::string& name) {
  const std::string capitals = Teuchos::StrUtils::allCaps(name);
  if (capitals == "LEFT" || capitals == "RIGHT") return capitals == "LEFT";
  throw std::invalid_argument("--side is \"" + name + "\", but must be left or right");
}

}  // namespace

void checkSolverName(const std::string& name, const std::string& source) {
  try {
    createManager(name, Teuchos::parameterList());
  } catch (const std::invalid_argument&) {
    throw std::invalid_argument(
        source + " is \"" + name +
        "\", but must be a solver of Belos, such as CG, GMRES, BiCGStab or MINRES");
  }
}

std::optional<Settings> readSettings(const std::vector<std::string>& arguments) {
  Settings settings;
  settings.solver = {"", 1e-6};
  std::string preconditioner;
  std::string tolerance;
  std::string methods;
  std::string windows;
  std::string start;
  std::string side;
  Teuchos::CommandLineProcessor flags;
  flags.setDocString(usage);
  flags.setOption("solver", &settings.solver.name,
                  "A name of Belos. By default CG for a symmetric matrix with a positive diagonal, "
                  "else GMRES");
  flags.setOption("preconditioner", &preconditioner,
                  "none, Jacobi, SGS, Chebyshev, ILU, Ifpack2 or MueLu. By default Jacobi, or none "
                  "if the diagonal has a zero");
  flags.setOption("side", &side,
                  "Of the preconditioner: left or right. By default what suits the solver");
  flags.setOption("tolerance", &tolerance, "Relative to the norm of b. By default 1e-6");
  flags.setOption("method", &methods, "Wing's methods, with commas between. By default all");
  flags.setOption("window", &windows, "Window sizes, with commas between. By default 4,8,16,32");
  flags.setOption(
      "parameters", &settings.parameterFile,
      "An XML or YAML list for Belos, with Wing's options in its sublist \"Initial Guess\"");
  flags.setOption("start", &start, "What your program has in x before a solve: previous or zero");
  flags.setOption("matrix", &settings.patterns.matrix,
                  "The names of the matrices, with * for the number");
  flags.setOption("rhs", &settings.patterns.rhs,
                  "The names of the right-hand sides, in the same way");
  flags.setOption("csv", &settings.csv, "A file for the figures of each solve");

  Cells named;
  Cells folders;
  for (const std::string& word : arguments) {
    (word.rfind('-', 0) == 0 ? named : folders).push_back(word == "-h" ? "--help" : word);
  }
  if (!parseFlags(flags, "wing-replay", named)) return std::nullopt;
  if (folders.size() != 1) {
    throw std::invalid_argument("give one folder, and write flags as --name=value; see --help");
  }
  settings.folder = folders[0];
  if (!settings.solver.name.empty()) checkSolverName(settings.solver.name, "--solver");
  if (!preconditioner.empty()) settings.preconditioner = preconditionerNamed(preconditioner);
  settings.isStartChosen = !start.empty();
  if (!start.empty()) settings.start = startNamed(start);
  if (!side.empty()) settings.solver.isLeft = isLeftSide(side);

  ParameterList& belos = settings.solver.parameters = readParameters(settings.parameterFile);
  takePreconditioner(belos, settings);
  ParameterList options = extract(belos, "Initial Guess").value_or(ParameterList());
  for (const char* key : {"History", "Record Directory", "Checkpoint Directory"})
    options.remove(key, false);
  createInitialGuess<MV>(Teuchos::parameterList(options));  // checks them
  settings.isToleranceChosen = !tolerance.empty() || belos.isParameter("Convergence Tolerance");
  if (!tolerance.empty()) {
    settings.solver.tolerance = parseNumber("tolerance", tolerance);
    belos.remove("Convergence Tolerance", false);
  } else if (belos.isType<double>("Convergence Tolerance")) {
    settings.solver.tolerance = belos.get<double>("Convergence Tolerance");
  }
  if (!(settings.solver.tolerance > 0 && settings.solver.tolerance < 1)) {
    throw std::invalid_argument("the tolerance is " + format("%g", settings.solver.tolerance) +
                                ", but must lie between 0 and 1");
  }
  if (methods.empty()) methods = options.get<std::string>("Method", "all");
  if (windows.empty()) {
    windows = options.isParameter("Window Size") ? std::to_string(options.get<int>("Window Size"))
                                                 : "4,8,16,32";
  }
  settings.guesses = guessChoices(methods, windows, options);
  return settings;
}

}  // namespace Wing::Replay

#include "replay/Settings.hpp"

#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Teuchos_YamlParameterListHelpers.hpp>

#include "common/Terminal.hpp"
#include "replay/TextFile.hpp"

namespace Wing::Replay {
namespace {

using namespace Tools;

constexpr const char* usage =
    "wing-replay DIR [flags]\n\n"
    "Solves the systems in DIR (b_<k>.mtx, and A_<k>.mtx wherever the matrix changes) from the\n"
    "previous solution, and with each of Wing's methods. Prints what each would save.\n";

ParameterList readParameters(const std::string& path) {
  if (path.empty()) return {};
  std::string text;
  onRoot([&] { text = readText(path); });
  broadcastText(text);
  try {
    const std::size_t first = text.find_first_not_of(" \t\n");
    if (first == std::string::npos) throw std::runtime_error("it is empty");
    if (text[first] == '<') return *Teuchos::getParametersFromXmlString(text.substr(first));
    // Teuchos's YAML parser takes ASCII alone, even in comments. No value that counts needs more.
    std::replace_if(
        text.begin(), text.end(), [](unsigned char c) { return c > '~'; }, '?');
    return *Teuchos::getParametersFromYamlString(text + '\n');
  } catch (const std::exception& error) {
    throw std::runtime_error(path + ": no parameter list in XML or YAML: " + error.what());
  }
}

Preconditioner preconditionerNamed(const std::string& name) {
  for (const auto kind :
       {Preconditioner::None, Preconditioner::Jacobi, Preconditioner::Ilu, Preconditioner::MueLu}) {
    if (Teuchos::StrUtils::allCaps(name) == Teuchos::StrUtils::allCaps(toString(kind))) return kind;
  }
  throw std::invalid_argument("--preconditioner is \"" + name +
                              "\", but must be none, Jacobi, ILU or MueLu");
}

void checkSolverName(const std::string& name) {
  try {
    createManager(name, Teuchos::parameterList());
  } catch (const std::invalid_argument&) {
    throw std::invalid_argument(
        "--solver is \"" + name +
        "\", but must be a solver of Belos, such as CG, GMRES, BiCGStab or MINRES");
  }
}

}  // namespace

std::optional<Settings> readSettings(const std::vector<std::string>& arguments) {
  Settings settings;
  settings.solver = {"", 1e-6};
  std::string preconditioner;
  std::string tolerance;
  std::string methods;
  std::string windows;
  std::string file;
  Teuchos::CommandLineProcessor flags;
  flags.setDocString(usage);
  flags.setOption("solver", &settings.solver.name,
                  "A name of Belos. By default CG for a symmetric matrix with a positive diagonal, "
                  "else GMRES");
  flags.setOption(
      "preconditioner", &preconditioner,
      "none, Jacobi, ILU or MueLu. By default Jacobi, or none if the diagonal has a zero");
  flags.setOption("tolerance", &tolerance, "Relative to the norm of b. By default 1e-6");
  flags.setOption("method", &methods, "Wing's methods, with commas between. By default all");
  flags.setOption("window", &windows, "Window sizes, with commas between. By default 4,8,16");
  flags.setOption(
      "parameters", &file,
      "An XML or YAML list for Belos, with Wing's options in its sublist \"Initial Guess\"");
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
  if (!settings.solver.name.empty()) checkSolverName(settings.solver.name);
  if (!preconditioner.empty()) settings.preconditioner = preconditionerNamed(preconditioner);

  ParameterList& belos = settings.solver.parameters = readParameters(file);
  ParameterList options = belos.sublist("Initial Guess");
  belos.remove("Initial Guess");
  options.remove("History", false);
  options.remove("Record Directory", false);
  createInitialGuess<MV>(Teuchos::parameterList(options));  // checks them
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
                                                 : "4,8,16";
  }
  settings.guesses = guessChoices(methods, windows, options);
  return settings;
}

}  // namespace Wing::Replay

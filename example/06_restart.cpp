// Each field finds its history by itself, and keeps it across a restart.
// Usage: 06_restart FIRST-STEP END-STEP FOLDER
// So "0 20" and then "20 40" print the same as "0 40".
#include <Wing.hpp>
#include <iostream>
#include <map>

#include "TwoFields.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 4) {
    std::cerr << "Usage: 06_restart FIRST-STEP END-STEP FOLDER\n";
    return 2;
  }
  const int first = std::stoi(argv[1]);
  const int end = std::stoi(argv[2]);
  const std::string folder = argv[3];
  const std::map<Field, std::string> files{{Field::Pressure, folder + "/pressure.wing"},
                                           {Field::Temperature, folder + "/temperature.wing"}};
  Teuchos::ParameterList options;
  options.set("Match History", true);

  for (int step = first; step < end; ++step) {
    for (const auto& [field, file] : files) {
      const auto solver = Wing::wrap(makeSolver(), options);
      if (step == first && first > 0) solver->getInitialGuess()->load(file);
      const int iterations = solve(*solver, makeProblem(field, step));
      if (step == end - 1) solver->getInitialGuess()->save(file);
      if (Tpetra::getDefaultComm()->getRank() == 0) {
        std::cout << "Step " << step << ": " << iterations << " iterations\n";
      }
    }
  }
}

// A program that is built without Wing, and makes a new solver for each solve. Try it with
//   WING_REPORT=1 LD_PRELOAD=build/lib/libwing_auto.so build/bin/05_unchanged
#include <iostream>

#include "TwoFields.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  int iterations = 0;
  for (int step = 0; step < 40; ++step) {
    for (const Field field : {Field::Pressure, Field::Temperature}) {
      iterations += solve(*makeSolver(), makeProblem(field, step));
    }
  }
  if (Tpetra::getDefaultComm()->getRank() == 0) std::cout << iterations << " iterations\n";
}

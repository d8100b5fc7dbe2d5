#include "details/solve/Wing_SolveScope.hpp"

namespace Wing::Details {

// Not inline: libwing_auto.so keeps its symbols to itself, and must share this with a shared Wing.
int& SolveScope::depth() {
  static thread_local int solves = 0;
  return solves;
}

}  // namespace Wing::Details

#include "common/Terminal.hpp"
#include "replay/Replay.hpp"

int main(int argc, char** argv) {
  return Wing::Tools::runProgram(argc, argv, "wing-replay", Wing::Replay::run);
}

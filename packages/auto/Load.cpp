// What happens when the library is loaded, and at exit. This file is linked last, so that Belos's
// static list of factories exists by then.
#include <unistd.h>

#include <cstdio>

#include "auto/Environment.hpp"
#include "auto/Factories.hpp"
#include "auto/Process.hpp"
#include "auto/Summary.hpp"

namespace Wing::Auto {
namespace {

class Lifetime {
 public:
  Lifetime() {
    // A program that loads Trilinos later, as Python does, gets the error at its first solve.
    if (const std::string& error = readEnvironment(); !error.empty() && linksTrilinos()) {
      static_cast<void>(std::fprintf(stderr, "%s\n", error.c_str()));
      _exit(EXIT_FAILURE);
    }
    addFactories();
    if (wantsReport()) watchForBelos();
  }
  Lifetime(const Lifetime&) = delete;
  Lifetime& operator=(const Lifetime&) = delete;
  ~Lifetime() {
    if (getpid() == process_) printSummary();  // not in a child of fork()
  }

 private:
  pid_t process_ = getpid();
};

const Lifetime lifetime;

}  // namespace
}  // namespace Wing::Auto

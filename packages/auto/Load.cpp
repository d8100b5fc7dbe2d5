// What happens when the library is loaded, and at exit. This file is linked last, so that Belos's
// static list of factories exists by then.
#include <unistd.h>

#include <cstdio>

#include "auto/Factories.hpp"
#include "auto/Process.hpp"
#include "auto/Unwrapped.hpp"
#include "details/environment/Wing_Environment.hpp"

namespace Wing::Auto {
namespace {

class Lifetime {
 public:
  Lifetime() {
    addFactories();
#ifdef WING_AUTO_IS_SHARED  // else the statics of Teuchos and Kokkos may not exist yet
    // A program that loads Trilinos later, as Python does, gets the error at its first solve.
    if (const std::string& error = Details::errorInEnvironment();
        !error.empty() && linksTrilinos()) {
      static_cast<void>(std::fprintf(stderr, "%s\n", error.c_str()));
      _exit(EXIT_FAILURE);
    }
    if (Details::wantsReport()) watchForBelos();
#endif
  }
  Lifetime(const Lifetime&) = delete;
  Lifetime& operator=(const Lifetime&) = delete;
  ~Lifetime() {
    const bool isChildOfFork = getpid() != process_;
    if (!isChildOfFork && Details::wantsReport()) explainIfNothingWasWrapped();
  }

 private:
  pid_t process_ = getpid();
};

const Lifetime lifetime;

}  // namespace
}  // namespace Wing::Auto

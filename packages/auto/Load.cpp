// What happens when the library is loaded, and at exit. This file is linked last, so that Belos's
// static list of factories exists by then.
#include <unistd.h>

#include "auto/Factories.hpp"
#include "auto/Summary.hpp"

namespace Wing::Auto {
namespace {

class Lifetime {
 public:
  Lifetime() { addFactories(); }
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

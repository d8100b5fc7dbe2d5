// What kind of process has loaded the library. LD_PRELOAD reaches shells, launchers and tools too.
#ifndef WING_AUTO_PROCESS_HPP
#define WING_AUTO_PROCESS_HPP

namespace Wing::Auto {

/// Whether the program would have loaded Trilinos without the preload.
/// Never at exit: dlopen would initialise again the libraries that have ended.
bool linksTrilinos();

}  // namespace Wing::Auto

#endif

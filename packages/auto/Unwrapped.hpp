// What WING_REPORT says of a program in which no solve was wrapped.
#ifndef WING_AUTO_UNWRAPPED_HPP
#define WING_AUTO_UNWRAPPED_HPP

namespace Wing::Auto {

/// Of Belos's factory.
void countSolver();
/// Of Stratimikos.
void countBuilder();

/// Call at the start. Teuchos's timers are gone at exit, so they are read when Kokkos ends.
void watchForBelos();

/// At exit, in the first process of the run.
void explainIfNothingWasWrapped();

}  // namespace Wing::Auto

#endif

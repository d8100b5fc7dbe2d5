// Every number that decides what a solve does, with its reason. The rounding tolerances of an
// algorithm stand beside it.
#ifndef WING_CONSTANTS_HPP
#define WING_CONSTANTS_HPP

#include <cstddef>

namespace Wing::Details::Constants {

// ---- Costs, in passes over a vector in Trilinos's own kernels

/// For an operator that does not tell: between the stencils of two and of three dimensions.
inline constexpr double usualEntriesPerRow = 10;
/// The vector updates and dot products of CG.
inline constexpr double passesOfIteration = 15;
/// Measured: what Belos's orthogonalisation takes besides reading the basis.
inline constexpr double passesOfOrthogonalisation = 15;
/// Few users let GMRES keep a longer basis.
inline constexpr double longestKrylovBasis = 100;
inline constexpr double passesOfDiagonalPreconditioner = 3;
/// Of the operator. An incomplete factorisation takes as long as about 3, and multigrid as 10.
inline constexpr double leastApplicationsOfPreconditioner = 3;
inline constexpr double mostApplicationsOfPreconditioner = 10;
/// On a host Wing's kernels use SIMD and stream many vectors at once, which Trilinos's do not.
inline constexpr double speedOfHostKernels = 3;
/// Measured, beyond reading the pairs: the copies of x and b and their norms; the checks of a
/// guess; and the second pair of vectors of the Galerkin fit.
inline constexpr double passesOfStore = 36;
inline constexpr double passesOfGuess = 12;
inline constexpr double passesOfExactPair = 8;
/// Each deflated iteration reads B twice and A B once.
inline constexpr double passesOfDeflation = 14;
/// Measured, in applications of the operator: a deflated solve's look at the matrix, its start and
/// its share of the modes; the sweep for new values; and the partition with the first modes.
inline constexpr double applicationsOfDeflatedSolve = 12;
inline constexpr double applicationsOfSweep = 20;
inline constexpr double applicationsOfCoarseSetUp = 200;
/// Four of noise and one of ones, with about as many passes each.
inline constexpr double applicationsOfProbe = 10;

// ---- Comparing plans

/// Newton's steps and the stages of a time step repeat within so many solves. Fewer decide nothing.
inline constexpr int cycle = 6;
/// Holds a whole number of cycles of 1, 2, 3, 4 and 6, and lets a guess meet each kind of b again.
inline constexpr int solvesCompared = 2 * cycle;
/// Of all work, for trying a plan that seems worse.
inline constexpr double shareForTrials = 0.02;
/// Of all work, for probing a matrix that may have changed unseen.
inline constexpr double shareForProbes = 0.01;
/// A simulation changes. After so many solves, what was measured of another plan is in doubt.
inline constexpr int lifeOfMeasurement = 256;
/// A solve that gains fewer has not reached its lasting rate of convergence.
inline constexpr double digitsForRate = 2;

// ---- Pausing the guesses

/// A guess that does not halve the residual has not found the sequence's pattern.
inline constexpr double usefulDigits = 0.3;
/// A sequence that turns smooth must not wait longer for its guesses.
inline constexpr int longestPause = 64;
/// Counts of iterations scatter by one, and by this share, between systems that are alike.
inline constexpr double scatterOfIterations = 0.05;
/// And by this share between the phases of a cycle, of which one bare solve shows only one.
inline constexpr double scatterOfPhases = 0.25;
/// In bare solves. A loss of so many iterations, or a failure, is not waited out.
inline constexpr double grossLoss = 0.5;
/// Of all work, for finding out whether a failure comes again. It halves each time that it does.
inline constexpr double shareForFailures = 0.05;
inline constexpr int longestPauseAfterFailure = 1000;
/// The last solves of such a pause store their pairs, so that the next guess can extrapolate.
inline constexpr int pairsBeforeRetry = 2;

// ---- The fit and the window

/// Besides a Krylov basis: the eight of TFQMR, Wing's two, and a few for the preconditioner.
inline constexpr std::size_t workVectorsOfSolver = 14;
/// The paper's default, and where the windows of corrections start.
inline constexpr std::size_t smallWindow = 8;
/// Of the iterations that a guess leaves: what the Galerkin fit or twice the window saves.
inline constexpr double savingOfBetterFit = 0.2;
/// It falls to this where the guesses do not lower the residual, as the Galerkin fit need not.
inline constexpr double savingWithoutPattern = 0.01;
/// Of the iterations of a first solve: what is left once a window has filled.
inline constexpr double shareLeftByGuess = 0.25;
/// Where a diagonal preconditioner needs fewer, the residual is a fair measure of the error.
inline constexpr double iterationsOfWellConditioned = 12;
/// A change of fit costs a refresh, so the case for it must be stronger by this factor.
inline constexpr double hysteresis = 2;

// ---- A matrix that changes

/// By this factor a residual must exceed what a constant matrix explains, to prove a change.
inline constexpr double proofOfChange = 1.5;
/// After so many solves without such proof the matrix counts as constant again.
inline constexpr int memoryOfChange = 16;
/// A fit that promises less has found too little pattern to start refreshing for.
inline constexpr double digitsWorthRefreshing = 1;
/// Of a solve's iterations: what exact pairs save in later solves, which the fit cannot foresee.
inline constexpr double laterSavingOfRefresh = 0.25;
/// Where Wing does not see the solves: that of ILU on a mesh of moderate size.
inline constexpr double usualIterationsPerDigit = 9;
/// g^H r over g^H r0, relative to the guess's residual, beyond which a Galerkin fit's pairs are
/// stale. True pairs leave rounding error.
inline constexpr double orthogonalityOfFreshPairs = 1e-4;

// ---- Deflation

/// Of the iterations: what a coarse space leaves, before that is measured.
inline constexpr double shareLeftByPieces = 1.0 / 3;
inline constexpr double shareLeftByWholeModes = 0.5;
/// That of multigrid. A solver that is so fast has no slow modes left, whatever its type.
inline constexpr double leastIterationsPerDigit = 2;
/// A failure wastes a solve or two, so this keeps it near shareForFailures.
inline constexpr int restOfDeflation = 32;
/// A deflated attempt ends once it has taken this factor times the usual iterations, and these.
inline constexpr double slowestDeflation = 2;
inline constexpr double slackOfDeflation = 20;

// ---- The size of the coarse space

/// In a smaller piece most rows lie on the border, where A B takes twice the traffic.
inline constexpr double leastRowsOfPiece = 32;
/// Each iteration reduces groupSize numbers for each. Up to 16 kB that costs little beyond latency.
inline constexpr double mostPieces = 512;
/// For each row of a rank. A solve reads the triangle twice: a fifth of what B and A B take.
inline constexpr double mostFactorEntries = 2;
/// Multiplications for each row of a rank: about the time of one iteration with ILU.
inline constexpr double mostFactorWork = 500;
/// A rank with fewer rows counts as having these. The solve with G then takes some tens of
/// microseconds, as a reduction over many ranks does, and more ranks cost no iterations.
inline constexpr double leastRowsOfRank = 32768;
/// The memory that the manual promises.
inline constexpr double mostCoarseVectors = 12;
/// Without pieces, as many groups of modes as fit into twelve vectors.
inline constexpr std::size_t layersOfWhole = 3;
/// That the modes are learnt from at once, and so the most solves between while A changes.
inline constexpr std::size_t mostCorrections = 16;

// ---- Accepting a start

/// The factor by which a Galerkin guess may raise the residual. CG minimises the energy norm too,
/// and other solvers must undo that growth.
inline constexpr double growthUnderCg = 1e3;
inline constexpr double growthUnderOthers = 2;
/// No start lies further below its target: Belos divides by a zero residual.
inline constexpr double mostOvershoot = 1e8;
/// Under a rule that Wing cannot read, the first guesses gain no more, so that a target which
/// follows the start stays above rounding error.
inline constexpr double firstGainUnderUnknownRule = 4;
/// One iteration of multigrid may overshoot by a digit. More shows a target that has moved.
inline constexpr double digitsOfOvershoot = 1.3;
/// The caller's x continues the sequence if its image has the norm of the last b to this share.
inline constexpr double likenessOfLastSolution = 0.1;
/// It is useless if its image is so much larger than b, or so much rougher than a solution's.
inline constexpr double sizeOfUselessStart = 2;
inline constexpr double roughnessOfUselessStart = 4;

// ---- The length of a step

/// Times the longest of the bare solver. A sound guess beyond it costs one bare solve, which at
/// least doubles the bound, so that can happen only a few times.
inline constexpr double longestGuess = 2;
/// A drift needs a full window to build up, and one bare solve shows little of the b to come.
inline constexpr double longestEarlyGuess = 4;
/// Times the bound on a guess. The solver may go as far again; where the coarse space cannot drift,
/// only one that runs away by orders is left to catch.
inline constexpr double longestSolve = 2;
inline constexpr double longestDeflatedSolve = 10;
/// Of the bound. Such a drift stays below half of the bare step, so it cannot raise the bound
/// without end.
inline constexpr double negligibleDrift = 0.1;
/// A refused step that is so much longer than the bare solver's had much in it that this lacks.
inline constexpr double excessiveStep = 1.5;
/// A vector is null if its image is this share of what the matrix makes of any step so far.
inline constexpr double imageOfNullVector = 0.01;

// ---- Rows of unlike sizes

/// The mean square of the sizes times their mean inverse square: two fields 15 times apart.
inline constexpr double spreadOfUnevenRows = 100;
/// Where a solver happens to stop scatters the residual of the small rows by this factor.
inline constexpr double scatterOfSmallRows = 10;
/// The same between solves that end at one point.
inline constexpr double noiseOfSmallRows = 2;
/// What a guess leaves is smoother than what a solver does, so a residual hides this much more
/// error.
inline constexpr double smoothnessOfGuess = 4;
/// The margin of a start, where the small rows end far ahead and far behind.
inline constexpr double leastMargin = 0.125;
inline constexpr double mostMargin = 100;

// ---- Verifying a result

/// Rounding lets the true residual exceed the one that a solver tracks. A deflated solve gets less,
/// since the single precision of its basis must not show.
inline constexpr double residualGap = 1.1;
inline constexpr double residualGapDeflated = 1.01;
/// The residual of CG at a given iteration varies by this factor from one system to the next.
inline constexpr double scatterAtLimit = 10;
/// No solve reaches a target that lies this factor below one rounding of x, if that error is spread
/// over so many rows. In fewer, as in those of a penalty, it may vanish by luck.
inline constexpr double targetBelowRounding = 4;
inline constexpr double rowsOfRoundingError = 8;

// ---- Kinds of system, for "Match History"

/// The histories that are kept. A flow solver with turbulence and heat has six or seven equations.
inline constexpr std::size_t mostKinds = 8;
/// The rows that a signature samples. The boundary of a large mesh still has a few of them.
inline constexpr std::size_t rowsOfSignature = 256;
/// The constant under noise of size 1. A mass matrix or a boundary condition changes the slow modes
/// and little else, and shows in the sums of the rows at a few percent of the diagonal.
inline constexpr double weightOfRowSums = 16;
/// That of a matrix from its double. Nearer ones are one kind, until they are seen to take turns.
inline constexpr double distanceOfAnotherKind = 1.0 / 3;
/// A step that resolves its physics changes a matrix by less. Taking a faster drift for a second
/// kind loses one pair, once; taking a second kind for a drift loses a pair of each.
inline constexpr double distanceOfFirstStep = 0.05;
/// Times the longest step within a kind. A drift that is uneven leaves smaller gaps.
inline constexpr double gapBetweenKinds = 4;
/// Within one history. A kind that comes more seldom disturbs the others little.
inline constexpr std::size_t mostKindsInTurn = 4;
/// What the order of a sum changes, in single precision.
inline constexpr double roundingOfSignature = 1e-6;

}  // namespace Wing::Details::Constants

#endif

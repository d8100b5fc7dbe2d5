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
inline constexpr double iterationsPerDigitOfMultigrid = 2;
/// On a host Wing's kernels use SIMD and stream many vectors at once, which Trilinos's do not.
inline constexpr double speedOfHostKernels = 3;
/// Measured: with so many rows on a rank the window has left the cache, and that lead is gone.
inline constexpr double rowsBoundByMemory = 1e5;
/// Measured, beyond reading the pairs: the copies of x and b and their norms; the checks of a
/// guess; and the second pair of vectors of the Galerkin fit.
inline constexpr double passesOfStore = 36;
inline constexpr double passesOfGuess = 12;
inline constexpr double passesOfExactPair = 8;
/// Besides their applications: the residuals of uneven rows; and a look at whether a probe holds.
inline constexpr double passesOfSmallRows = 12;
inline constexpr double passesOfConfirmation = 14;
/// Measured, for the cube of the pairs: the entries of a pass that take as long as their fit.
inline constexpr double entriesOfFit = 30;
/// A pass over fewer takes no less time, for what Tpetra does at each call.
inline constexpr double leastRowsOfPass = 1000;
/// Each deflated iteration reads B twice and A B once.
inline constexpr double passesOfDeflation = 14;
/// Measured, in applications of the operator: a deflated solve's look at the matrix, its start and
/// its share of the modes; the sweep for new values; and the partition with the first modes. A new
/// pattern takes half of that again.
inline constexpr double applicationsOfDeflatedSolve = 12;
inline constexpr double applicationsOfSweep = 20;
inline constexpr double applicationsOfCoarseSetUp = 200;
/// Four of noise and one of ones, with about as many passes each.
inline constexpr double applicationsOfProbe = 10;

// ---- Pauses

/// Newton's steps and the stages of a time step repeat within so many solves. Fewer decide nothing.
inline constexpr int cycle = 6;
/// Lets a guess meet each kind of b again.
inline constexpr int solvesToFindPattern = 2 * cycle;
/// Of all work, for trying again what did not repay its cost, and what did harm.
inline constexpr double shareForTrials = 0.02;
inline constexpr double shareForFailures = 0.05;
/// Of all work, for probing a matrix that may have changed unseen.
inline constexpr double shareForProbes = 0.01;
/// A guess that does not halve the residual has not found the sequence's pattern.
inline constexpr double usefulDigits = 0.3;
/// A sequence that turns smooth waits no longer for its guesses than this, or than it has been
/// rough.
inline constexpr int longestFirstPause = 64;
inline constexpr int longestPause = 1000;
/// In solves. Past savings make up for one failure and its repetition, and hide no more.
inline constexpr double mostBalance = 2;

// ---- Audits and self-tests

/// Counts of iterations scatter by this share between systems that are alike.
inline constexpr double scatterOfIterations = 0.05;

/// And by this share between the phases of a cycle, of which one bare solve shows only one.
inline constexpr double scatterOfPhases = 0.25;
/// Times the longest sound step. A false alarm renews that, so it can happen only a few times.
inline constexpr double doubtfulStep = 4;
/// The coarse space also solves for slow modes that lie below the target of a bare solve.
inline constexpr double doubtfulDeflatedStep = doubtfulStep * doubtfulStep;
/// A drift needs a full window to build up.
inline constexpr int firstAudit = 16;
/// Each check without a doubt comes this much later than the last, so n solves take log n of them.
inline constexpr int growthOfIntervals = 4;
inline constexpr int longestAuditInterval = 1 << 28;
/// Of x: what the manual lets Wing add in the null space.
inline constexpr double mostNullPart = 0.01;
/// The manual allows an error of this factor times the tolerance.
inline constexpr double errorOverTolerance = 100;
/// On real systems deflation has added up to 20 times as much as in its self-test.
inline constexpr double mostErrorOfSelfTest = mostNullPart / 10;
/// Of x. A drift grows about as the fourth power of the number of solves, so two answers that are
/// nearer stay within mostNullPart until the next audit.
inline constexpr double harmlessDifference = mostNullPart / 256;
/// Times the tolerance. Under a tight one a drift grows faster, and stands out sooner.
inline constexpr double scatterOfAnswers = 10;
/// A search for a null vector goes in rounds of two digits, six of which lead to any tolerance.
inline constexpr double toleranceOfRound = 0.01;
inline constexpr int mostRounds = 6;
/// A last round may be shorter, but under a digit the error need not fall with the residual.
inline constexpr double loosestRound = 0.1;
/// Relative to what the matrix makes of x. The modes of a mesh below this lie too densely for an
/// error to outlast a round, and none is as slow as the second figure.
inline constexpr double slowestOrdinaryMode = 1e-4;
inline constexpr double loosestNullVector = 1e-8;

// ---- Finite differences

/// Times the change before it. A sequence that converges so fast is over after a solve or two.
inline constexpr double fallOfFiniteDifference = 0.01;
/// The residual of a difference, at which its error is a hundredth.
inline constexpr double toleranceOfDifference = 0.01 / errorOverTolerance;
/// Of b, in epsilons: A x sums terms that are far larger than a smooth b.
inline constexpr double roundingOfResidual = 1000;
/// Below this, an ordinary solve resolves the difference nearly as well.
inline constexpr double leastMagnification = 10;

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
/// Multigrid takes two. With a coarse space on top of it, we have seen one and no fewer.
inline constexpr double leastIterationsPerDigit = 1;
/// A deflated attempt ends once it has taken so many iterations more than an undeflated one would.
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

// ---- Building the preconditioner

/// Measured: 9 to 26 for MueLu, and 11 to 65 for Ifpack2's ILU. Lost iterations and
/// builds cost about the same at the best lag, so a price that is 3 times off adds a sixth to them.
inline constexpr double iterationsOfBuild = 20;
/// Measured too.
inline constexpr double iterationsOfDiagonalBuild = 2;
/// Times the longest fresh solve. A problem seldom grows harder by so much in one step.
inline constexpr double crawlOfSolve = 2;
/// Of a diagonal entry. Beyond this factor a smoother that has kept the old one diverges.
inline constexpr double outlyingChange = 2;
/// Where rounding keeps the true residual above its target, it does so alike to this factor.
inline constexpr double scatterOfGap = 2;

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

// When to deflate. All from counts and reduced sums.
#ifndef WING_DEFLATIONPOLICY_HPP
#define WING_DEFLATIONPOLICY_HPP

#include <optional>

#include "details/subspace/options/Wing_Options.hpp"
#include "details/control/Wing_WorkModel.hpp"
#include "report/Wing_Report.hpp"

namespace Wing::Details {

/// A solve that is about to start from its guess.
struct Prospect {
  double depth;  ///< the logarithm of the factor by which the residual must fall
  std::size_t pairs;
  bool isLearning;  ///< the coarse space has yet to see enough corrections
  bool isChanging;  ///< the matrix
  WorkModel work;
};

/// An account of the work that deflation saves. When it is overdrawn, deflation rests.
class DeflationPolicy {
 public:
  /// Used, or why not. Call it once for each solve that could deflate.
  Deflation choose(Deflate wish, const Prospect& prospect);

  /// What the solve would take without deflation; zero before one was seen.
  double undeflated(const Prospect& prospect) const;
  /// The work that deflation may be hoped to save.
  double hope(const Prospect& prospect) const;

  /// After a solve that converged, with the state that the report has.
  void observe(Deflation state, const Prospect& prospect, int iterations);
  /// For longer each time.
  void rest(Deflation cause);

 private:
  double iterations_ = 0;  // of the last undeflated solves, in a sum that fades
  double depth_ = 0;       // the same
  std::optional<double> credit_;
  double forgone_ = 0;  // work that deflation might have saved, up to that of its set-up
  double share_ = 0;    // of the work that was saved, lately
  int sinceMeasured_ = 0;
  bool wasMeasuredFull_ = false;
  int strikes_ = 0;
  int rest_ = 0;
  Deflation cause_ = Deflation::NoGain;
};

}  // namespace Wing::Details

#endif

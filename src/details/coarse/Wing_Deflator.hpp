// The start and the preconditioners that take the coarse space out of the iteration.
#ifndef WING_DEFLATOR_HPP
#define WING_DEFLATOR_HPP

#include <random>

#include "details/coarse/Wing_CoarseSpace.hpp"

namespace Wing::Details {

/// With Q = B G^-1 B^H and the caller's preconditioner M, which is empty for the identity.
/// It lives for one solve. Each call takes
/// one reduction for all columns, and is collective.
template <class MV>
class Deflator {
 public:
  using Kernels = ColumnKernels<MV>;
  Deflator(CoarseSpace<MV>& space, Scratch<MV>& scratch)
      : space_(space), basis_(space.basis()), scratch_(scratch) {}

  /// x += Q r, after which B^H r is zero.
  void correct(const MV& r, MV& x) {
    solveCoarse(r, 1, nullptr);
    prolong(Columns::Basis, 1, x, x);
  }

  /// v = B c, for a c of noise.
  void drawFromSpace(MV& v) {
    // All ranks, and all runs, need the same c.
    std::minstd_rand engine;  // NOLINT(*-random-generator-seed,cert-msc*)
    c_.resize(basis_.width());
    for (double& c : c_) c = static_cast<double>(engine() % 2001) - 1000;
    basis_.prolong(Columns::Basis, c_.data(), 1, nullptr, Kernels::write(v, 0));
  }

  /// For CG: z = u + B G^-1 (w B^H r - (A B)^H u), with u = M r. The start has made B^H r
  /// zero, and the term keeps rounding from undoing that.
  void applyForCg(const Apply<MV>& m, const MV& r, MV& z) {
    if (m) m(r, z);
    const MV& u = m ? z : r;
    solveCoarse(r, eigenvalue(m), &u);
    prolong(Columns::Basis, 1, u, z);
  }

  /// On the right, for any A: z = M (r - A Q r) + w Q r. It uses the scratch's v.
  void applyOnRight(const Apply<MV>& m, const MV& r, MV& z) {
    solveCoarse(r, 1, nullptr);
    MV& rest = m ? leading(scratch_.vLikeB(), r.getNumVectors()) : z;
    prolong(Columns::Images, -space_.imageScale(), r, rest);
    if (m) m(rest, z);
    prolong(Columns::Basis, eigenvalue(m), z, z);
  }

  /// On the right of a solver whose left preconditioner stays: z = u - Q A u, with u = M r. The
  /// start has made B^H r zero, and these steps keep it so. It uses the scratch's image.
  void project(const Apply<MV>& m, const Apply<MV>& a, const MV& r, MV& z) {
    if (m) m(r, z);
    const MV& u = m ? z : r;
    MV& image = leading(scratch_.image(), r.getNumVectors());
    a(u, image);
    solveCoarse(image, 1, nullptr);
    prolong(Columns::Basis, -1, u, z);
  }

 private:
  /// The w that the coarse space gets in place of its own eigenvalues: one among the others of A M.
  double eigenvalue(const Apply<MV>& m) const { return m ? 1 : space_.meanEigenvalue(); }

  /// c = G^-1 (weight B^H r - (A B)^H u), where u may be null.
  void solveCoarse(const MV& r, double weight, const MV* u) {
    const double factor = weight / space_.imageScale();
    const std::size_t width = basis_.width();
    local_.assign(width * r.getNumVectors(), 0);
    for (std::size_t j = 0; j < r.getNumVectors(); ++j) {
      if (u != nullptr) {
        basis_.addRestriction(Kernels::read(r, j), factor, Kernels::read(*u, j),
                              &local_[width * j]);
      } else {
        basis_.addRestriction(Kernels::read(r, j), factor, &local_[width * j]);
      }
    }
    scratch_.kernels().reduce(local_, c_);
    for (std::size_t j = 0; j < r.getNumVectors(); ++j) space_.solve(&c_[width * j]);
  }

  void prolong(Columns which, double factor, const MV& in, MV& out) {
    for (std::size_t j = 0; j < in.getNumVectors(); ++j) {
      const auto* const from = Kernels::read(in, j);
      basis_.prolong(which, &c_[basis_.width() * j], factor, from, Kernels::write(out, j));
    }
  }

  /// Its first columns. One solve asks for those of one vector only.
  MV& leading(MV& whole, std::size_t columns) {
    if (leading_.is_null() || leading_->getNumVectors() != columns) {
      leading_ =
          whole.subViewNonConst(Teuchos::Range1D(0, static_cast<Teuchos::Ordinal>(columns) - 1));
    }
    return *leading_;
  }

  CoarseSpace<MV>& space_;
  typename CoarseSpace<MV>::Basis& basis_;
  Scratch<MV>& scratch_;
  std::vector<double> local_;
  std::vector<double> c_;
  Teuchos::RCP<MV> leading_;
};

}  // namespace Wing::Details

#endif

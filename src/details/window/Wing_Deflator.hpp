// A preconditioner that takes the span of the window out of the iteration.
#ifndef WING_DEFLATOR_HPP
#define WING_DEFLATOR_HPP

#include "details/window/Wing_Window.hpp"

namespace Wing::Details {

/// With G = Z^H Y for the pairs (z, y = A z) of a column, and the caller's preconditioner M. It
/// lives for one solve, in which the window does not change. An application takes one reduction
/// for all columns.
template <class MV>
class Deflator {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  /// z = M r; empty for the identity.
  using Action = std::function<void(const MV& r, MV& z)>;
  /// The column of the window that each column of r belongs to.
  using Owners = std::vector<std::size_t>;

  explicit Deflator(Window<MV>& window)
      : window_(window),
        bases_(window.columns()),
        local_(parts * window.capacity() * window.columns()),
        sums_(local_.size()) {}

  /// Column j deflates with the directions that CoarseSolver picks, if any.
  void select(std::size_t j, double floor) {
    bases_[j].reset();
    std::optional<EnergyMatrix> matrix = window_.method(j).energyMatrix();
    if (!matrix) return;
    const std::size_t rows = window_.kernels().rows();
    Basis basis{{std::move(*matrix), floor}, List(rows), List(rows)};
    const auto& vectors = window_.slots().column(j);
    for (const std::size_t position : basis.coarse.positions()) {
      const std::size_t slot = window_.method(j).order().slot(position);
      basis.z.push(vectors.at({Side::Solution, slot}));
      basis.y.push(vectors.at({Side::RightHandSide, slot}));
    }
    if (basis.z.count > 0) bases_[j] = std::move(basis);
  }

  void drop(std::size_t j) { bases_[j].reset(); }
  bool serves(std::size_t j) const { return bases_[j].has_value(); }
  bool servesAny() const {
    return std::any_of(bases_.begin(), bases_.end(), [](const auto& b) { return b.has_value(); });
  }

  struct Misfit {
    double direction = 0;  ///< ||A Z w - Y w|| / ||A Z w||, for a w that has all the directions
    double pair = 0;       ///< the relative error of a stored y that would explain it
  };

  /// The worst of the columns. One application and one reduction, in both work vectors.
  Misfit misfit(const Multiply<MV>& multiply) {
    MV& v = *window_.slots().workLikeX();
    MV& image = *window_.slots().work(Work::Residual);
    std::vector<std::vector<double>> weights(bases_.size());
    for (std::size_t j = 0; j < bases_.size(); ++j) {
      if (serves(j)) weights[j] = bases_[j]->coarse.evenWeights();
      add(Kernels::write(v, j), nullptr, serves(j) ? bases_[j]->z : none(), weights[j].data(), 1);
    }
    multiply.apply(v, image);
    std::vector<Products> squares(bases_.size());
    for (std::size_t j = 0; j < bases_.size(); ++j) {
      if (!serves(j)) continue;
      Scalar* const column = Kernels::write(image, j);
      squares[j] = window_.kernels().localDots({column}, column);
      add(column, column, bases_[j]->y, weights[j].data(), -1);
      squares[j].push_back(window_.kernels().localDots({column}, column)[0]);
    }
    window_.kernels().reduce(squares);
    Misfit worst;
    for (std::size_t j = 0; j < bases_.size(); ++j) {
      if (!serves(j)) continue;
      const double share = std::sqrt(ratio(squares[j][1].real.hi, squares[j][0].real.hi));
      const double error = isFinite(share) ? share : 1;
      worst = {std::max(worst.direction, error),
               std::max(worst.pair, error * bases_[j]->coarse.weakest())};
    }
    return worst;
  }

  /// For CG: z = u + Z G^-1 (Z^H r - Y^H u), with u = M r. The start has made Z^H r zero, and the
  /// term keeps rounding from undoing that. Traffic: 3 N + 4 vectors.
  void applyForCg(const Action& m, const MV& r, MV& z, const Owners& owners) {
    if (m) m(r, z);
    const MV& u = m ? z : r;
    std::size_t count = 0;
    for (std::size_t k = 0; k < owners.size(); ++k) {
      if (!serves(owners[k])) continue;
      const Basis& basis = *bases_[owners[k]];
      project(basis.y, Kernels::read(u, k), count, Sign::Minus);
      count = project(basis.z, Kernels::read(r, k), count, Sign::Add);
    }
    solveCoarse(count, owners);
    addToEach(z, u, &Basis::z, 1, owners);
  }

  /// For GMRES, on the right: z = M (r - Y c) + Z c, with c = G^-1 Z^H r. It uses the second work
  /// vector. Traffic: 3 N + 5 vectors.
  void applyForGmres(const Action& m, const MV& r, MV& z, const Owners& owners) {
    std::size_t count = 0;
    for (std::size_t k = 0; k < owners.size(); ++k) {
      if (!serves(owners[k])) continue;
      count = project(bases_[owners[k]]->z, Kernels::read(r, k), count, Sign::Plus);
    }
    solveCoarse(count, owners);
    MV& rest = m ? scratch(owners.size()) : z;
    addToEach(rest, r, &Basis::y, -1, owners);
    if (m) m(rest, z);
    addToEach(z, z, &Basis::z, 1, owners);
  }

 private:
  using List = VectorList<const Scalar>;
  using Exec = typename Kernels::Exec;
  static constexpr std::size_t parts = Kernels::Info::isComplex ? 2 : 1;

  struct Basis {
    CoarseSolver coarse;
    List z;
    List y;
  };

  enum class Sign { Plus, Minus, Add };

  List none() const { return List(window_.kernels().rows()); }

  /// Sets the local sums from `first` on to plus or minus left^H right, or adds that to them.
  /// Returns their end.
  std::size_t project(const List& left, const Scalar* right, std::size_t first, Sign sign) {
    Product products[maxVectors];
    dots<Exec, Scalar>(Exec(), left, right, Precision::Working, nullptr, products);
    const auto put = [&](double value) {
      double& sum = local_[first++];
      sum = sign == Sign::Add ? sum + value : sign == Sign::Plus ? value : -value;
    };
    for (int i = 0; i < left.count; ++i) {
      put(products[i].real.hi);
      if (parts == 2) put(products[i].imag.hi);
    }
    return first;
  }

  void solveCoarse(std::size_t count, const Owners& owners) {
    window_.kernels().reduce(local_, count, sums_);
    double* c = sums_.data();
    for (const std::size_t j : owners) {
      if (!serves(j)) continue;
      bases_[j]->coarse.solve(c);
      c += parts * bases_[j]->coarse.positions().size();
    }
  }

  /// target = base + factor V c in each column, with the c of solveCoarse().
  void addToEach(MV& target, const MV& base, List Basis::*side, double factor,
                 const Owners& owners) {
    const double* c = sums_.data();
    for (std::size_t k = 0; k < owners.size(); ++k) {
      const std::optional<Basis>& basis = bases_[owners[k]];
      if (!basis && &target == &base) continue;
      const Scalar* const from = Kernels::read(base, k);
      add(Kernels::write(target, k), from, basis ? (*basis).*side : none(), c, factor);
      if (basis) c += parts * basis->coarse.positions().size();
    }
  }

  /// `base` may be null for zero, on all ranks or on those without rows.
  static void add(Scalar* target, const Scalar* base, List terms, const double* c, double factor) {
    ShortList<Scalar> weights;
    for (int i = 0; i < terms.count; ++i, c += parts) {
      weights.push(Kernels::Info::from(factor * Number(c[0], parts == 2 ? c[parts - 1] : 0)));
    }
    if (base != nullptr) {
      terms.push(base);
      weights.push(Kernels::Info::from(1));
    }
    combine<Exec, Scalar>(Exec(), terms, weights, target, nullptr);
  }

  MV& scratch(std::size_t columns) {
    if (scratch_.is_null() || scratch_->getNumVectors() != columns) {
      scratch_ =
          window_.slots()
              .work(Work::Second)
              ->subViewNonConst(Teuchos::Range1D(0, static_cast<Teuchos::Ordinal>(columns) - 1));
    }
    return *scratch_;
  }

  Window<MV>& window_;
  std::vector<std::optional<Basis>> bases_;
  std::vector<double> local_;
  std::vector<double> sums_;
  Teuchos::RCP<MV> scratch_;
};

}  // namespace Wing::Details

#endif

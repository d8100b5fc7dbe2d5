// The base class of the methods. One object serves one column.
#ifndef WING_METHOD_HPP
#define WING_METHOD_HPP

#include <optional>

#include "details/linalg/dense/Wing_Dense.hpp"
#include "details/linalg/kernels/Wing_HostLoops.hpp"
#include "details/methods/Wing_SlotOrder.hpp"

namespace Wing::Details {

struct MethodSettings {
  int windowSize;
  double pseudoinverseTolerance;
  double epsilon;  ///< of the vectors' entries
  ScalarKind scalars;
};

/// Asks for left[i]^H right.
struct DotRequest {
  std::vector<Stored> left;
  Stored right;
};

/// What a method asks of the code that drives it.
struct MethodNeeds {
  /// The stored vectors whose dot products with b it needs, if any.
  std::optional<Side> probe;
  Precision precision = Precision::Working;
  /// It wants A x in place of b, wherever the operator is at hand.
  bool exactPairs = false;
  /// It wants even the solves that took no iteration.
  bool idleSolves = false;
  /// The stored vectors whose dot products with a new x it needs, if any.
  std::optional<Side> adjoint{};
};

/// The guess is the sum of weights[i] times the i-th oldest stored solution.
struct Fit {
  Numbers weights;  ///< empty where there is no guess
  std::size_t rank = 0;
  /// ||b - sum weights[i] b_i|| or a little more, where the method gets it for nothing.
  std::optional<double> misfit;
  /// Re g^H b for the guess g, from a method that minimises the error in the energy norm.
  std::optional<double> energy;
};

/// Weights for a combination v of the stored x_i whose v^H A v seems to have the opposite sign of
/// `usual`. If the pairs are right, the matrix is indefinite.
struct Curvature {
  Numbers weights;
  double usual;
};

/// A pair that waits in the spare slot. It is finite, and its b is not zero.
struct NewPair {
  /// probe_i^H b, oldest first, and then b^H b.
  Products products;
  /// ||b - A x|| / ||b||, as far as it is known.
  double residual = 0;
  /// Those of x with the vectors that the method asks for, from the oldest to the spare. x^H x may
  /// follow.
  Products adjoint{};
  /// The residual at the end of the solve over that at its start; zero if unknown.
  double reduction = 0;
  /// b is the residual of an earlier solution, and so holds an error like `residual` already.
  bool isNoisy = false;

  double norm() const { return std::sqrt(products.back().real.hi); }
};

class Method {
 public:
  Method(const MethodSettings& settings, const MethodNeeds& needs);
  virtual ~Method() = default;

  const MethodNeeds& needs() const { return needs_; }
  const SlotOrder& order() const { return order_; }
  /// The stored vectors of one side, oldest first.
  std::vector<Stored> stored(Side side) const;
  /// The same, and then the spare.
  std::vector<Stored> withSpare(Side side) const;
  /// The vectors that `products` refers to, without b itself.
  std::vector<Stored> probes() const;
  double residual(std::size_t slot) const { return errors_[slot].relative; }

  /// `products` is as in NewPair. The window holds at least one pair.
  virtual Fit fit(const Products& products) const = 0;

  virtual std::optional<Curvature> oddCurvature() const { return std::nullopt; }

  /// Offers the pair in the spare slot, and says whether the window took it.
  bool store(const NewPair& pair);

  /// How far A x may lie from the fitted b, for a guess x with these weights, while the matrix has
  /// not changed.
  double uncertainty(const Numbers& weights) const;

  /// The dot products of the stored vectors that rebuild() takes.
  std::vector<DotRequest> productsToRebuild() const;
  /// Starts afresh from them, and leaves the spare slot alone. Where they are not finite it returns
  /// false, and must be called again before any other use.
  bool rebuild(const std::vector<Products>& products);

  /// No less than the pairs that it holds.
  void setCapacity(std::size_t capacity) { order_.setCapacity(capacity); }

  // rebuild() must follow each of these three.
  /// Takes over the pairs of `old`, which has the same settings, or the newest `capacity` of them.
  void inherit(const Method& old, std::size_t capacity);
  /// The pair in the spare slot enters, and the oldest leaves.
  void replaceOldest();
  /// The ||b - A x|| / ||b|| of every pair.
  void setResiduals(double residual);

  void clear();

  /// The order and the errors of the pairs, which stand in the slots 0 to `lastSlot`. After a load,
  /// rebuild() must follow.
  virtual void serialize(const Archive& archive, std::size_t lastSlot);

 protected:
  /// Brings the method's own state, and the order, up to date with the pair in the spare slot.
  virtual bool admit(const NewPair& pair) = 0;
  /// Drops the method's own state.
  virtual void forget() {}
  /// Admits the pairs in `slots` to the emptied window. The products are those of the pairs as
  /// they were at the start.
  virtual void readmit(const std::vector<std::size_t>& slots, const std::vector<NewPair>& pairs);

  /// Of the pair in the spare slot.
  void noteError(const NewPair& pair) {
    errors_[order_.spare()] = {pair.residual, pair.norm(), pair.isNoisy};
  }

  MethodSettings settings_;
  SlotOrder order_;

 private:
  struct PairError {
    double relative = 0;
    double norm = 0;
    bool isNoisy = false;
  };

  MethodNeeds needs_;
  std::vector<PairError> errors_;  // by slot
};

}  // namespace Wing::Details

#endif

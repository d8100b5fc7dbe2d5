// Tells the exceptions that a guess may have caused from those of the caller's code.
#ifndef WING_EXCEPTIONS_HPP
#define WING_EXCEPTIONS_HPP

#include <BelosOperatorT.hpp>
#include <BelosTypes.hpp>
#include <Tpetra_Operator.hpp>
#include <functional>
#include <memory>
#include <string_view>

namespace Wing::Details {

/// Whether one of Belos's own checks has thrown. Their messages start with the path of their file.
inline bool wasRaisedByBelos(const Belos::BelosError& error) {
  std::string_view path = error.what();
  path = path.substr(0, path.find(".hpp:"));
  const std::size_t name = path.find_last_of("/\\") + 1;
  return path != error.what() && path.substr(name).rfind("Belos", 0) == 0;
}

/// Runs the calls of the caller's operators, and notes whether one has thrown. An operator may run
/// a solver of Belos inside, so the exception itself cannot tell.
struct ThrowFlag {
  bool isSet = false;
  /// Called before and after each call, where it is not empty.
  std::function<void()> around;

  template <class Call>
  void run(const Call& call) {
    if (around) around();
    try {
      call();
    } catch (...) {
      isSet = true;
      if (around) around();
      throw;
    }
    if (around) around();
  }
};

/// The same operator, which sets a flag when it throws.
template <class OP>
class Flagging;

template <class Scalar, class... Rest>
class Flagging<Tpetra::Operator<Scalar, Rest...>> final : public Tpetra::Operator<Scalar, Rest...> {
  using OP = Tpetra::Operator<Scalar, Rest...>;
  using MV = Tpetra::MultiVector<Scalar, Rest...>;
  using MapPointer = Teuchos::RCP<const typename MV::map_type>;

 public:
  Flagging(Teuchos::RCP<const OP> op, std::shared_ptr<ThrowFlag> flag)
      : op_(std::move(op)), flag_(std::move(flag)) {}

  MapPointer getDomainMap() const override { return op_->getDomainMap(); }
  MapPointer getRangeMap() const override { return op_->getRangeMap(); }
  bool hasTransposeApply() const override { return op_->hasTransposeApply(); }
  void apply(const MV& x, MV& y, Teuchos::ETransp mode, Scalar alpha, Scalar beta) const override {
    flag_->run([&] { op_->apply(x, y, mode, alpha, beta); });
  }

 private:
  Teuchos::RCP<const OP> op_;
  std::shared_ptr<ThrowFlag> flag_;
};

template <class MV>
class Flagging<Belos::OperatorT<MV>> final : public Belos::OperatorT<MV> {
 public:
  Flagging(Teuchos::RCP<const Belos::OperatorT<MV>> op, std::shared_ptr<ThrowFlag> flag)
      : op_(std::move(op)), flag_(std::move(flag)) {}

  void Apply(const MV& x, MV& y, Belos::ETrans mode) const override {
    flag_->run([&] { op_->Apply(x, y, mode); });
  }

 private:
  Teuchos::RCP<const Belos::OperatorT<MV>> op_;
  std::shared_ptr<ThrowFlag> flag_;
};

}  // namespace Wing::Details

#endif

// Carries the members of a history to and from named lists of numbers. The names, and the order
// under each, are part of the format of a checkpoint: see docs/restart.md.
#ifndef WING_ARCHIVE_HPP
#define WING_ARCHIVE_HPP

#include <limits>
#include <map>
#include <optional>
#include <string>

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {

using NamedNumbers = std::map<std::string, std::vector<double>>;

/// Whose global ids a vector has.
enum class Rows { OfX, OfB };

/// One rank's share of a history, on the host.
struct Snapshot {
  struct Vector {
    Rows rows;
    std::vector<char> bytes;
  };

  NamedNumbers shared;  ///< the same on every rank
  NamedNumbers own;     ///< the same names and lengths on every rank
  std::vector<Vector> vectors;
};

/// A class lists its members once, in a function `transfer` that serves both directions. Nothing
/// here communicates. Loading throws where the snapshot lacks what is asked for.
class Archive {
 public:
  enum class Direction { Save, Load };

  Archive(Snapshot& snapshot, Direction direction) : snapshot_(&snapshot), direction_(direction) {}

  bool isLoading() const { return direction_ == Direction::Load; }

  /// Whether it is loading from a snapshot without this entry.
  bool lacks(const std::string& name) const {
    return isLoading() && snapshot_->shared.count(prefix_ + name) == 0;
  }
  /// The same snapshot, with `name` and a slash before each name.
  Archive part(const std::string& name) const;

  template <class... Values>
  void field(const std::string& name, Values&... values) const {
    exchangeAll(snapshot_->shared, name, values...);
  }

  /// For values that differ between the ranks. On another number of ranks they stay as they are.
  template <class... Values>
  void ownField(const std::string& name, Values&... values) const {
    if (!isLoading() || !snapshot_->own.empty()) exchangeAll(snapshot_->own, name, values...);
  }

  /// Saves `given` and returns it, or returns what was saved.
  template <class Value>
  Value value(const std::string& name, Value given) const {
    field(name, given);
    return given;
  }

  /// Null where it is empty. What it holds is left to the caller.
  template <class Value>
  Value* optional(const std::string& name, std::optional<Value>& item) const {
    if (!value(name, item.has_value())) return nullptr;
    return item ? &*item : &item.emplace();
  }

  /// The host's copy of a vector, with room for `bytes`.
  char* vector(const std::string& name, Rows rows, std::size_t bytes) const;

  /// For what later code relies on.
  void require(bool holds, const std::string& name) const;

 private:
  /// A place in one list.
  class Cursor {
   public:
    Cursor(std::vector<double>& list, bool isLoading) : list_(list), isLoading_(isLoading) {}

    bool hasEndedWell() const { return isSound_ && next_ == list_.size(); }

    void exchange(double& number);
    void exchange(Number& z) { exchangeParts(reinterpret_cast<double(&)[2]>(z)); }
    void exchange(DoubleDouble& sum) { exchangeEach(sum.hi, sum.lo); }
    void exchange(Product& z) { exchangeEach(z.real, z.imag); }

    template <class Whole>
    std::enable_if_t<std::is_integral_v<Whole>> exchange(Whole& whole) {
      using Limits = std::numeric_limits<Whole>;
      whole = static_cast<Whole>(exchangeWithin(static_cast<double>(whole),
                                                static_cast<double>(Limits::min()),
                                                static_cast<double>(Limits::max())));
    }

    template <class Enum>
    std::enable_if_t<std::is_enum_v<Enum>> exchange(Enum& choice) {
      auto number = static_cast<int>(choice);
      exchange(number);
      choice = static_cast<Enum>(number);
    }

    template <class Item>
    void exchange(std::optional<Item>& item) {
      bool isSet = item.has_value();
      exchange(isSet);
      if (isSet) exchange(item ? *item : item.emplace());
    }

    template <class Item>
    void exchange(std::vector<Item>& items) {
      const auto size = static_cast<double>(items.size());
      const double most = isLoading_ ? static_cast<double>(list_.size() - next_) : size;
      items.resize(static_cast<std::size_t>(exchangeWithin(size, 0, most)));
      exchangeParts(items);
    }

    /// It has its shape already.
    template <class Item>
    void exchange(Matrix<Item>& matrix) {
      for (std::size_t k = 0; k < matrix.rows() * matrix.columns(); ++k) exchange(matrix.data()[k]);
    }

    template <class... Values>
    void exchangeEach(Values&... values) {
      (exchange(values), ...);
    }

   private:
    template <class Range>
    void exchangeParts(Range& parts) {
      for (auto& part : parts) exchange(part);
    }

    /// Zero for a number that is out of range.
    double exchangeWithin(double whole, double least, double most);

    std::vector<double>& list_;
    std::size_t next_ = 0;
    bool isLoading_;
    bool isSound_ = true;
  };

  template <class... Values>
  void exchangeAll(NamedNumbers& lists, const std::string& name, Values&... values) const {
    Cursor cursor(lists[prefix_ + name], isLoading());
    cursor.exchangeEach(values...);
    require(cursor.hasEndedWell(), name);
  }

  Snapshot* snapshot_;
  Direction direction_;
  std::string prefix_;
};

}  // namespace Wing::Details

#endif

// Carries a history to and from named lists of numbers. The names, and the order under each, are
// the format of a checkpoint: see docs/restart.md.
#ifndef WING_ARCHIVE_HPP
#define WING_ARCHIVE_HPP

#include <array>
#include <complex>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace Wing::Details {

/// Of A x = b. Each has its own global ids.
enum class Side { Solution, RightHandSide };
inline constexpr std::array bothSides{Side::Solution, Side::RightHandSide};

using NamedNumbers = std::map<std::string, std::vector<double>>;

/// Some rows of a history, on the host.
struct Snapshot {
  struct Vector {
    Side side;
    std::vector<char> bytes;
  };

  std::vector<long long>& idsOf(Side side) { return ids[static_cast<std::size_t>(side)]; }

  NamedNumbers entries;  ///< the same on every rank
  std::vector<Vector> vectors{};
  std::array<std::vector<long long>, 2> ids{};  ///< of these rows, by side
};

/// What is stored is listed once, in functions `serialize` that serve both directions. Nothing here
/// communicates. Loading throws where the snapshot lacks what is asked for.
class Archive {
 public:
  enum class Direction { Save, Load };

  Archive(Snapshot& snapshot, Direction direction) : snapshot_(&snapshot), direction_(direction) {}

  bool isLoading() const { return direction_ == Direction::Load; }

  /// The same snapshot, with `name` and a slash before each name.
  Archive part(const std::string& name) const;

  /// The part for what can be measured again. A value whose entry is missing there stays as it is,
  /// so a release may add and drop entries within one format. Another meaning takes another name.
  Archive measured() const;

  template <class... Values>
  void field(const std::string& name, Values&... values) const {
    if (isLoading() && isOptional_ && snapshot_->entries.count(prefix_ + name) == 0) return;
    Cursor cursor(snapshot_->entries[prefix_ + name], isLoading());
    (cursor.exchange(values), ...);
    require(cursor.hasEndedWell(), name);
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
    // Clang finds no default constructor for a nested class whose members have initialisers.
    return item ? &*item : &item.emplace(Value{});
  }

  /// The host's copy of a vector, with room for `bytes`.
  char* vector(const std::string& name, Side side, std::size_t bytes) const;

  /// For what later code relies on.
  void require(bool holds, const std::string& name) const;

 private:
  /// A place in one list.
  class Cursor {
   public:
    Cursor(std::vector<double>& list, bool isLoading) : list_(list), isLoading_(isLoading) {}

    bool hasEndedWell() const { return isSound_ && next_ == list_.size(); }

    void exchange(double& number);
    void exchange(std::complex<double>& z);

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
      for (Item& item : items) exchange(item);
    }

   private:
    /// Zero for a number that is out of range.
    double exchangeWithin(double whole, double least, double most);

    std::vector<double>& list_;
    std::size_t next_ = 0;
    bool isLoading_;
    bool isSound_ = true;
  };

  Snapshot* snapshot_;
  Direction direction_;
  std::string prefix_;
  bool isOptional_ = false;
};

}  // namespace Wing::Details

#endif

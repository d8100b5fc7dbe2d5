// The order of a window's slots. Vectors never move; only this order turns.
#ifndef WING_SLOTORDER_HPP
#define WING_SLOTORDER_HPP

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include "details/archive/Wing_Archive.hpp"

namespace Wing::Details {

/// How a method names a vector of its column. It never touches one.
struct Stored {
  Side side;
  std::size_t slot;
};

/// A window has one slot more than it has pairs: the spare, where the next pair is put together.
/// An order whose capacity has never been above n uses only the slots 0 to n.
class SlotOrder {
 public:
  explicit SlotOrder(int mostPairs)
      : order_(static_cast<std::size_t>(mostPairs) + 1), capacity_(order_.size() - 1) {
    std::iota(order_.begin(), order_.end(), std::size_t{0});
  }

  std::size_t size() const { return size_; }
  std::size_t capacity() const { return capacity_; }
  bool full() const { return size_ == capacity_; }
  /// Position 0 is the oldest pair, and position size() the spare.
  std::size_t slot(std::size_t position) const { return order_[position]; }
  std::size_t spare() const { return order_[size_]; }

  /// The spare becomes the newest pair. A full window gives up the pair at position `leaving`.
  void push(std::size_t leaving = 0) {
    if (full()) {
      moveBehindSpare(leaving);
    } else {
      ++size_;
    }
  }

  /// The spare stays as it is.
  void dropOldest() {
    moveBehindSpare(0);
    --size_;
  }

  /// At most the number that it was made with. The oldest pairs make way.
  void setCapacity(std::size_t capacity) {
    while (size_ > capacity) dropOldest();
    capacity_ = capacity;
  }

  /// Forgets the pairs, and keeps the spare as it is.
  void restart() {
    std::swap(order_.front(), order_[size_]);
    size_ = 0;
  }

  /// Exchanges the roles of two slots.
  void exchange(std::size_t first, std::size_t second) {
    std::iter_swap(std::find(order_.begin(), order_.end(), first),
                   std::find(order_.begin(), order_.end(), second));
  }

  /// The window has memory for the slots 0 to `lastSlot`.
  void serialize(const Archive& archive, std::size_t lastSlot) {
    std::vector<std::size_t> usable(lastSlot + 1);
    std::iota(usable.begin(), usable.end(), std::size_t{0});
    const std::size_t slots = order_.size();
    archive.field("order", size_, capacity_, order_);
    archive.require(order_.size() == slots && size_ <= capacity_ && capacity_ <= lastSlot &&
                        std::is_permutation(usable.begin(), usable.end(), order_.begin()),
                    "order");
  }

 private:
  void moveBehindSpare(std::size_t position) {
    const auto first = order_.begin() + static_cast<std::ptrdiff_t>(position);
    std::rotate(first, first + 1, order_.begin() + static_cast<std::ptrdiff_t>(size_) + 1);
  }

  std::vector<std::size_t> order_;
  std::size_t capacity_;
  std::size_t size_ = 0;
};

}  // namespace Wing::Details

#endif

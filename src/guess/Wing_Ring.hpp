// The order of a window's slots. Vectors never move; only this order turns.
#ifndef WING_RING_HPP
#define WING_RING_HPP

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace Wing::Details {

/// A window of `capacity` pairs has one slot more: the spare, where the next pair is put together.
class Ring {
 public:
  explicit Ring(int capacity) : order_(static_cast<std::size_t>(capacity) + 1) {
    std::iota(order_.begin(), order_.end(), std::size_t{0});
  }

  std::size_t size() const { return size_; }
  bool full() const { return size_ + 1 == order_.size(); }
  /// Position 0 is the oldest pair, and position size() the spare.
  std::size_t slot(std::size_t position) const { return order_[position]; }
  std::size_t spare() const { return order_[size_]; }

  /// The spare becomes the newest pair. A full ring gives up the pair at position `leaving`.
  void push(std::size_t leaving = 0) {
    if (full()) {
      const auto first = order_.begin() + static_cast<std::ptrdiff_t>(leaving);
      std::rotate(first, first + 1, order_.end());
    } else {
      ++size_;
    }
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

 private:
  std::vector<std::size_t> order_;
  std::size_t size_ = 0;
};

}  // namespace Wing::Details

#endif

#include "details/archive/Wing_Archive.hpp"

#include <stdexcept>

namespace Wing::Details {

Archive Archive::part(const std::string& name) const {
  Archive inner = *this;
  inner.prefix_ += name + '/';
  return inner;
}

char* Archive::vector(const std::string& name, Rows rows, std::size_t bytes) const {
  std::vector<Snapshot::Vector>& vectors = snapshot_->vectors;
  const std::size_t k = value(name, vectors.size());
  if (!isLoading()) vectors.push_back({rows, std::vector<char>(bytes)});
  require(k < vectors.size() && vectors[k].rows == rows && vectors[k].bytes.size() == bytes, name);
  return vectors[k].bytes.data();
}

void Archive::require(bool holds, const std::string& name) const {
  if (!holds) throw std::runtime_error("it is corrupt: its entry " + prefix_ + name + " is wrong");
}

void Archive::Cursor::exchange(double& number) {
  if (!isLoading_) list_.push_back(number);
  isSound_ = isSound_ && next_ < list_.size();
  if (isSound_) number = list_[next_++];
}

double Archive::Cursor::exchangeWithin(double whole, double least, double most) {
  constexpr double largestExact = 0x1p53;
  exchange(whole);
  isSound_ = isSound_ && isFinite(whole) && whole >= least && whole <= std::min(most, largestExact);
  return isSound_ ? whole : 0;
}

}  // namespace Wing::Details

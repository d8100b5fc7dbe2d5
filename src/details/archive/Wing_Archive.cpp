#include "details/archive/Wing_Archive.hpp"

#include <algorithm>
#include <stdexcept>

namespace Wing::Details {

Archive Archive::part(const std::string& name) const {
  Archive inner = *this;
  inner.prefix_ += name + '/';
  return inner;
}

Archive Archive::measured() const {
  Archive inner = *this;
  inner.prefix_.insert(0, "measured/");
  inner.isOptional_ = true;
  return inner;
}

char* Archive::vector(const std::string& name, Side side, std::size_t bytes) const {
  std::vector<Snapshot::Vector>& vectors = snapshot_->vectors;
  const std::size_t k = value(name, vectors.size());
  if (!isLoading()) vectors.push_back({side, std::vector<char>(bytes)});
  require(k < vectors.size() && vectors[k].side == side && vectors[k].bytes.size() == bytes, name);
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

void Archive::Cursor::exchange(std::complex<double>& z) {
  for (double& part : reinterpret_cast<double(&)[2]>(z)) exchange(part);
}

double Archive::Cursor::exchangeWithin(double whole, double least, double most) {
  constexpr double largestExact = 0x1p53;
  exchange(whole);
  isSound_ = isSound_ && whole >= least && whole <= std::min(most, largestExact);
  return isSound_ ? whole : 0;
}

}  // namespace Wing::Details

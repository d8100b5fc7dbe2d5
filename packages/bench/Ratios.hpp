// Tables that end in ratios, with their geometric means.
#ifndef WING_BENCH_RATIOS_HPP
#define WING_BENCH_RATIOS_HPP

#include "bench/Suites.hpp"

namespace Wing::Bench {

struct RatioRow {
  Cells cells;
  std::vector<double> ratios;  ///< the last columns
};

/// How many times fewer iterations, and less time, `ours` took.
inline std::vector<double> gainOver(const Tally& other, const Tally& ours) {
  return {static_cast<double>(other.iterations) / static_cast<double>(ours.iterations),
          other.seconds / ours.seconds};
}

/// Of each column of ratios. There is at least one row.
inline std::vector<double> geometricMeans(const std::vector<RatioRow>& rows) {
  std::vector<double> means(rows.front().ratios.size(), 1);
  for (const RatioRow& row : rows) {
    for (std::size_t k = 0; k < means.size(); ++k)
      means[k] *= std::pow(row.ratios[k], 1 / static_cast<double>(rows.size()));
  }
  return means;
}

/// Prints nothing without rows.
inline void printRatios(const std::string& title, const Cells& header, std::vector<RatioRow> rows) {
  if (rows.empty()) return;
  Cells label{"geometric mean"};
  label.resize(rows.front().cells.size());
  rows.push_back({label, geometricMeans(rows)});
  std::vector<Cells> table{header};
  for (const RatioRow& row : rows) {
    table.push_back(row.cells);
    for (const double ratio : row.ratios) table.back().push_back(format("%.3f", ratio));
  }
  heading(title);
  printTable(table, 1);
}

}  // namespace Wing::Bench

#endif

// How fast wing-replay reads a matrix.
#include <unistd.h>

#include <filesystem>

#include "bench/Suites.hpp"
#include "bench/cost/Streaming.hpp"
#include "common/Grid.hpp"
#include "replay/Reading.hpp"
#include "replay/TextFile.hpp"

namespace Wing::Bench {
namespace {

/// Five entries a row, with all their digits.
void writeBanded(const std::string& path, Id rows) {
  std::ofstream file(path);
  file.precision(17);
  file << "%%MatrixMarket matrix coordinate real general\n"
       << rows << ' ' << rows << ' ' << 5 * rows << '\n';
  for (Id i = 0; i < rows; ++i) {
    for (const Id step : {rows - 30, rows - 1, Id{0}, Id{1}, Id{30}}) {
      file << i + 1 << ' ' << (i + step) % rows + 1 << ' '
           << noise(i, static_cast<std::size_t>(step)) << '\n';
    }
  }
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

/// No checks, and no matrix.
std::size_t countNumbers(const std::string& path) {
  const std::string text = Replay::readText(path);
  std::vector<double> numbers;
  const char* at = text.c_str() + text.find('\n');
  for (char* end = nullptr;; at = end) {
    const double number = std::strtod(at, &end);
    if (end == at) return numbers.size();
    numbers.push_back(number);
  }
}

}  // namespace

bool runReading(const Plan& plan) {
  heading("reading: a Matrix Market file into a Tpetra matrix, beside a loop of strtod");
  const Id rows = bySize<Id>(plan.size, 100, 100000, 1000000);
  const std::string path =
      std::filesystem::temp_directory_path() / ("wing-bench-" + std::to_string(getpid()) + ".mtx");
  double megabytes = 0;
  onRoot([&] {
    writeBanded(path, rows);
    megabytes = static_cast<double>(std::filesystem::file_size(path)) / 1e6;
  });
  const auto entries = static_cast<std::size_t>(5 * rows);
  bool isWhole = true;
  const std::vector<double> t = medianSeconds(
      {[&] { isWhole = Replay::readMatrix({path})->getGlobalNumEntries() == entries && isWhole; },
       [&] { onRoot([&] { isWhole = countNumbers(path) == 3 * entries + 3 && isWhole; }); }},
      3, 1);
  onRoot([&] { std::filesystem::remove(path); });
  printTable({{"rows", "MB", "MB/s", "strtod MB/s", "ratio"},
              {std::to_string(rows), format("%.0f", megabytes), format("%.0f", megabytes / t[0]),
               format("%.0f", megabytes / t[1]), format("%.2f", t[1] / t[0])}},
             0);
  return isWhole;
}

}  // namespace Wing::Bench

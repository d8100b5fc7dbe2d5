#include "replay/MatrixMarket.hpp"

#include <Teuchos_StrUtils.hpp>
#include <algorithm>
#include <complex>
#include <limits>
#include <optional>

#include "replay/Lines.hpp"

namespace Wing::Replay {
namespace {

enum class Symmetry { General, Symmetric, Skew, Hermitian };

struct Header {
  bool isVector = false;
  bool isArray = false;
  bool isMislabelled = false;  ///< an array whose banner says "coordinate"
  bool isPattern = false;
  bool isComplex = false;
  Symmetry symmetry = Symmetry::General;
  long long rows = 0;
  long long columns = 1;
  long long entries = 0;
};

Header readBanner(Lines& lines) {
  std::vector<std::string> words;
  for (const std::string_view word : lines.next()) {
    words.push_back(Teuchos::StrUtils::allCaps(std::string(word)));
  }
  if (words.empty()) lines.fail("the file is empty");
  if ((words[0] != "%%MATRIXMARKET" && words[0] != "%MATRIXMARKET") || words.size() < 3) {
    lines.fail("no banner such as \"%%MatrixMarket matrix coordinate real general\"");
  }
  words.emplace_back("GENERAL");
  const std::vector<std::string> symmetries{"GENERAL", "SYMMETRIC", "SKEW-SYMMETRIC", "HERMITIAN"};
  if (std::count(symmetries.begin(), symmetries.end(), words[3]) > 0) {
    words.insert(words.begin() + 3, "REAL");  // any other field would show in the entries
  }
  const auto choose = [&](std::size_t position, const std::vector<std::string>& known) {
    const auto found = std::find(known.begin(), known.end(), words[position]);
    if (found == known.end())
      lines.fail("the banner has the unknown word " + Lines::shown(words[position]));
    return found - known.begin();
  };
  Header header;
  header.isVector = choose(1, {"MATRIX", "VECTOR"}) == 1;
  header.isArray = choose(2, {"COORDINATE", "ARRAY"}) == 1;
  const auto field =
      choose(3, {"PATTERN", "COMPLEX", "REAL", "DOUBLE", "INTEGER", "UNSIGNED-INTEGER"});
  header.isPattern = field == 0;
  header.isComplex = field == 1;
  header.symmetry = static_cast<Symmetry>(choose(4, symmetries));
  if (header.isArray && header.isPattern) lines.fail("an array cannot be a pattern");
  return header;
}

void readSizes(Lines& lines, Header& header) {
  const Words words = lines.next();
  if (words.empty()) lines.fail("truncated before its sizes");
  // Lines of one number each cannot be coordinates.
  header.isMislabelled =
      !header.isArray && !header.isPattern && !header.isComplex && Lines(lines).next().size() == 1;
  const std::size_t sizes = header.isVector ? 1 : 2;
  const bool hasCount = !header.isArray && (!header.isMislabelled || words.size() == sizes + 1);
  header.isArray = header.isArray || header.isMislabelled;
  header.isVector = header.isVector || (header.isArray && words.size() == 1);
  const std::size_t expected = (header.isVector ? 1U : 2U) + (hasCount ? 1U : 0U);
  if (words.size() != expected) lines.fail("expected " + std::to_string(expected) + " sizes");
  constexpr long long most = std::numeric_limits<int>::max();
  header.rows = lines.whole(words[0], "the number of rows", 1, most);
  if (!header.isVector) header.columns = lines.whole(words[1], "the number of columns", 1, most);
  if (header.symmetry != Symmetry::General && header.rows != header.columns) {
    lines.fail("symmetric storage of a matrix that is not square");
  }
  if (!header.isArray) {
    header.entries = lines.whole(words.back(), "the number of entries", 0, most * most);
  } else if (header.symmetry == Symmetry::General) {
    header.entries = header.rows * header.columns;
  } else {
    header.entries = header.rows * (header.rows + (header.symmetry == Symmetry::Skew ? -1 : 1)) / 2;
  }
  if (header.isMislabelled && hasCount && words.back() != std::to_string(header.entries)) {
    header.isArray = false;  // its first entry is at fault
    header.entries = lines.whole(words.back(), "the number of entries", 0, most * most);
  }
  if (static_cast<std::size_t>(header.entries) > (lines.bytesLeft() + 1) / 2) {
    lines.fail("truncated, or its header is wrong: it claims " + std::to_string(header.entries) +
               " entries, more than its " + std::to_string(lines.bytesLeft()) +
               " bytes could hold");
  }
}

/// The value that starts at words[first].
template <class Value>
Value valueAt(const Lines& lines, const Header& header, const Words& words, std::size_t first) {
  if (header.isPattern) return 1;
  if constexpr (std::is_same_v<Value, double>) {
    return lines.real(words[first]);
  } else {
    return {lines.real(words[first]), header.isComplex ? lines.real(words[first + 1]) : 0};
  }
}

/// The entry in the other triangle.
template <class Value>
Value mirrored(const Value& value, Symmetry symmetry) {
  if constexpr (!std::is_same_v<Value, double>) {
    if (symmetry == Symmetry::Hermitian) return std::conj(value);
  }
  return symmetry == Symmetry::Skew ? -value : value;
}

/// Calls add(row, column, value) for each entry as it is stored.
template <class Value, class Add>
void readEntries(Lines& lines, const Header& header, long long highest, const Add& add) {
  const long long firstBelow = header.symmetry == Symmetry::Skew ? 1 : 0;
  long long row = 1 + firstBelow;
  long long column = 1;
  long long count = 0;
  const auto countOne = [&] {
    if (++count <= header.entries) return;
    lines.fail("more entries than the " + std::to_string(header.entries) + " of its header");
  };
  const std::size_t indices = header.isVector ? 1 : 2;
  const std::size_t parts = header.isComplex ? 2 : 1;
  const std::size_t fields = indices + (header.isPattern ? 0 : parts);
  for (const Words* words = &lines.next(); !words->empty(); words = &lines.next()) {
    if (header.isArray) {
      if (header.isMislabelled && words->size() != 1) lines.fail("expected 1 number on the line");
      if (words->size() % parts != 0) lines.fail("truncated: a complex value needs 2 numbers");
      for (std::size_t k = 0; k < words->size(); k += parts) {
        countOne();
        add(row, column, valueAt<Value>(lines, header, *words, k));
        if (++row <= header.rows) continue;
        ++column;
        row = header.symmetry == Symmetry::General ? 1 : column + firstBelow;
      }
      continue;
    }
    countOne();
    if (words->size() != fields) {
      lines.fail((words->size() < fields ? "truncated: expected " : "expected ") +
                 std::to_string(fields) + " numbers on the line");
    }
    row = lines.whole(words->front(), "the row index", 1, std::max(header.rows, highest));
    if (!header.isVector)
      column = lines.whole((*words)[1], "the column index", 1, std::max(header.columns, highest));
    add(row, column, valueAt<Value>(lines, header, *words, indices));
  }
  if (count < header.entries) {
    lines.fail("truncated after " + std::to_string(count) + " of " +
               std::to_string(header.entries) + " entries");
  }
}

template <class Value>
FileMatrix<Value> readBody(Lines& lines, const Header& header, long long highest) {
  FileMatrix<Value> matrix{header.rows, header.columns, {}};
  matrix.entries.reserve(static_cast<std::size_t>(header.entries) *
                         (header.symmetry == Symmetry::General ? 1 : 2));
  std::optional<bool> storesLower;
  readEntries<Value>(lines, header, highest, [&](long long i, long long j, const Value& value) {
    matrix.entries.push_back({i, j, value});
    if (header.symmetry == Symmetry::General || i == j) return;
    // Whether such a file repeats its entries or splits them cannot be told.
    if (storesLower.value_or(i > j) != (i > j)) {
      lines.fail("symmetric storage with entries in both triangles; store one, or say general");
    }
    storesLower = i > j;
    matrix.entries.push_back({j, i, mirrored(value, header.symmetry)});
  });
  return matrix;
}

}  // namespace

template <class Value>
FileMatrix<Value> parseMatrixMarket(std::string_view text, const std::string& name,
                                    long long highest) {
  Lines lines(text, name);
  Header header = readBanner(lines);
  if (header.isComplex && std::is_same_v<Value, double>) {
    lines.fail("it holds complex values, where real ones are expected");
  }
  readSizes(lines, header);
  return readBody<Value>(lines, header, highest);
}

template FileMatrix<double> parseMatrixMarket(std::string_view, const std::string&, long long);
template FileMatrix<std::complex<double>> parseMatrixMarket(std::string_view, const std::string&,
                                                            long long);

bool hasComplexValues(std::string_view text, const std::string& name) {
  Lines lines(text, name);
  return readBanner(lines).isComplex;
}

}  // namespace Wing::Replay

#include "replay/MatrixMarket.hpp"

#include <MatrixMarket_Tpetra.hpp>
#include <charconv>

#include "common/Terminal.hpp"
#include "replay/TextFile.hpp"

namespace Wing::Replay {
namespace {

using namespace Tools;
using Words = std::vector<std::string_view>;

/// The words of each line that has any.
class Lines {
 public:
  Lines(std::string_view text, std::string name) : rest_(text), name_(std::move(name)) {}

  /// Empty at the end of the file.
  const Words& next() {
    constexpr const char* blanks = " \t\f\v";
    words_.clear();
    while (words_.empty() && !rest_.empty()) {
      ++number_;
      std::string_view line = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
      if (pastBanner_) line = line.substr(0, line.find('%'));
      for (std::size_t at = line.find_first_not_of(blanks); at != std::string_view::npos;) {
        const std::size_t end = line.find_first_of(blanks, at);
        words_.push_back(line.substr(at, end - at));
        at = line.find_first_not_of(blanks, end);
      }
    }
    pastBanner_ = true;
    return words_;
  }

  std::size_t bytesLeft() const { return rest_.size(); }

  [[noreturn]] void fail(const std::string& cause) const {
    throw std::runtime_error(name_ + ", line " + std::to_string(std::max(number_, 1LL)) + ": " +
                             cause);
  }

  long long whole(std::string_view word, const char* what, long long lowest,
                  long long highest) const {
    long long value = 0;
    const char* const end = word.data() + word.size();
    const auto result = std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, value);
    if (result.ptr != end || result.ec == std::errc::invalid_argument) {
      fail(std::string(what) + ' ' + shown(word) + " is not a whole number");
    }
    if (result.ec != std::errc() || value < lowest || value > highest) {
      fail(std::string(what) + ' ' + shown(word) + " is out of range (" + std::to_string(lowest) +
           " to " + std::to_string(highest) + ')');
    }
    return value;
  }

  double real(std::string_view word) const {
    std::string text(word);
    std::replace_if(
        text.begin(), text.end(), [](char c) { return c == 'D' || c == 'd'; }, 'e');
    // Fortran drops the letter from an exponent of three digits: 1.5-100.
    const std::size_t sign = text.find_last_of("+-");
    if (sign != std::string::npos && sign > 0 && sign + 4 == text.size() &&
        text.find_first_of("eE") == std::string::npos && text.find('.') < sign) {
      text.insert(sign, "e");
    }
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    if (end != text.c_str() + text.size() || !std::isfinite(value) ||
        text.find_first_of("xX") != std::string::npos) {
      fail("the value " + shown(word) + " is not a finite number");
    }
    return value;
  }

  static std::string shown(std::string_view word) {
    std::string text(word.substr(0, 40));
    std::replace_if(
        text.begin(), text.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    return '"' + text + '"';
  }

 private:
  std::string_view rest_;
  std::string name_;
  Words words_;
  long long number_ = 0;
  bool pastBanner_ = false;
};

enum class Symmetry { General, Symmetric, Skew };

struct Header {
  bool isVector = false;
  bool isArray = false;
  bool isPattern = false;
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
  if ((words[0] != "%%MATRIXMARKET" && words[0] != "%MATRIXMARKET") || words.size() < 4) {
    lines.fail("no banner such as \"%%MatrixMarket matrix coordinate real general\"");
  }
  words.emplace_back("GENERAL");
  const auto choose = [&](std::size_t position, const std::vector<std::string>& known) {
    const auto found = std::find(known.begin(), known.end(), words[position]);
    if (found == known.end())
      lines.fail("the banner has the unknown word " + Lines::shown(words[position]));
    return found - known.begin();
  };
  if (words[3] == "COMPLEX") lines.fail("it holds complex values, and this build is real");
  Header header;
  header.isVector = choose(1, {"MATRIX", "VECTOR"}) == 1;
  header.isArray = choose(2, {"COORDINATE", "ARRAY"}) == 1;
  header.isPattern = choose(3, {"PATTERN", "REAL", "DOUBLE", "INTEGER", "UNSIGNED-INTEGER"}) == 0;
  const auto symmetry = choose(4, {"GENERAL", "SYMMETRIC", "SKEW-SYMMETRIC", "HERMITIAN"});
  header.symmetry = symmetry == 3 ? Symmetry::Symmetric : static_cast<Symmetry>(symmetry);
  if (header.isArray && header.isPattern) lines.fail("an array cannot be a pattern");
  return header;
}

void readSizes(Lines& lines, Header& header) {
  const Words& words = lines.next();
  const std::size_t expected = (header.isVector ? 1U : 2U) + (header.isArray ? 0U : 1U);
  if (words.empty()) lines.fail("truncated before its sizes");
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
  if (static_cast<std::size_t>(header.entries) > (lines.bytesLeft() + 1) / 2) {
    lines.fail("truncated, or its header is wrong: it claims " + std::to_string(header.entries) +
               " entries, more than its " + std::to_string(lines.bytesLeft()) +
               " bytes could hold");
  }
}

/// Calls add(row, column, value) for each entry as it is stored.
template <class Add>
void readEntries(Lines& lines, const Header& header, const Add& add) {
  const long long firstBelow = header.symmetry == Symmetry::Skew ? 1 : 0;
  long long row = 1 + firstBelow;
  long long column = 1;
  long long count = 0;
  const auto countOne = [&] {
    if (++count <= header.entries) return;
    lines.fail("more entries than the " + std::to_string(header.entries) + " of its header");
  };
  const std::size_t fields = (header.isVector ? 1U : 2U) + (header.isPattern ? 0U : 1U);
  for (const Words* words = &lines.next(); !words->empty(); words = &lines.next()) {
    if (header.isArray) {
      for (const std::string_view word : *words) {
        countOne();
        add(row, column, lines.real(word));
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
    row = lines.whole(words->front(), "the row index", 1, header.rows);
    if (!header.isVector) column = lines.whole((*words)[1], "the column index", 1, header.columns);
    add(row, column, header.isPattern ? 1.0 : lines.real(words->back()));
  }
  if (count < header.entries) {
    lines.fail("truncated after " + std::to_string(count) + " of " +
               std::to_string(header.entries) + " entries");
  }
}

/// `check` sees the sizes on rank 0, and says what is wrong with them, if anything.
RCP<Matrix> readChecked(const std::string& path,
                        const std::function<std::string(const CleanMatrix&)>& check) {
  std::istringstream stream;
  onRoot([&] {
    const CleanMatrix matrix = clean(readText(path), path);
    const std::string fault = check(matrix);
    if (!fault.empty()) {
      throw std::runtime_error(path + ": its size is " + std::to_string(matrix.rows) + " x " +
                               std::to_string(matrix.columns) + ", " + fault);
    }
    stream.str(matrix.text);
  });
  return Tpetra::MatrixMarket::Reader<Matrix>::readSparse(stream, Tpetra::getDefaultComm());
}

}  // namespace

CleanMatrix clean(std::string_view text, const std::string& name) {
  Lines lines(text, name);
  Header header = readBanner(lines);
  readSizes(lines, header);
  CleanMatrix matrix{header.rows, header.columns, 0, ""};
  const auto put = [&](long long row, long long column, double value) {
    char digits[32];
    matrix.text.append(std::to_string(row)).append(" ").append(std::to_string(column)).append(" ");
    matrix.text.append(digits, std::to_chars(digits, std::end(digits), value).ptr).append("\n");
    ++matrix.entries;
  };
  std::optional<bool> storesLower;
  readEntries(lines, header, [&](long long i, long long j, double value) {
    put(i, j, value);
    if (header.symmetry == Symmetry::General || i == j) return;
    // Whether such a file repeats its entries or splits them cannot be told.
    if (storesLower.value_or(i > j) != (i > j)) {
      lines.fail("symmetric storage with entries in both triangles; store one, or say general");
    }
    storesLower = i > j;
    put(j, i, header.symmetry == Symmetry::Skew ? -value : value);
  });
  if (matrix.entries == 0) put(1, 1, 0);  // Tpetra's reader wants one
  matrix.text.insert(0, "%%MatrixMarket matrix coordinate real general\n" +
                            std::to_string(matrix.rows) + ' ' + std::to_string(matrix.columns) +
                            ' ' + std::to_string(matrix.entries) + '\n');
  return matrix;
}

RCP<Matrix> readMatrix(const std::string& path) {
  return readChecked(path, [](const CleanMatrix& matrix) -> std::string {
    if (matrix.rows != matrix.columns) return "but the matrix must be square";
    return matrix.entries < matrix.rows ? "but it has fewer entries than rows" : "";
  });
}

RCP<MV> readVectors(const std::string& path, const RCP<const Map>& map) {
  const auto rows = static_cast<long long>(map->getGlobalNumElements());
  const auto sparse = readChecked(path, [&](const CleanMatrix& b) -> std::string {
    if (b.rows != rows)
      return "which does not match the " + std::to_string(rows) + " rows of the matrix";
    constexpr long long mostColumns = 1024;
    return b.columns > mostColumns ? "but at most 1024 right-hand sides are solved at once" : "";
  });
  MV identity(sparse->getDomainMap(), sparse->getDomainMap()->getGlobalNumElements());
  fill(identity, [](Id i, std::size_t j) { return static_cast<std::size_t>(i) == j ? 1.0 : 0.0; });
  RCP<MV> b = rcp(new MV(map, identity.getNumVectors()));
  sparse->apply(identity, *b);
  return b;
}

}  // namespace Wing::Replay

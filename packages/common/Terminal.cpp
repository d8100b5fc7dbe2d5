#include "common/Terminal.hpp"

#include <unistd.h>

#include <Teuchos_CommHelpers.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <iomanip>
#include <iostream>

#include "common/Types.hpp"
#include "details/trilinos/Wing_Collectives.hpp"

namespace Wing::Tools {
namespace {

std::string quotedCell(const std::string& cell) {
  if (cell.find_first_of(",\"\r\n") == std::string::npos) return cell;
  std::ostringstream text;
  text << std::quoted(cell, '"', '"');
  return text.str();
}

}  // namespace

std::string format(const char* pattern, double value) {
  char text[64];
  return std::snprintf(text, sizeof text, pattern, value) < 0 ? "?" : text;
}

void broadcastText(std::string& text) {
  Details::broadcastText(*Tpetra::getDefaultComm(), 0, text);
}

void onRoot(const std::function<void()>& action) {
  Details::failTogether(*Tpetra::getDefaultComm(), [&] {
    if (isRoot()) action();
  });
}

Cells listOnRoot(const std::function<Cells()>& action) {
  std::string text;
  onRoot([&] {
    for (const std::string& item : action()) text += item + '\0';
  });
  broadcastText(text);
  Cells items;
  std::istringstream stream(text);
  for (std::string item; std::getline(stream, item, '\0');) items.push_back(item);
  return items;
}

int runProgram(int argc, char** argv, const std::string& name,
               const std::function<int(const Cells&)>& body) {
  // They are meant for the user's simulation, and would change what these programs compare.
  for (const char* variable : {"WING_OPTIONS", "WING_REPORT"}) unsetenv(variable);
  Cells arguments;
  std::vector<char*> forKokkos{argv[0]};  // it would answer --help with its own
  for (int i = 1; i < argc; ++i) {
    if (std::string(argv[i]).rfind("--kokkos-", 0) == 0) {
      forKokkos.push_back(argv[i]);
    } else {
      arguments.emplace_back(argv[i]);
    }
  }
  auto count = static_cast<int>(forKokkos.size());
  forKokkos.push_back(nullptr);
  char** values = forKokkos.data();
  const Tpetra::ScopeGuard scope(&count, &values);
  try {
    const bool asksVersion = std::count(arguments.begin(), arguments.end(), "--version") > 0;
    if (asksVersion && isRoot()) {
      std::cout << name << ' ' << WING_VERSION_MAJOR << '.' << WING_VERSION_MINOR << '.'
                << WING_VERSION_PATCH << '\n';
    }
    const int status = asksVersion ? 0 : body(arguments);
    onRoot([] {
      if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
    });
    return status;
  } catch (const std::exception& error) {
    showProgress("");
    if (isRoot()) std::cerr << name << ": " << error.what() << '\n';
    return 1;
  }
}

bool parseFlags(Teuchos::CommandLineProcessor& flags, const std::string& program,
                const Cells& arguments) {
  Cells words{program};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  flags.throwExceptions(false);
  std::ostringstream said;
  const auto result = flags.parse(static_cast<int>(pointers.size()), pointers.data(), &said);
  if (result == Teuchos::CommandLineProcessor::PARSE_SUCCESSFUL) return true;
  if (result != Teuchos::CommandLineProcessor::PARSE_HELP_PRINTED) {
    std::string text = said.str();
    broadcastText(text);  // Teuchos speaks on rank 0 alone
    const std::size_t start = text.find_first_not_of('\n');
    throw std::invalid_argument(start == std::string::npos
                                    ? "a flag is wrong; see --help"
                                    : text.substr(start, text.find('\n', start) - start));
  }
  if (isRoot()) std::cout << said.str();
  return false;
}

double parseNumber(const std::string& flag, const std::string& text) {
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (text.empty() || *end != '\0' || !std::isfinite(value)) {
    throw std::invalid_argument("--" + flag + " is \"" + text + "\", but must be a number");
  }
  return value;
}

Cells splitAtCommas(const std::string& flag, const std::string& text) {
  Cells items;
  std::istringstream in(text + ',');
  for (std::string item; std::getline(in >> std::ws, item, ',');) {
    items.push_back(item.substr(0, item.find_last_not_of(' ') + 1));
  }
  if (std::count(items.begin(), items.end(), "") > 0) {
    throw std::invalid_argument("--" + flag + " is \"" + text + "\", with an empty item");
  }
  return items;
}

void showProgress(const std::string& text) {
  if (!isRoot()) return;
  if (isatty(STDERR_FILENO) != 0) {
    std::cerr << "\r\033[K" << text << std::flush;
    return;
  }
  using Clock = std::chrono::steady_clock;
  static Clock::time_point last = Clock::now();
  if (text.empty() || Clock::now() - last < std::chrono::seconds(5)) return;
  last = Clock::now();
  std::cerr << text << std::endl;
}

void printTable(const std::vector<Cells>& rows, std::size_t textColumns) {
  showProgress("");
  if (!isRoot()) return;
  std::vector<std::size_t> widths;
  for (const Cells& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t j = 0; j < row.size(); ++j) widths[j] = std::max(widths[j], row[j].size());
  }
  for (const Cells& row : rows) {
    std::ostringstream line;
    for (std::size_t j = 0; j < row.size(); ++j) {
      line << (j > 0 ? "  " : "") << (j < textColumns ? std::left : std::right)
           << std::setw(static_cast<int>(widths[j])) << row[j];
    }
    const std::string text = line.str();
    std::cout << text.substr(0, text.find_last_not_of(' ') + 1) << '\n';
  }
  std::cout << std::endl;
}

CsvFile::CsvFile(std::string path, const Cells& header) : path_(std::move(path)) {
  if (!path_.empty() && isRoot()) out_.open(path_);
  add(header);
}

void CsvFile::add(const Cells& row) {
  if (path_.empty()) return;
  onRoot([&] {
    for (std::size_t j = 0; j < row.size(); ++j) out_ << (j > 0 ? "," : "") << quotedCell(row[j]);
    if (!(out_ << std::endl)) {
      throw std::runtime_error("cannot write " + path_ + ": " +
                               std::generic_category().message(errno));
    }
  });
}

}  // namespace Wing::Tools

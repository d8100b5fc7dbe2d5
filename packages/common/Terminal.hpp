// What the command-line programs share: flags, progress, tables, CSV and errors.
#ifndef WING_COMMON_TERMINAL_HPP
#define WING_COMMON_TERMINAL_HPP

#include <Teuchos_CommandLineProcessor.hpp>
#include <fstream>
#include <functional>
#include <iostream>
#include <string>
#include <vector>

namespace Wing::Tools {

using Cells = std::vector<std::string>;

/// printf for one number.
std::string format(const char* pattern, double value);

/// Every rank gets the text of rank 0.
void broadcastText(std::string& text);

/// Runs `action` on rank 0. If it throws, every rank throws a std::runtime_error with its words.
void onRoot(const std::function<void()>& action);

/// The same, and every rank gets the list that `action` returns.
Cells listOnRoot(const std::function<Cells()>& action);

/// Starts Tpetra and returns the exit status: 1, with a message, where `body` throws. `body` gets
/// the arguments without the program's name.
int runProgram(int argc, char** argv, const std::string& name,
               const std::function<int(const Cells&)>& body);

/// False after --help. Throws for an unknown flag.
bool parseFlags(Teuchos::CommandLineProcessor& flags, const std::string& program,
                const Cells& arguments);

/// For a flag that Teuchos would read with atof, which takes any typo for zero.
double parseNumber(const std::string& flag, const std::string& text);

/// The items of a flag that takes a list, without the blanks around them.
Cells splitAtCommas(const std::string& flag, const std::string& text);

/// On standard error. On a terminal it is one line that rewrites itself, and empty text clears it.
/// Elsewhere it is a line at most every five seconds.
void showProgress(const std::string& text);

/// On rank 0, in aligned columns: the first `textColumns` to the left, the rest to the right.
void printTable(const std::vector<Cells>& rows, std::size_t textColumns);

/// PCPG and LSQR write to std::cout whatever their verbosity.
struct Silence {
  Silence() { std::cout.setstate(std::ios::failbit); }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() { std::cout.clear(before_); }

 private:
  std::ios::iostate before_ = std::cout.rdstate();
};

/// Written by rank 0; errors reach every rank. An empty path writes nothing.
class CsvFile {
 public:
  CsvFile(std::string path, const Cells& header);
  /// Collective.
  void add(const Cells& row);

 private:
  std::string path_;
  std::ofstream out_;
};

}  // namespace Wing::Tools

#endif

#include "bench/recorded/Recorded.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <set>

#include "common/Terminal.hpp"
#include "details/files/Wing_FileNames.hpp"
#include "replay/Folder.hpp"

namespace Wing::Bench {
namespace {

namespace Files = std::filesystem;

constexpr std::string_view archiveEnding = ".tar.xz";

bool isArchive(const std::string& path) {
  return path.size() > archiveEnding.size() &&
         path.compare(path.size() - archiveEnding.size(), std::string::npos, archiveEnding) == 0;
}

bool holdsSystems(const Files::path& folder) {
  std::error_code error;
  const Files::directory_iterator files(folder, error);
  return std::any_of(begin(files), end(files), [](const Files::directory_entry& file) {
    const Files::path name =
        file.path().extension() == ".gz" ? file.path().stem() : file.path().filename();
    return numberOfFile(Details::RecordedFile::RightHandSide, name).has_value();
  });
}

/// No shell sees the words.
bool runCommand(std::vector<std::string> words) {
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  pid_t child = 0;
  int status = 0;
  return posix_spawnp(&child, arguments[0], nullptr, nullptr, arguments.data(), environ) == 0 &&
         waitpid(child, &status, 0) == child && status == 0;
}

/// Rank 0's temporary folder.
class Unpacked {
 public:
  Unpacked() = default;
  Unpacked(const Unpacked&) = delete;
  Unpacked& operator=(const Unpacked&) = delete;
  ~Unpacked() {
    std::error_code ignored;
    if (!folder_.empty()) Files::remove_all(folder_, ignored);
  }

  std::string unpack(const std::string& archive) {
    onRoot([&] {
      std::string pattern = Files::temp_directory_path() / "wing-bench-XXXXXX";
      if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
      folder_ = pattern;
      if (!runCommand({"cmake", "-E", "chdir", folder_, "cmake", "-E", "tar", "xf",
                       Files::absolute(archive)})) {
        throw std::runtime_error(archive + ": \"cmake -E tar xf\" could not unpack it");
      }
    });
    return folder_ + '/' + nameOfRecording(archive);
  }

 private:
  std::string folder_;
};

}  // namespace

std::vector<std::string> findRecordings(const std::string& data) {
  return listOnRoot([&] {
    if (!Files::is_directory(data)) throw std::runtime_error(data + " is no folder");
    std::set<std::string> paths;
    for (const Files::path& folder :
         {Files::path(data), Files::path(data) / "simulations", Files::path(data) / "large"}) {
      if (!Files::is_directory(folder)) continue;
      for (const auto& entry : Files::directory_iterator(folder)) {
        if (isArchive(entry.path()) || holdsSystems(entry.path())) paths.insert(entry.path());
      }
    }
    return Cells(paths.begin(), paths.end());
  });
}

std::string nameOfRecording(const std::string& path) {
  const std::string name = Files::path(path).filename();
  return name.substr(0, name.size() - (isArchive(name) ? archiveEnding.size() : 0));
}

std::vector<RecordedSystem> readRecording(const std::string& path, std::size_t most) {
  Unpacked scratch;
  std::vector<RecordedSystem> systems;
  RCP<const Matrix> a;
  for (const auto& files :
       Replay::listSystems(isArchive(path) ? scratch.unpack(path) : path).systems) {
    if (systems.size() == most) break;
    showProgress("Reading " + nameOfRecording(path) + ": system " + std::to_string(files.number));
    if (files.hasNewMatrix) a = Replay::readMatrix(files.matrix);
    if (!systems.empty() && a->getGlobalNumRows() != systems[0].a->getGlobalNumRows()) break;
    systems.push_back({a, Replay::readVectors(files.b, a->getRangeMap())});
  }
  return systems;
}

}  // namespace Wing::Bench

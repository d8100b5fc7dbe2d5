#include "replay/Folder.hpp"

#include <filesystem>
#include <map>
#include <regex>

#include "common/Terminal.hpp"
#include "common/Types.hpp"

namespace Wing::Replay {
namespace {

std::vector<SystemFiles> scan(const std::string& folder) {
  std::map<long long, std::string> matrices;
  std::map<long long, std::string> vectors;
  const std::regex pattern("([Ab])_0*([0-9]{1,18})\\.mtx", std::regex::icase);
  std::error_code error;
  for (const auto& file : std::filesystem::directory_iterator(folder, error)) {
    const std::string name = file.path().filename().string();
    std::smatch match;
    if (!std::regex_match(name, match, pattern)) continue;
    auto& files = match[1] == "A" || match[1] == "a" ? matrices : vectors;
    const auto [place, isNew] = files.emplace(std::stoll(match[2]), file.path().string());
    if (!isNew) throw std::runtime_error(place->second + " and " + name + " have the same number");
  }
  if (error) throw std::runtime_error(folder + ": " + error.message());
  if (vectors.empty())
    throw std::runtime_error(folder + ": no system; the folder has no b_<k>.mtx");

  std::vector<SystemFiles> systems;
  for (const auto& [number, b] : vectors) {
    const auto after = matrices.upper_bound(number);
    if (after == matrices.begin()) {
      throw std::runtime_error(
          b + ": no matrix; there is no A_<k>.mtx with this number or a lower one");
    }
    const std::string& matrix = std::prev(after)->second;
    systems.push_back({number, systems.empty() || systems.back().matrix != matrix, matrix, b});
  }
  return systems;
}

}  // namespace

std::vector<SystemFiles> listSystems(const std::string& folder) {
  std::vector<SystemFiles> systems;
  Tools::onRoot([&] { systems = scan(folder); });
  const auto comm = Tpetra::getDefaultComm();
  auto count = static_cast<long long>(systems.size());
  Teuchos::broadcast(*comm, 0, &count);
  systems.resize(static_cast<std::size_t>(count));
  for (SystemFiles& system : systems) {
    long long facts[] = {system.number, system.hasNewMatrix ? 1 : 0};
    Teuchos::broadcast(*comm, 0, 2, facts);
    system.number = facts[0];
    system.hasNewMatrix = facts[1] == 1;
  }
  return systems;
}

}  // namespace Wing::Replay

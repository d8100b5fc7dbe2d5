#include "replay/Folder.hpp"

#include <filesystem>
#include <map>
#include <regex>
#include <set>

#include "common/Terminal.hpp"
#include "details/files/Wing_FileNames.hpp"

namespace Wing::Replay {
namespace {

using Details::numberPattern;
using Details::RecordedFile;
using Names = std::set<std::string>;
/// Names by their number. A name without one has -1, and so comes before all.
using Numbered = std::map<long long, std::string>;

constexpr const char* ending = R"(\.(?:mtx|mm))";

/// The names that `pattern` matches, with ".gz" or without. Its first group is the number.
Numbered matching(const Names& names, const std::string& pattern) {
  const std::regex expression(pattern + R"((?:\.gz)?)", std::regex::icase);
  Numbered found;
  for (const std::string& name : names) {
    std::smatch match;
    if (!std::regex_match(name, match, expression)) continue;
    const auto [place, isNew] = found.emplace(match[1].matched ? std::stoll(match[1]) : -1, name);
    if (!isNew && name != place->second + ".gz") {
      throw std::runtime_error(place->second + " and " + name + " have the same number");
    }
  }
  return found;
}

/// The first few.
std::string listed(const Names& names) {
  constexpr std::size_t most = 12;
  std::string text;
  std::size_t count = 0;
  for (auto name = names.begin(); name != names.end() && count < most; ++name, ++count) {
    text += (count > 0 ? ", " : "") + *name;
  }
  return count < names.size() ? text + " and " + std::to_string(names.size() - count) + " more"
                              : text;
}

std::string span(const Numbered& files) {
  return files.begin()->second + (files.size() > 1 ? " to " + files.rbegin()->second : "");
}

struct Role {
  const char* flag;
  RecordedFile recorded;
  std::vector<const char*> words;  ///< that the names of other writers start with
};

Numbered withPattern(const Names& names, const Role& role, const std::string& pattern) {
  if (std::count(pattern.begin(), pattern.end(), '*') > 1) {
    throw std::runtime_error(std::string(role.flag) + " may have one *, for the number");
  }
  const std::string text =
      std::regex_replace(pattern, std::regex(R"([\\^$.|?+()\[\]{}])"), R"(\$&)");
  return matching(names, std::regex_replace(text, std::regex(R"(\*)"), numberPattern));
}

Numbered recognised(const Names& names, const Role& role) {
  Numbered recorded = matching(names, fileNamePattern(role.recorded));
  std::vector<Numbered> kinds;
  for (const std::string word : role.words) {
    for (const std::string& rest : {"[_.-]?" + std::string(numberPattern), std::string()}) {
      try {
        Numbered kind = matching(names, word + rest + ending);
        if (!kind.empty()) kinds.push_back(std::move(kind));
      } catch (const std::runtime_error&) {
        if (recorded.empty()) throw;  // a recording opens whatever lies beside it
      }
    }
  }
  if (!recorded.empty() || kinds.empty()) return recorded;
  if (kinds.size() == 1) return kinds[0];
  std::string seen;
  for (const Numbered& kind : kinds) seen += (seen.empty() ? "" : ", and ") + span(kind);
  throw std::runtime_error("it has " + seen + "; choose with " + role.flag);
}

/// The maps that Tpetra's, Xpetra's and EpetraExt's writers leave, the most telling kind first.
std::vector<Numbered> mapsAmong(const Names& names) {
  const std::string number = "(?:[_.-]?" + std::string(numberPattern) + ")?";
  std::vector<Numbered> kinds;
  for (const std::string& pattern :
       {"(?:b|rhs)" + number + "[_.-]map", "map[_.-](?:b|rhs)" + number,
        "rangemap(?:[_.-][a-z]+)?" + number, "rowmap(?:[_.-][a-z]+)?" + number, "map" + number}) {
    kinds.push_back(matching(names, pattern + ending));
  }
  return kinds;
}

/// Like a matrix, a map holds from its number on.
std::string mapFor(long long number, const std::vector<Numbered>& kinds) {
  const Numbered::value_type* best = nullptr;
  for (const Numbered& kind : kinds) {
    const auto after = kind.upper_bound(number < 0 ? 0 : number);
    if (after == kind.begin()) continue;
    if (best == nullptr || std::prev(after)->first > best->first) best = &*std::prev(after);
  }
  return best == nullptr ? "" : best->second;
}

Names namesIn(const std::string& folder) {
  Names names;
  std::error_code error;
  for (const auto& file : std::filesystem::directory_iterator(folder, error)) {
    names.insert(file.path().filename().string());
  }
  if (error) throw std::runtime_error(error.message());
  return names;
}

Listing scan(const std::string& folder, const Patterns& patterns) {
  const Names names = namesIn(folder);
  Names unused;
  const std::regex likeSystem(".*" + std::string(ending) + R"((\..*)?)", std::regex::icase);
  std::copy_if(names.begin(), names.end(), std::inserter(unused, unused.end()),
               [&](const std::string& name) { return std::regex_match(name, likeSystem); });
  const std::string hint =
      unused.empty() ? ""
                     : ". It has " + listed(unused) + "; name the files with --matrix and --rhs";
  const auto find = [&](const Role& role, const std::string& pattern) {
    return pattern.empty() ? recognised(names, role) : withPattern(names, role, pattern);
  };
  const Numbered vectors = find({"--rhs", RecordedFile::RightHandSide, {"b", "rhs"}}, patterns.rhs);
  const Numbered matrices =
      find({"--matrix", RecordedFile::Matrix, {"A", "matrix", "mat", "lhs", "jacobian"}},
           patterns.matrix);
  if (vectors.empty() && names.count("history-1") > 0) {
    throw std::runtime_error("no system; give one of its folders, such as history-1");
  }
  if (vectors.empty()) {
    throw std::runtime_error(
        "no system; no file is named like " +
        (patterns.rhs.empty() ? fileName(RecordedFile::RightHandSide, "<k>") : patterns.rhs) +
        hint);
  }
  const std::vector<Numbered> maps = mapsAmong(names);
  const Numbered solvers = matching(names, fileNamePattern(RecordedFile::Solver));
  long long lastSolver = -1;

  Listing listing;
  listing.columnsAreSteps = vectors.begin()->first < 0;
  const auto pathOf = [&](const std::string& name) {
    return (std::filesystem::path(folder) / name).string();
  };
  const auto use = [&](const std::string& name) {
    if (name.empty()) return name;
    unused.erase(name);
    return listing.inputs.emplace_back(pathOf(name));
  };
  Numbered usedMatrices;
  Names usedMaps;
  for (const auto& [number, b] : vectors) {
    const auto after = listing.columnsAreSteps && matrices.size() == 1
                           ? matrices.end()
                           : matrices.upper_bound(number);
    if (after == matrices.begin()) {
      std::string message = b + ": no matrix; there is no ";
      message += patterns.matrix.empty() ? fileName(RecordedFile::Matrix, "<k>") : patterns.matrix;
      throw std::runtime_error(message.append(" with this number or a lower one").append(hint));
    }
    const auto& [since, matrix] = *std::prev(after);
    const std::string map = mapFor(std::max(number, since), maps);
    if (!map.empty()) usedMaps.insert(map);
    listing.systems.push_back({std::max(number, 0LL),
                               usedMatrices.emplace(since, matrix).second,
                               {use(matrix), use(map)},
                               {use(b), use(map)}});
    if (const auto next = solvers.upper_bound(number); next != solvers.begin()) {
      const auto& [first, solver] = *std::prev(next);
      if (std::exchange(lastSolver, first) != first) listing.systems.back().solver = use(solver);
    }
  }
  for (const std::string& name : unused) listing.inputs.push_back(pathOf(name));
  listing.summary =
      "Right-hand sides: " +
      (listing.columnsAreSteps ? "the columns of " : std::to_string(vectors.size()) + ", in ") +
      span(vectors) + "\nMatrices: " + std::to_string(usedMatrices.size()) + ", in " +
      span(usedMatrices) + '\n';
  if (!usedMaps.empty()) listing.summary += "Order of the rows: " + listed(usedMaps) + '\n';
  if (!unused.empty()) listing.summary += "Left out: " + listed(unused) + '\n';
  return listing;
}

}  // namespace

Listing listSystems(const std::string& folder, const Patterns& patterns) {
  Listing listing;
  Tools::onRoot([&] {
    try {
      listing = scan(folder, patterns);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(folder + ": " + error.what());
    }
  });
  const auto comm = Tpetra::getDefaultComm();
  long long whole[] = {static_cast<long long>(listing.systems.size()),
                       listing.columnsAreSteps ? 1 : 0};
  Teuchos::broadcast(*comm, 0, 2, whole);
  listing.systems.resize(static_cast<std::size_t>(whole[0]));
  listing.columnsAreSteps = whole[1] == 1;
  for (SystemFiles& system : listing.systems) {
    long long facts[] = {system.number, system.hasNewMatrix ? 1 : 0};
    Teuchos::broadcast(*comm, 0, 2, facts);
    system.number = facts[0];
    system.hasNewMatrix = facts[1] == 1;
    Tools::broadcastText(system.solver);
  }
  return listing;
}

}  // namespace Wing::Replay

#include "replay/Reading.hpp"

#include <numeric>

#include "common/Terminal.hpp"
#include "replay/MatrixMarket.hpp"
#include "replay/TextFile.hpp"

namespace Wing::Replay {
namespace {

using namespace Tools;

/// The global ids of a map file.
class MapFile {
 public:
  explicit MapFile(const std::string& path) : path_(path) {
    const std::string text = readText(path);
    const FileMatrix<double> file = parseMatrixMarket(text, path);
    // Tpetra writes the rank after each id. EpetraExt may have a second column, of element sizes.
    const std::size_t step =
        file.columns == 1 && text.find("Tpetra::Map") != std::string::npos ? 2 : 1;
    for (std::size_t k = 0; k < file.entries.size() && file.entries[k].column == 1; k += step) {
      const double id = file.entries[k].value;
      if (id != std::floor(id) || std::abs(id) > 9e15) fail("an id is no whole number");
      ids_.push_back(static_cast<long long>(id));
    }
    sorted_ = ids_;
    std::sort(sorted_.begin(), sorted_.end());
    const auto twice = std::adjacent_find(sorted_.begin(), sorted_.end());
    if (twice != sorted_.end()) fail("it has the id " + std::to_string(*twice) + " twice");
    if (ids_.empty()) fail("it has no id");
  }

  void expectRows(long long rows, const std::string& user) const {
    if (static_cast<long long>(ids_.size()) == rows) return;
    fail("it has " + std::to_string(ids_.size()) + " ids, but " + user + " has " +
         std::to_string(rows) + " rows");
  }

  long long lowest() const { return sorted_.front(); }
  /// That a matrix on this map can have in its file.
  long long highestIndex() const { return sorted_.back() + 1 - std::min(lowest(), 0LL); }
  long long idOfRow(long long row) const { return ids_[static_cast<std::size_t>(row - 1)]; }

  /// From 1, in the order of the ids.
  long long place(long long id, const std::string& user) const {
    const auto found = std::lower_bound(sorted_.begin(), sorted_.end(), id);
    if (found == sorted_.end() || *found != id)
      fail("it lacks the id " + std::to_string(id) + " of " + user);
    return found - sorted_.begin() + 1;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw std::runtime_error(path_ + ": " + cause);
  }

  std::string path_;
  std::vector<long long> ids_;
  std::vector<long long> sorted_;
};

template <class Scalar>
[[noreturn]] void refuseSize(const std::string& path, const FileMatrix<Scalar>& file,
                             const std::string& fault) {
  throw std::runtime_error(path + ": its size is " + std::to_string(file.rows) + " x " +
                           std::to_string(file.columns) + ", " + fault);
}

template <class Scalar>
FileMatrix<Scalar> parseSquare(const MappedFile& file) {
  std::optional<MapFile> map;
  if (!file.map.empty()) map.emplace(file.map);
  auto a = parseMatrixMarket<Scalar>(readText(file.path), file.path, map ? map->highestIndex() : 0);
  if (a.rows != a.columns) refuseSize(file.path, a, "but the matrix must be square");
  if (static_cast<long long>(a.entries.size()) < a.rows)
    refuseSize(file.path, a, "but it has fewer entries than rows");
  const bool hasGaps = std::any_of(a.entries.begin(), a.entries.end(), [&](const auto& entry) {
    return std::max(entry.row, entry.column) > a.rows;
  });
  if (!map || !hasGaps) return a;
  // The writers add 1 to each id and subtract the index base, which no file tells.
  map->expectRows(a.rows, file.path);
  long long first = map->highestIndex();
  for (const auto& entry : a.entries) first = std::min(first, entry.row);
  for (auto& entry : a.entries) {
    for (long long* index : {&entry.row, &entry.column})
      *index = map->place(*index - first + map->lowest(), file.path);
  }
  return a;
}

/// Sorted rows, in which repeated entries are added up.
template <class Scalar>
auto compress(const FileMatrix<Scalar>& a) {
  using Local = typename MatrixOf<Scalar>::local_matrix_device_type;
  const auto rows = static_cast<std::size_t>(a.rows);
  std::vector<std::size_t> ends(rows + 1);
  for (const auto& entry : a.entries) ++ends[static_cast<std::size_t>(entry.row)];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<std::pair<LocalId, Scalar>> byRow(a.entries.size());
  for (const auto& entry : a.entries) {
    byRow[ends[static_cast<std::size_t>(entry.row - 1)]++] = {
        static_cast<LocalId>(entry.column - 1), entry.value};
  }

  const typename Local::row_map_type::non_const_type offsets("Wing::Replay::offsets", rows + 1);
  const auto hostOffsets = Kokkos::create_mirror_view(offsets);
  std::size_t count = 0;
  for (std::size_t i = 0, begin = 0; i < rows; begin = ends[i++]) {
    std::sort(byRow.data() + begin, byRow.data() + ends[i],
              [](const auto& left, const auto& right) { return left.first < right.first; });
    for (std::size_t k = begin; k < ends[i]; ++k) {
      if (k > begin && byRow[k].first == byRow[count - 1].first) {
        byRow[count - 1].second += byRow[k].second;
      } else {
        byRow[count++] = byRow[k];
      }
    }
    hostOffsets(i + 1) = static_cast<typename Local::size_type>(count);
  }
  const typename Local::index_type columns("Wing::Replay::columns", count);
  const typename Local::values_type values("Wing::Replay::values", count);
  const auto hostColumns = Kokkos::create_mirror_view(columns);
  const auto hostValues = Kokkos::create_mirror_view(values);
  for (std::size_t k = 0; k < count; ++k) std::tie(hostColumns(k), hostValues(k)) = byRow[k];
  Kokkos::deep_copy(offsets, hostOffsets);
  Kokkos::deep_copy(columns, hostColumns);
  Kokkos::deep_copy(values, hostValues);
  const auto size = static_cast<LocalId>(rows);
  return Local{"Wing::Replay::matrix",
               size,
               size,
               static_cast<typename Local::size_type>(count),
               values,
               offsets,
               columns};
}

/// Rank 0 holds all rows.
RCP<const Map> rootMap(long long rows) {
  const auto count = static_cast<std::size_t>(rows);
  return rcp(new Map(count, isRoot() ? count : 0, 0, Tpetra::getDefaultComm()));
}

}  // namespace

std::string firstComplexFile(const std::vector<std::string>& paths) {
  std::string found;
  onRoot([&] {
    const auto file = std::find_if(paths.begin(), paths.end(), [](const std::string& path) {
      return hasComplexValues(readText(path, 65536), path);
    });
    if (file != paths.end()) found = *file;
  });
  broadcastText(found);
  return found;
}

template <class Scalar>
RCP<MatrixOf<Scalar>> readMatrix(const MappedFile& file) {
  using Read = MatrixOf<Scalar>;
  auto local = compress(FileMatrix<Scalar>());
  onRoot([&] { local = compress(parseSquare<Scalar>(file)); });
  long long rows = local.numRows();
  const auto comm = Tpetra::getDefaultComm();
  Teuchos::broadcast(*comm, 0, &rows);
  const RCP<const Map> root = rootMap(rows);
  const RCP<const Map> even = evenMap(static_cast<Id>(rows));
  RCP<Read> whole = rcp(new Read(local, root, root, even, even));
  if (comm->getSize() == 1) return whole;
  return Tpetra::importAndFillCompleteCrsMatrix<Read>(whole, Tpetra::Import<>(root, even));
}

template <class Scalar>
RCP<MVOf<Scalar>> readVectors(const MappedFile& file, const RCP<const Map>& rows,
                              long long mostColumns) {
  const auto count = static_cast<long long>(rows->getGlobalNumElements());
  FileMatrix<Scalar> b;
  onRoot([&] {
    const std::string text = readText(file.path);
    b = parseMatrixMarket<Scalar>(text, file.path);
    if (b.rows != count) {
      refuseSize(file.path, b,
                 "which does not match the " + std::to_string(count) + " rows of the matrix");
    }
    if (b.columns >
        std::min(mostColumns, std::max(static_cast<long long>(b.entries.size()), 1024LL))) {
      refuseSize(file.path, b, "but at most 1024 right-hand sides are solved at once");
    }
    // Wing itself writes in the order of the ids.
    if (file.map.empty() || text.rfind("% Wing recording", 100) != std::string::npos) return;
    const MapFile map(file.map);
    map.expectRows(count, file.path);
    for (auto& entry : b.entries) entry.row = map.place(map.idOfRow(entry.row), file.path);
  });
  Teuchos::broadcast(*rows->getComm(), 0, &b.columns);
  MVOf<Scalar> whole(rootMap(count), static_cast<std::size_t>(b.columns));
  {
    const auto values = whole.getLocalViewHost(Tpetra::Access::ReadWrite);
    for (const auto& entry : b.entries)
      values(entry.row - 1, entry.column - 1) +=
          typename MVOf<Scalar>::impl_scalar_type(entry.value);
  }
  auto shared = rcp(new MVOf<Scalar>(rows, whole.getNumVectors()));
  shared->doImport(whole, Tpetra::Import<>(whole.getMap(), rows), Tpetra::INSERT);
  return shared;
}

template RCP<Matrix> readMatrix(const MappedFile&);
template RCP<MV> readVectors(const MappedFile&, const RCP<const Map>&, long long);
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
template RCP<MatrixOf<Complex>> readMatrix(const MappedFile&);
template RCP<MVOf<Complex>> readVectors(const MappedFile&, const RCP<const Map>&, long long);
#endif

}  // namespace Wing::Replay

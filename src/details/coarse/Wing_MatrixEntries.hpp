// The entries of Tpetra's matrices, as the coarse space reads them.
#ifndef WING_MATRIXENTRIES_HPP
#define WING_MATRIXENTRIES_HPP

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_FECrsMatrix.hpp>

#include "details/linalg/kernels/Wing_MatrixSweeps.hpp"
#include "details/trilinos/Wing_Collectives.hpp"
#include "details/window/Wing_Operators.hpp"

namespace Wing::Details {

/// Of this rank's rows.
struct Checksums {
  std::uint64_t pattern = 0;
  std::uint64_t values = 0;
};

template <class MV>
class MatrixEntries {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  using Exec = typename Kernels::Exec;
  using Index = typename MV::local_ordinal_type;
  using CrsGraph =
      Tpetra::CrsGraph<Index, typename MV::global_ordinal_type, typename MV::node_type>;
  using Offset = typename CrsGraph::local_graph_device_type::row_map_type::non_const_value_type;
  using Local = LocalMatrix<Scalar, Offset, Index>;

  struct Block {
    Local local;  ///< in the memory of the node
    const CrsGraph* graph;
    std::size_t storedEntries;  ///< of the graph
    RowRange columns;
    bool isDiagonal;

    std::size_t values() const { return storedEntries * local.blockSize * local.blockSize; }
    std::size_t columnPoints() const { return localSize(*graph->getColMap()) * local.blockSize; }
  };

  /// Says whether this rank can read them all. What it has read is good for one solve.
  bool open(const std::vector<OperatorBlock<MV>>& blocks, std::size_t rows) {
    rows_ = rows;
    blocks_.clear();
    for (const OperatorBlock<MV>& block : blocks) {
      if (!append(block)) return false;
    }
    std::stable_partition(blocks_.begin(), blocks_.end(),
                          [](const Block& block) { return block.isDiagonal; });
    for (std::size_t k = 0; k < std::min(blocks_.size(), rowOfColumn_.size()); ++k) {
      blocks_[k].local.rowOfColumn = rowOfColumn_[k].data();
    }
    return true;
  }

  const std::vector<Block>& blocks() const { return blocks_; }
  std::size_t rows() const { return rows_; }
  std::size_t ghosts() const { return ghosts_; }

  /// One pass over the matrix.
  Checksums checksums() const {
    Checksums sums;
    const auto add = [](std::uint64_t& sum, std::uint64_t part) {
      sum = checksumTerm(sum, 1) + part;
    };
    for (const Block& block : blocks_) {
      const Local& a = block.local;
      add(sums.pattern, a.firstRow);
      add(sums.pattern, block.columns.first);
      add(sums.pattern, a.blockSize);
      if (a.rows > 0) add(sums.pattern, checksum(Exec(), a.starts, a.rows / a.blockSize + 1));
      add(sums.pattern, checksum(Exec(), a.columns, block.storedEntries));
      add(sums.values, checksum(Exec(), a.values, block.values()));
      if (block.graph->getImporter().is_null()) continue;  // the columns are the rank's rows
      const auto& columns = *block.graph->getColMap();
      add(sums.pattern, checksumOfIds(Exec(), columns.getLocalMap(), localSize(columns)));
    }
    return sums;
  }

  /// Finds the row or the ghost of each column. Call it for each new pattern, before all below.
  void numberColumns() {
    rowOfColumn_.clear();
    ghosts_ = 0;
    for (Block& block : blocks_) {
      const std::size_t size = block.local.blockSize;
      const auto& columns = *block.graph->getColMap();
      const auto& domain = *block.graph->getDomainMap();
      rowOfColumn_.emplace_back("Wing::MatrixEntries::rowOfColumn", block.columnPoints());
      const auto rows = Kokkos::create_mirror_view(rowOfColumn_.back());
      for (std::size_t column = 0; column < localSize(columns); ++column) {
        const Index own =
            domain.getLocalElement(columns.getGlobalElement(static_cast<Index>(column)));
        const bool isGhost = own == Teuchos::OrdinalTraits<Index>::invalid();
        for (std::size_t k = 0; k < size; ++k) {
          rows(size * column + k) = static_cast<int>(
              isGhost ? rows_ + ghosts_++
                      : block.columns.first + size * static_cast<std::size_t>(own) + k);
        }
      }
      Kokkos::deep_copy(Exec(), rowOfColumn_.back(), rows);
      Exec().fence();
      block.local.rowOfColumn = rowOfColumn_.back().data();
    }
  }

  /// Writes the weights of Wing_BasisRows.hpp, and counts over this rank's rows.
  DiagonalSigns::Counts weigh(Scalar* weights) const {
    if (blocks_.size() != 1) {
      fillRows(Exec(), rows_, weights, Scalar{});
    }
    DiagonalSigns::Counts total;
    for (const Block& block : blocks_) {
      total +=
          weighRows(Exec(), DiagonalRow<Scalar, Local>{block.local, weights, block.isDiagonal});
    }
    return total;
  }

  /// From `v` in the rank's rows to its values in the ghosts. Collective.
  void importGhosts(const Teuchos::Comm<int>* comm, const Scalar* v, Scalar* ghosts) const {
    using Storage = typename MV::dual_view_type;
    for (const Block& block : blocks_) {
      const auto importer = block.graph->getImporter();
      if (importer.is_null()) continue;
      const std::size_t size = block.local.blockSize;
      const auto vectorsOn = [size](const auto& map) {
        return MV(map, Storage("Wing::MatrixEntries::import", localSize(*map), size));
      };
      MV source;
      MV target;
      allocateTogether(comm, [&] {
        source = vectorsOn(importer->getSourceMap());
        target = vectorsOn(importer->getTargetMap());
      });
      exportPoints(Exec(), block.columns.count, v + block.columns.first, Kernels::write(source, 0),
                   {size, source.getStride()});
      target.doImport(source, *importer, Tpetra::INSERT);
      pickGhosts(Exec(), block.columnPoints(), Kernels::read(target, 0), {size, target.getStride()},
                 block.local.rowOfColumn, rows_, ghosts);
      Exec().fence();
    }
  }

 private:
  template <template <class...> class Template>
  using Of = Template<typename MV::scalar_type, Index, typename MV::global_ordinal_type,
                      typename MV::node_type>;

  bool append(const OperatorBlock<MV>& block) {
    if (isExactly<Tpetra::CrsMatrix>(block.op) || isExactly<Tpetra::FECrsMatrix>(block.op)) {
      const auto& matrix = dynamic_cast<const Of<Tpetra::CrsMatrix>&>(*block.op);
      return matrix.isFillComplete() &&
             append(block, *matrix.getCrsGraph(), matrix.getLocalMatrixDevice().values.data(), {});
    }
    if (!isExactly<Tpetra::BlockCrsMatrix>(block.op)) return false;
    const auto& matrix = dynamic_cast<const Of<Tpetra::BlockCrsMatrix>&>(*block.op);
    return append(block, matrix.getCrsGraph(), matrix.getValuesDevice().data(), blocksOf(matrix));
  }

  /// With an exporter, a row is the sum of those of several ranks.
  bool append(const OperatorBlock<MV>& block, const CrsGraph& graph, const Scalar* values,
              MatrixBlocks shape) {
    if (!graph.isFillComplete() || !graph.getExporter().is_null() ||
        localSize(*graph.getRowMap()) * shape.size != block.rows.count ||
        localSize(*graph.getDomainMap()) * shape.size != block.columns.count) {
      return false;
    }
    const auto local = graph.getLocalGraphDevice();
    blocks_.push_back({{local.row_map.data(), local.entries.data(), values, nullptr,
                        block.rows.first, block.rows.count, shape.size, shape.isRowMajor},
                       &graph,
                       local.entries.extent(0),
                       block.columns,
                       block.isDiagonal});
    return true;
  }

  std::vector<Block> blocks_;
  std::vector<Kokkos::View<int*, typename MV::device_type>> rowOfColumn_;
  std::size_t rows_ = 0;
  std::size_t ghosts_ = 0;
};

}  // namespace Wing::Details

#endif

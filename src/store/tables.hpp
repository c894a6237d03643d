#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "store/hdf5.hpp"
#include "store/run_file.hpp"

namespace spherenuc::store {

/// One dataset, which holds the rows of all states one after another.
struct Column {
  hdf5::Label label;
  hdf5::RowType type;
  std::function<void(const StateRecord&, hdf5::Bytes&)> save;  ///< Appends the state's rows.
  std::function<void(StateRecord&, std::span<const std::byte>)> load;
};

/// A group of columns of equal length. They are loaded in order, and the first makes the rows.
struct Table {
  hdf5::Label label;

  /// How many rows a state has. If empty, each has one, and the group has no `offsets`.
  std::function<std::uint64_t(const StateRecord&)> rows = {};
  bool ReadOptions::*wanted = nullptr;  ///< The option that leaves it out, if there is one.
  std::vector<Column> columns = {};
};

/// Where each field of a StateRecord lives in the file. This one list both saves and loads.
const std::vector<Table>& tables();

/// The number of blocks of time, the last perhaps unfinished, that hold this many samples.
std::uint64_t block_count(std::uint64_t samples);

/// State k has the rows from offsets[k] up to offsets[k + 1].
using Offsets = std::vector<std::uint64_t>;

/// The rows of states first, first + stride, ...
hdf5::Selection rows_of(const Offsets& offsets, int first, int stride);

}  // namespace spherenuc::store

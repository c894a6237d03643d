#pragma once

#include <cstring>
#include <functional>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "store/tables.hpp"

/// Makes the columns of a table from accessors. An accessor takes `auto&`, so that the same one
/// serves to save from a constant record and to load into a new one.
namespace spherenuc {

template <>
inline constexpr hdf5::RowType hdf5::row_type<Point>{hdf5::RowType::float32, 3};

namespace store {

template <class T>
void append(hdf5::Bytes& bytes, const T& value) {
  bytes.resize(bytes.size() + sizeof value);
  std::memcpy(&bytes[bytes.size() - sizeof value], &value, sizeof value);
}

template <class T>
T take(std::span<const std::byte>& bytes) {
  T value;
  std::memcpy(&value, bytes.data(), sizeof value);
  bytes = bytes.subspan(sizeof value);
  return value;
}

/// Adds a column of T, where each(record, visit) visits its values in order.
template <class T, class Each>
void add_column(Table& table, hdf5::Label label, Each each) {
  label.path = table.label.path + "/" + label.path;
  table.columns.push_back({std::move(label), hdf5::row_type<T>,
                           [each](const StateRecord& record, hdf5::Bytes& bytes) {
                             each(record, [&](const T& value) { append(bytes, value); });
                           },
                           [each](StateRecord& record, std::span<const std::byte> bytes) {
                             each(record, [&](T& value) { value = take<T>(bytes); });
                           }});
}

template <class Get, class From>
using Field = std::remove_cvref_t<std::invoke_result_t<Get, From&>>;

/// A table with one row for each state.
struct StateTable : Table {
  explicit StateTable(hdf5::Label name) : Table{std::move(name)} {}

  template <class Get>
  StateTable& add(hdf5::Label name, Get get) {
    add_column<Field<Get, StateRecord>>(*this, std::move(name),
                                        [get](auto& record, auto visit) { visit(get(record)); });
    return *this;
  }
};

/// A table in which each state has a vector of rows.
template <class List>
struct ListTable : Table {
  using Row = typename Field<List, StateRecord>::value_type;

  ListTable(hdf5::Label name, List get_list) : Table{std::move(name)}, list(get_list) {
    rows = [get_list](const StateRecord& record) { return get_list(record).size(); };
  }

  template <class Get = std::identity>
  ListTable& add(hdf5::Label name, Get get = {}) {
    using T = Field<Get, Row>;
    add_column<T>(*this, std::move(name), [get_list = list, get](auto& record, auto visit) {
      for (auto& row : get_list(record)) visit(std::invoke(get, row));
    });
    columns.back().load = [get_list = list, fill = columns.back().load](
                              StateRecord& record, std::span<const std::byte> bytes) {
      get_list(record).resize(bytes.size() / sizeof(T));
      fill(record, bytes);
    };
    return *this;
  }

  List list;
};

/// A table in which each state has several groups (blocks, or frames), each a vector of rows. Its
/// first column numbers the groups; count(record) says how many there are from what is loaded.
template <class Groups, class Inner>
struct NestedTable : Table {
  using Row = typename Field<Inner, typename Field<Groups, StateRecord>::value_type>::value_type;

  template <class Count>
  NestedTable(hdf5::Label name, hdf5::Label index, Groups get_groups, Inner get_rows, Count count)
      : Table{std::move(name)}, groups(get_groups), inner(get_rows) {
    rows = [=](const StateRecord& record) {
      std::uint64_t total = 0;
      for (const auto& group : get_groups(record)) total += std::invoke(get_rows, group).size();
      return total;
    };
    index.path = label.path + "/" + index.path;
    const auto save = [=](const StateRecord& record, hdf5::Bytes& bytes) {
      std::int32_t number = 0;
      for (const auto& group : get_groups(record)) {
        for (auto left = std::invoke(get_rows, group).size(); left > 0; --left) {
          append(bytes, number);
        }
        ++number;
      }
    };
    const auto load = [=](StateRecord& record, std::span<const std::byte> bytes) {
      auto& all = get_groups(record);
      std::vector<std::size_t> sizes(count(record));
      for (std::int32_t last = 0; !bytes.empty(); ++sizes[last]) {
        const auto number = take<std::int32_t>(bytes);
        if (number < last || number >= std::ssize(sizes)) {
          throw std::runtime_error(index.path + " is out of order or out of range");
        }
        last = number;
      }
      all.resize(sizes.size());
      for (std::size_t k = 0; k < sizes.size(); ++k) std::invoke(get_rows, all[k]).resize(sizes[k]);
    };
    columns.push_back({index, hdf5::row_type<std::int32_t>, save, load});
  }

  template <class Get = std::identity>
  NestedTable& add(hdf5::Label name, Get get = {}) {
    const auto each = [get_groups = groups, get_rows = inner, get](auto& record, auto visit) {
      for (auto& group : get_groups(record)) {
        for (auto& row : std::invoke(get_rows, group)) visit(std::invoke(get, row));
      }
    };
    add_column<Field<Get, Row>>(*this, std::move(name), each);
    return *this;
  }

  Groups groups;
  Inner inner;
};

}  // namespace store
}  // namespace spherenuc

#pragma once

#include "input/field.hpp"
#include "input/run_description.hpp"

// The steps from an input's keys to a RunDescription. Each takes the whole input, and relies on
// what the steps above it have filled in.

namespace spherenuc {

/// Refuses a key that no step reads, and says what was probably meant.
void check_keys(const Field& input);

/// Where the numbers of a tabulated potential come from.
struct TableSource {
  std::filesystem::path folder;           ///< That of the input file.
  const PotentialSpec* stored = nullptr;  ///< Stands in for a missing file.
  bool stored_only = false;
};

/// `surface`, `potential` and `clusters.cutoff`.
PairEnergy read_system(const Field& input, const TableSource& table, RunDescription& run);

/// `ensemble`, `umbrella` and `flat_histogram`.
void read_states(const Field& input, const PairEnergy& pair, RunDescription& run);

/// `moves`, `run`, `output`, and the intervals in `clusters` and `umbrella`.
void read_schedule(const Field& input, RunDescription& run);

/// The values of `potential.truncation`, in the order of the enum.
const std::vector<std::string>& truncation_names();

/// The area of a sphere whose radius the key gives.
double sphere_area(const Field& radius);

}  // namespace spherenuc

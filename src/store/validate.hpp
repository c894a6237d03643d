#pragma once

#include "store/run_file.hpp"

/// The analysis and the sampler trust what the reader returns, so it is checked here. Both
/// functions throw std::runtime_error.
namespace spherenuc::store {

/// Checks the progress and provenance against the input.
void validate_head(const RunFile& run);

/// Checks the parts of the states that were read.
void validate_states(const RunFile& run, const ReadOptions& options);

}  // namespace spherenuc::store

#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "store/run_file.hpp"

namespace spherenuc {

/// What the command line asks for.
struct Request {
  std::filesystem::path input;
  std::vector<std::string> overrides;
  bool resume = false, overwrite = false, check = false;
};

/// The rules of `run.target_error`. They come from the analysis, on which this layer does not
/// depend.
struct StoppingRule {
  bool (*is_check_round)(const RunDescription&, std::int64_t production_rounds);
  double (*trusted_error)(const RunFile&);
  bool (*target_reached)(const ErrorTarget&, const std::vector<ErrorCheck>&);
};

/// Starts MPI, does what is asked on all ranks, and returns the exit status. `request` is called on
/// rank 0 only, so that an InputError from it, like any other failure, is reported once.
int run_job(const std::function<Request()>& request, const StoppingRule& rule);

}  // namespace spherenuc

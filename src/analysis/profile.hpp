#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/estimate.hpp"
#include "store/run_file.hpp"

namespace spherenuc {

/// Which clusters a profile counts.
enum class ProfileKind {
  all_clusters,    ///< F(n) = -T ln(<m_n> / <N>), with m_n from every state.
  metastable,      ///< The same, but clusters other than the largest count only in the gas.
  largest_cluster  ///< -T ln P(n_max).
};

struct ProfileRequest {
  std::optional<double> activity, temperature;  ///< Default: those of the run.
  ProfileKind kind = ProfileKind::all_clusters;
};

/// A free energy profile, in units of epsilon.
struct Profile {
  double temperature = missing, activity = missing;  ///< No activity in the canonical ensemble.
  std::vector<int> size;                             ///< Increasing; only sizes that were seen.
  std::vector<double> free_energy, error;

  /// free_energy without each block in turn, and the factors that `jackknife` takes.
  std::vector<std::vector<double>> replicates;
  std::vector<double> replicate_factors;

  Estimate barrier, critical_size;
  std::vector<double> critical_size_replicates;
  Estimate minimum_size, minimum_free_energy;  ///< The liquid or droplet minimum, less F(1).
  double effective_samples = missing;
  std::vector<std::string> warnings;
};

/// Combines the states of one or several runs of one system.
Profile compute_profile(const std::vector<RunFile>& runs, const ProfileRequest& request = {});

}  // namespace spherenuc

#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "spherenuc/geometry/surface.hpp"
#include "spherenuc/potential/potential.hpp"
#include "spherenuc/sampling/state.hpp"

namespace spherenuc {

/// One simulation of one state on the vector kernel, with the default moves. It needs no MPI and
/// writes no file.
class Replica {
 public:
  /// Throws InputError if the state is impossible. It takes an umbrella, but no flat window.
  Replica(std::shared_ptr<const Surface> surface, const PairEnergy& pair, const State& state,
          std::uint64_t seed, double cluster_cutoff = 1.5);
  Replica(Replica&&) noexcept;
  Replica& operator=(Replica&&) noexcept;
  ~Replica();

  /// Makes trial moves while tuning their length. That breaks detailed balance: measure later.
  void equilibrate(std::int64_t steps);

  /// Makes trial moves. Throws std::runtime_error if the surface fills or the particles collapse.
  void advance(std::int64_t steps);

  Observation observe() const;
  Configuration positions() const;

  /// The sizes of all clusters, largest first.
  std::vector<int> cluster_sizes() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace spherenuc

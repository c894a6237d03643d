#include "store/validate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace spherenuc::store {
namespace {

void require(bool sound, const char* what) {
  if (!sound) throw std::runtime_error(fmt::format("impossible values in {}", what));
}

bool non_negative(double x) { return std::isfinite(x) && x >= 0; }

bool all_finite(const std::vector<double>& values) {
  return std::ranges::all_of(values, [](double x) { return std::isfinite(x); });
}

/// What one state's record must satisfy.
class StateCheck {
 public:
  StateCheck(const RunFile& run, std::size_t index, double most_particles)
      : run_(run),
        state_(run.input.states[index]),
        record_(run.states[index]),
        measured_(record_.measured),
        steps_(run.production_done() * run.input.sampling.round_steps),
        most_(most_particles) {}

  void checkpoint() const {
    const Walker& walker = record_.walker;
    const Tuning& tuning = record_.tuning;
    require(is_walker(walker.id) && walker.last_end >= -1 && walker.last_end <= 1 &&
                non_negative(tuning.step) && non_negative(tuning.collective_step) &&
                non_negative(tuning.segment),
            "/checkpoint/states");
    require(is_configuration(walker.positions), "/checkpoint/particles");
    const std::size_t width = state_.flat ? state_.flat->highest - state_.flat->lowest + 1 : 0;
    require(tuning.flat_weights.size() == width && all_finite(tuning.flat_weights),
            "/results/flat_weights");
    require(std::ranges::all_of(tuning.transitions, non_negative) &&
                tuning.transitions.size() == 4 * width,
            "/checkpoint/transitions");
  }

  void totals() const {
    const auto samples = static_cast<std::uint64_t>(steps_ / run_.input.sampling.measure_every);
    require(measured_.samples == samples && measured_.second_cluster_samples <= samples &&
                non_negative(measured_.energy_drift),
            "/results/totals");
    for (int kind = 0; kind < trial_kinds; ++kind) {
      require(measured_.trials.accepted[kind] <= measured_.trials.attempted[kind],
              "/results/trials");
    }
  }

  void particles_energy() const {
    const double width = run_.input.sampling.energy_bin;
    each_sample_once(measured_.particles_energy, "/results/particles_energy", [&](const Bin& bin) {
      const double index = bin.sum_e / static_cast<double>(bin.count) / width;
      return is_particles(bin.first) && std::abs(index - bin.second - 0.5) < 1;
    });
  }

  void largest_cluster() const {
    each_sample_once(measured_.largest_cluster, "/results/largest_cluster", [&](const Bin& bin) {
      return is_particles(bin.second) && is_largest(bin.first, bin.second);
    });
  }

  void other_clusters() const {
    for (const auto& block : measured_.other_clusters) {
      for (const ClusterBin& bin : block) {
        require(has_moments(bin) && bin.second >= 1 && bin.second <= bin.first &&
                    bin.first <= most_ && (!state_.flat || is_particles(bin.first)) &&
                    non_negative(bin.sum_n) && non_negative(bin.sum_nn) &&
                    std::isfinite(bin.sum_ne),
                "/results/other_clusters");
      }
    }
  }

  void series() const {
    std::int64_t last = 0;
    for (const TracePoint& point : measured_.trace) {
      require(point.step > last && point.step <= steps_ && std::isfinite(point.energy) &&
                  is_particles(point.particles) && is_largest(point.largest, point.particles) &&
                  is_walker(point.walker),
              "/results/trace");
      last = point.step;
    }
    last = 0;
    for (const Frame& frame : measured_.frames) {
      require(frame.step > last && frame.step <= steps_, "/results/frames");
      require(is_configuration(frame.positions), "/results/frame_particles");
      last = frame.step;
    }
  }

 private:
  static bool has_moments(const Bin& bin) {
    return bin.count > 0 && std::isfinite(bin.sum_e) && non_negative(bin.sum_ee);
  }

  static bool is_largest(int largest, int particles) {
    return largest <= particles && largest >= std::min(1, particles);
  }

  bool is_walker(int id) const { return id >= 0 && id < std::ssize(run_.states); }

  bool is_particles(std::int64_t n) const {
    if (!state_.activity) return n == state_.particles;
    if (state_.flat) return n >= state_.flat->lowest && n <= state_.flat->highest;
    return n >= 0 && static_cast<double>(n) <= most_;
  }

  /// A coarse test, which NaN fails: the sampler knows what lies on its surface.
  bool is_configuration(const Configuration& positions) const {
    const double reach = 2 * run_.input.surface.size;
    return is_particles(std::ssize(positions)) && std::ranges::all_of(positions, [&](Point p) {
             return std::abs(p.x) <= reach && std::abs(p.y) <= reach && std::abs(p.z) <= reach;
           });
  }

  template <class Sound>
  void each_sample_once(const Blocks<Bin>& blocks, const char* path, Sound sound) const {
    std::uint64_t left = measured_.samples;
    for (const auto& block : blocks) {
      std::uint64_t in_block = std::min(left, block_length(measured_.samples));
      left -= in_block;
      for (const Bin& bin : block) {
        require(has_moments(bin) && bin.count <= in_block && sound(bin), path);
        in_block -= bin.count;
      }
      require(in_block == 0, path);
    }
    require(left == 0, path);
  }

  const RunFile& run_;
  const State& state_;
  const StateRecord& record_;
  const Measurements& measured_;
  std::int64_t steps_;
  double most_;
};

}  // namespace

void validate_head(const RunFile& run) {
  require(run.progress.rounds >= 0 && run.production_done() <= run.input.production_rounds,
          "/results/rounds");
  std::int64_t last = 0;
  for (const ErrorCheck& check : run.progress.checks) {
    require(check.production_rounds > last && check.production_rounds <= run.production_done() &&
                !(check.error < 0),
            "/checkpoint/check_rounds or check_errors");
    last = check.production_rounds;
  }
  const Provenance& origin = run.provenance;
  require(origin.timings.size() == run.input.states.size() && non_negative(origin.wall_seconds) &&
              non_negative(origin.slowest_seconds),
          "/provenance");
  for (const StateTiming& timing : origin.timings) {
    require(non_negative(timing.compute) && non_negative(timing.wait) && non_negative(timing.write),
            "/provenance");
  }
}

void validate_states(const RunFile& run, const ReadOptions& options) {
  // A bound for sizing arrays, well beyond the filling at which a run stops.
  const double diameter = make_pair_energy(run.input.potential).potential().diameter();
  const double most = 100 + 10 * most_that_fit(run.input.surface.area, diameter);
  for (std::size_t k = options.first_state; k < run.states.size(); k += options.state_stride) {
    const StateCheck check(run, k, most);
    check.checkpoint();
    check.totals();
    check.series();
    if (options.particles_energy) check.particles_energy();
    if (options.largest_cluster) check.largest_cluster();
    if (options.other_clusters) check.other_clusters();
  }
}

}  // namespace spherenuc::store

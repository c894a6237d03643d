#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "input/limits.hpp"
#include "input/sections.hpp"
#include "input/spelling.hpp"

namespace spherenuc {
namespace {

constexpr double longest_time = 1e9;  // Seconds.

std::int64_t divide_up(std::int64_t steps, std::int64_t unit) { return (steps + unit - 1) / unit; }

/// A number of steps in whole units, rounded up. The limit is rounded up too, so that the result
/// can be read again.
std::int64_t read_units(const Field& steps, std::int64_t lowest, std::int64_t unit) {
  return divide_up(steps.count(lowest, divide_up(limits::steps, unit) * unit), unit);
}

MoveWeights read_moves(const Field& section, bool grand_canonical) {
  const Field exchange = section["insert_delete"];
  if (!section["displace"] && !exchange && !section["collective"])
    return default_moves(grand_canonical);
  constexpr Range weights{0, 1e12};
  MoveWeights moves;
  moves.displace = section["displace"].real(weights, 0);
  moves.insert_delete = exchange.real(weights, 0);
  moves.collective = section["collective"].real(weights, 0);
  if (moves.displace + moves.insert_delete + moves.collective == 0) {
    section.fail("are all 0; give at least one move a weight above 0");
  }
  if (grand_canonical && moves.insert_delete == 0) {
    exchange.fail(
        "must be above 0 in a run with an activity, or N could never change; once any move is "
        "given, the others are 0");
  }
  if (!grand_canonical && moves.insert_delete > 0) {
    exchange.fail(
        "must be 0 in a run with a fixed number of particles; remove it, or give an activity "
        "instead");
  }
  return moves;
}

void read_steps(const Field& input, RunDescription& run) {
  SamplingOptions& sampling = run.sampling;
  // A measurement and a swap cost time in proportion to the area, so large surfaces make fewer.
  const auto scale = static_cast<std::int64_t>(std::ceil(run.surface.area / 1300));
  const std::int64_t every = input["clusters"]["every"].count(1, 10'000'000, 2000 * scale);
  sampling.measure_every = every;

  const Field segment = input["umbrella"]["segment"];
  if (segment && !segment.is("auto")) {
    sampling.segment_steps = segment.count(1, limits::steps);
    if (sampling.segment_steps > every) {
      segment.fail(fmt::format(
          "must be at most 'clusters.every', which is {}; lower it, or write auto", every));
    }
  }

  const Field section = input["run"], exchange = section["exchange_every"];
  sampling.round_steps =
      every * (exchange ? read_units(exchange, 1, every) : divide_up(20000 * scale, every));
  sampling.equilibration_rounds = read_units(section["equilibration"], 0, sampling.round_steps);
  run.production_rounds = read_units(section["production"], 1, sampling.round_steps);
}

std::optional<double> read_walltime(const Field& field) {
  if (!field || field.is("unlimited") || field.is("infinite")) return std::nullopt;
  const auto seconds = parse_walltime(field.text());
  if (!seconds) {
    field.fail(fmt::format(
        "must be a time as SLURM writes it (minutes, m:s, h:m:s, d-h, d-h:m or d-h:m:s), not '{}'",
        excerpt(field.text())));
  }
  if (*seconds <= 0 || *seconds > longest_time) {
    field.fail(fmt::format("must be above 0 and below 30 years, not {}; leave it out for no limit",
                           excerpt(field.text())));
  }
  return seconds;
}

std::optional<ErrorTarget> read_target(const Field& section, const State& state) {
  const bool biased = state.umbrella || state.flat;
  const std::string quantity = section["target_quantity"].choice(
      {"barrier", "metastable-barrier", "activity"}, biased ? "barrier" : "activity");
  const Field error = section["target_error"];
  if (!error) return std::nullopt;
  if (!state.activity) {
    error.fail(
        "needs a run with an activity: a canonical one has no barrier or coexistence to aim at; "
        "remove it");
  }
  using enum ErrorTarget::Quantity;
  return ErrorTarget{quantity == "barrier"    ? barrier
                     : quantity == "activity" ? activity
                                              : metastable_barrier,
                     error.real(positive_up_to(1e100))};
}

/// The energy of a state fluctuates by about T sqrt(area); a bin is a fifth of that, to two digits.
double default_energy_bin(const RunDescription& run) {
  double coldest = run.states.front().temperature;
  for (const State& state : run.states) coldest = std::min(coldest, state.temperature);
  return parse_real(fmt::format("{:.1e}", coldest * std::sqrt(run.surface.area) / 5)).value_or(1);
}

void read_trajectory(const Field& section, RunDescription& run) {
  const Field every = section["trajectory_every"], frames = section["trajectory_frames"];
  SamplingOptions& sampling = run.sampling;
  if (every) sampling.frame_rounds = read_units(every, 1, sampling.round_steps);

  // A full surface holds about one particle per unit of area.
  const auto states = static_cast<double>(run.states.size());
  const double positions = states * std::max(run.surface.area, 1.0);
  const double usual =
      every ? std::min(1000.0, 2e7 / positions) : std::min(256 / states, 2e6 / positions);
  sampling.max_frames =
      static_cast<int>(frames.count(0, 1'000'000, std::max(2, static_cast<int>(usual))));
  if (sampling.max_frames == 1) frames.fail("must be 0, for no trajectory, or at least 2");
  const double most = std::max(2.0, std::floor(limits::trajectory_positions / positions));
  if (sampling.max_frames > most) {
    frames.fail(fmt::format("would take about {:.1f} GB for these states; keep at most {} frames",
                            sampling.max_frames * positions * sizeof(Point) / 1e9, most));
  }
}

void read_output(const Field& section, RunDescription& run) {
  if (section["file"]) run.output = section["file"].file();
  run.serial_output = section["writer"].choice({"auto", "serial"}, "auto") == "serial";
  constexpr Range bins{1e-3, 1e18};
  run.sampling.energy_bin =
      section["energy_bin"].real(bins, std::max(bins.lowest, default_energy_bin(run)));
  read_trajectory(section, run);
}

}  // namespace

void read_schedule(const Field& input, RunDescription& run) {
  run.sampling.moves = read_moves(input["moves"], run.states.front().activity.has_value());
  read_steps(input, run);

  const Field section = input["run"];
  run.seed_given = static_cast<bool>(section["seed"]);
  if (run.seed_given)
    run.sampling.seed = section["seed"].whole(0, std::numeric_limits<std::uint64_t>::max());
  run.walltime = read_walltime(section["walltime"]);
  run.checkpoint_every = section["checkpoint_every"].real({0, longest_time}, run.checkpoint_every);
  run.target = read_target(section, run.states.front());
  read_output(input["output"], run);
}

}  // namespace spherenuc

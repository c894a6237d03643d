#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "input/run_description.hpp"
#include "input/sections.hpp"
#include "input/text_file.hpp"

namespace spherenuc {
namespace {

/// What changes when a key does. Each level includes those below it.
enum class Affects { system, sampling, nothing };

/// A key with its value as YAML text. One list of these serves to write a run and to compare two.
struct Setting {
  std::string key;
  Affects affects;
  std::vector<std::string> values;  ///< None if the key does not apply.
  bool list = false;
};

/// fmt writes the shortest text that reads back as the same number.
template <class Value>
Setting setting(std::string key, Affects affects, const Value& value, bool applies = true) {
  if (!applies) return {std::move(key), affects, {}};
  return {std::move(key), affects, {fmt::format("{}", value)}};
}

std::string yaml_string(const std::filesystem::path& path) {
  std::string text = "\"";
  for (const char c : to_utf8(path.string())) {
    if (c == '"' || c == '\\') text += '\\';
    text +=
        static_cast<unsigned char>(c) < ' ' ? fmt::format("\\x{:02x}", int{c}) : std::string(1, c);
  }
  return text + '"';
}

std::string clock_time(double seconds) {
  const long long ms = std::llround(1000 * seconds);
  return fmt::format("\"{}:{:02}:{:02}{}\"", ms / 3'600'000, ms / 60'000 % 60, ms / 1000 % 60,
                     ms % 1000 == 0 ? "" : fmt::format(".{:03}", ms % 1000));
}

void add_system(const RunDescription& run, std::vector<Setting>& all) {
  constexpr Affects system = Affects::system;
  const bool plane = run.surface.shape == "plane";
  const PotentialSpec& potential = run.potential;
  all.push_back(setting("surface.shape", system, run.surface.shape));
  all.push_back(setting("surface.radius", system, run.surface.size, !plane));
  all.push_back(setting("surface.side", system, run.surface.size, plane));
  all.push_back(setting("potential.kind", system, potential.kind));
  for (const PotentialKind& kind : potential_kinds()) {
    for (const PotentialParameter& parameter : kind.parameters) {
      const auto found = potential.parameters.find(parameter.name);
      const bool applies = kind.name == potential.kind && found != potential.parameters.end();
      all.push_back(
          setting("potential." + parameter.name, system, applies ? found->second : 0, applies));
    }
  }
  all.push_back(setting("potential.file", Affects::nothing,
                        yaml_string(run.table_file.empty() ? "table.csv" : run.table_file),
                        potential.kind == "table"));
  all.push_back(setting("potential.cutoff", system, potential.cutoff));
  all.push_back(setting("potential.truncation", system,
                        truncation_names()[static_cast<int>(potential.truncation)]));
}

void add_states(const RunDescription& run, std::vector<Setting>& all) {
  constexpr Affects sampling = Affects::sampling;
  Setting temperature{"ensemble.temperature", sampling, {}, true},
      activity{"ensemble.activity", sampling, {}, true};
  Setting targets{"umbrella.targets", sampling, {}, true},
      windows{"flat_histogram.windows", sampling, {}, true};
  for (const State& state : run.states) {
    temperature.values.push_back(fmt::format("{}", state.temperature));
    if (state.activity) activity.values.push_back(fmt::format("{}", *state.activity));
    if (state.umbrella) targets.values.push_back(fmt::format("{}", state.umbrella->target));
    if (state.flat)
      windows.values.push_back(fmt::format("[{}, {}]", state.flat->lowest, state.flat->highest));
  }

  // Write a constant once, as long as some list is left to give the number of states.
  const auto shorten = [](Setting& series) {
    std::vector<std::string>& values = series.values;
    if (std::adjacent_find(values.begin(), values.end(), std::not_equal_to()) != values.end())
      return;
    values.resize(std::min<std::size_t>(values.size(), 1));
    series.list = false;
  };
  const State first = run.states.empty() ? State() : run.states.front();
  shorten(activity);
  if (activity.list || first.umbrella || first.flat || run.states.size() == 1) shorten(temperature);

  const std::int64_t segment = run.sampling.segment_steps;
  const bool umbrella = first.umbrella.has_value();
  all.push_back(temperature);
  all.push_back(activity);
  all.push_back(setting("ensemble.particles", Affects::system, first.particles, !first.activity));
  all.push_back(targets);
  all.push_back(setting("umbrella.strength", sampling, first.umbrella.value_or(Umbrella()).strength,
                        umbrella));
  all.push_back(setting("umbrella.segment", sampling,
                        segment > 0 ? std::to_string(segment) : "auto", umbrella));
  all.push_back(windows);
}

void add_schedule(const RunDescription& run, std::vector<Setting>& all) {
  constexpr Affects sampling = Affects::sampling, nothing = Affects::nothing;
  const SamplingOptions& options = run.sampling;
  const std::int64_t round = options.round_steps;
  const ErrorTarget target = run.target.value_or(ErrorTarget());
  const std::string quantity =
      std::array{"barrier", "metastable-barrier", "activity"}.at(static_cast<int>(target.quantity));
  all.insert(all.end(),
             {setting("clusters.cutoff", Affects::system, options.cluster_cutoff),
              setting("clusters.every", sampling, options.measure_every),
              setting("moves.displace", sampling, options.moves.displace),
              setting("moves.insert_delete", sampling, options.moves.insert_delete),
              setting("moves.collective", sampling, options.moves.collective),
              setting("run.exchange_every", sampling, round),
              setting("run.equilibration", sampling, options.equilibration_rounds * round),
              setting("run.production", nothing, run.production_rounds * round),
              setting("run.seed", sampling, options.seed, run.seed_given),
              setting("run.target_error", nothing, target.error, run.target.has_value()),
              setting("run.target_quantity", nothing, quantity, run.target.has_value()),
              setting("run.walltime", nothing, clock_time(run.walltime.value_or(0)),
                      run.walltime.has_value()),
              setting("run.checkpoint_every", nothing, run.checkpoint_every),
              setting("output.file", nothing, yaml_string(run.output), !run.output.empty()),
              setting("output.writer", nothing, run.serial_output ? "serial" : "auto"),
              setting("output.energy_bin", sampling, options.energy_bin),
              setting("output.trajectory_every", sampling, options.frame_rounds * round),
              setting("output.trajectory_frames", sampling, options.max_frames)});
}

/// The same keys in the same order for every run.
std::vector<Setting> settings(const RunDescription& run) {
  std::vector<Setting> all;
  add_system(run, all);
  add_states(run, all);
  add_schedule(run, all);
  return all;
}

/// A list in lines of at most 100 columns, the first of which starts at `column`.
std::string flow_list(const std::vector<std::string>& values, std::size_t column) {
  std::string text = "[" + values.front();
  column += text.size();
  for (std::size_t i = 1; i < values.size(); ++i) {
    const bool wrap = column + values[i].size() + 3 > 100;
    text += (wrap ? ",\n    " : ", ") + values[i];
    column = (wrap ? 4 : column + 2) + values[i].size();
  }
  return text + ']';
}

Setting table_rows(const PotentialSpec& potential) {
  Setting rows{"potential.file", Affects::system, {}, true};
  for (std::size_t i = 0; i < potential.table_r.size(); ++i) {
    rows.values.push_back(
        fmt::format("U({}) = {}", potential.table_r[i], potential.table_energy.at(i)));
  }
  return rows;
}

/// A value for a message. Of a list, only the first item at which it parts from `other`.
std::string shown(const Setting& own, const Setting& other) {
  const std::vector<std::string>& values = own.values;
  if (values.empty()) return "absent";
  if (values.size() == 1) return values.front();
  if (values.size() != other.values.size()) {
    return fmt::format("{} values from {} to {}", values.size(), values.front(), values.back());
  }
  const auto item = std::mismatch(values.begin(), values.end(), other.values.begin()).first;
  return fmt::format("{} (item {})", *item, item - values.begin() + 1);
}

std::vector<Difference> differences(const RunDescription& first, const RunDescription& second,
                                    Affects level) {
  std::vector<Setting> ours = settings(first), theirs = settings(second);
  std::vector<Difference> found;
  for (std::size_t i = 0; i < ours.size(); ++i) {
    Setting &a = ours[i], &b = theirs[i];
    if (a.key == "potential.file") {
      a = table_rows(first.potential);
      b = table_rows(second.potential);
    }
    if (a.key == "run.seed" && !(first.seed_given && second.seed_given)) continue;
    if (a.affects <= level && a.values != b.values)
      found.push_back({a.key, shown(a, b), shown(b, a)});
  }
  return found;
}

}  // namespace

std::string resolved_input(const RunDescription& run) {
  std::string yaml, section;
  for (const Setting& entry : settings(run)) {
    if (entry.values.empty()) continue;
    const std::size_t dot = entry.key.find('.');
    if (entry.key.substr(0, dot) != section) {
      section = entry.key.substr(0, dot);
      yaml += section + ":\n";
    }
    const std::string start = fmt::format("  {}: ", entry.key.substr(dot + 1));
    yaml +=
        start + (entry.list ? flow_list(entry.values, start.size()) : entry.values.front()) + '\n';
  }
  return yaml;
}

std::vector<Difference> sampling_differences(const RunDescription& first,
                                             const RunDescription& second) {
  return differences(first, second, Affects::sampling);
}

std::vector<Difference> system_differences(const RunDescription& first,
                                           const RunDescription& second) {
  return differences(first, second, Affects::system);
}

}  // namespace spherenuc

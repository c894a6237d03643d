#include <fmt/core.h>

#include <algorithm>

#include "input/sections.hpp"

namespace spherenuc {
namespace {

struct Section {
  std::string name;
  std::vector<std::string> keys;

  bool has(const std::string& key) const {
    return std::find(keys.begin(), keys.end(), key) != keys.end();
  }
};

std::vector<Section> known_sections() {
  Section potential{"potential", {"kind", "cutoff", "truncation", "file"}};
  for (const PotentialKind& kind : potential_kinds()) {
    for (const PotentialParameter& parameter : kind.parameters) {
      if (!potential.has(parameter.name)) potential.keys.push_back(parameter.name);
    }
  }
  return {{"surface", {"shape", "radius", "side"}},
          potential,
          {"ensemble", {"temperature", "activity", "particles", "reference_radius"}},
          {"umbrella", {"targets", "strength", "segment"}},
          {"flat_histogram", {"from", "to", "windows"}},
          {"clusters", {"cutoff", "every"}},
          {"moves", {"displace", "insert_delete", "collective"}},
          {"run",
           {"equilibration", "production", "seed", "exchange_every", "walltime", "checkpoint_every",
            "target_error", "target_quantity"}},
          {"output", {"file", "writer", "energy_bin", "trajectory_every", "trajectory_frames"}}};
}

/// Allows the section's own keys, and says where a key of another section belongs.
void check_section(const Field& field, const Section& own, const std::vector<Section>& all) {
  for (const std::string& key : field.keys()) {
    if (own.has(key)) continue;
    std::string homes;
    for (const Section& section : all) {
      const bool dotted = key.starts_with(section.name + '.');
      if (section.has(key) || dotted)
        homes += (homes.empty() ? "under '" : " or '") + section.name + "'";
      if (section.name == key) homes = "at the top level, without indentation";
    }
    if (!homes.empty())
      field[key].fail(fmt::format("is an unknown key here; it belongs {}", homes));
  }
  field.allow_keys(own.keys);
}

}  // namespace

void check_keys(const Field& input) {
  const std::vector<Section> sections = known_sections();
  Section top;
  for (const Section& section : sections) top.keys.push_back(section.name);
  check_section(input, top, sections);
  for (const Section& section : sections) {
    const Field field = input[section.name];
    if (section.name != "flat_histogram" || !field.is("auto")) field.require_section();
    check_section(field, section, sections);
  }
}

}  // namespace spherenuc

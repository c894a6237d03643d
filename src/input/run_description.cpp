#include "input/run_description.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "input/limits.hpp"
#include "input/sections.hpp"
#include "input/text_file.hpp"

namespace spherenuc {
namespace {

RunDescription describe(const Field& input, const TableSource& table) {
  check_keys(input);
  RunDescription run;
  const PairEnergy pair = read_system(input, table, run);
  read_states(input, pair, run);
  read_schedule(input, run);
  return run;
}

/// The code page of a comment does not matter, but that of a path does.
void note_guessed_path(const Field& path, RunDescription& run) {
  if (!path || path.origin().command_line) return;
  const std::string& name = path.text();
  if (std::all_of(name.begin(), name.end(), [](unsigned char c) { return c < 0x80; })) return;
  run.notes.push_back(
      fmt::format("{}: the file is not UTF-8, and '{}' is taken to be '{}'; if that is wrong, save "
                  "the file as UTF-8",
                  path.origin().str(), path.path(), name));
}

}  // namespace

RunDescription read_input(const std::filesystem::path& file,
                          const std::vector<std::string>& overrides, const PotentialSpec* stored) {
  const Text text = decode_text(read_bytes(file, limits::input_bytes), file.string());
  YamlNode root = parse_yaml(text.utf8, file.string());
  for (const std::string& assignment : overrides) apply_override(root, assignment);
  const Field input(root), output = input["output"]["file"];
  RunDescription run = describe(input, {file.parent_path(), stored});

  if (!output) run.output = file.stem().concat(".h5");
  for (const std::filesystem::path& source : {file, run.table_file}) {
    std::error_code missing;
    if (std::filesystem::equivalent(run.output, source, missing)) {
      output.fail(fmt::format("is '{}', which this run reads as input; choose another name",
                              run.output.string()));
    }
  }
  if (text.guessed) {
    note_guessed_path(output, run);
    note_guessed_path(input["potential"]["file"], run);
  }
  return run;
}

std::filesystem::path output_of(const std::filesystem::path& file,
                                const std::vector<std::string>& overrides) {
  YamlNode root = parse_yaml(decode_text(read_bytes(file, limits::input_bytes), file.string()).utf8,
                             file.string());
  for (const std::string& assignment : overrides) apply_override(root, assignment);
  const Field input(root);
  check_keys(input);
  return input["output"]["file"] ? input["output"]["file"].file() : file.stem().concat(".h5");
}

RunDescription parse_resolved_input(const std::string& yaml, std::vector<double> table_r,
                                    std::vector<double> table_energy) {
  PotentialSpec stored;
  stored.table_r = std::move(table_r);
  stored.table_energy = std::move(table_energy);
  const std::string name = "the stored input";
  const YamlNode root = parse_yaml(decode_text(yaml, name).utf8, name);
  return describe(Field(root), {{}, &stored, true});
}

}  // namespace spherenuc

#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace spherenuc {

/// Columns of numbers from a text file.
struct NumberTable {
  std::vector<std::string> names;            ///< Trimmed and in lower case; empty without a header.
  std::vector<std::vector<double>> columns;  ///< An empty cell is NaN.
  std::vector<int> lines;                    ///< The line of the file that each row came from.
};

/// Reads CSV, or columns between blanks, as a spreadsheet or a script saves them. Throws
/// InputError, naming the line and the cause, if the file is malformed or can be read in two ways.
NumberTable read_number_table(const std::filesystem::path& file);

}  // namespace spherenuc

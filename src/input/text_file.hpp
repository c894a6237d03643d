#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace spherenuc {

/// Text in UTF-8, with '\n' between lines and no byte-order mark.
struct Text {
  std::string utf8;
  bool guessed = false;  ///< Some bytes were not UTF-8, and were taken as Windows-1252.
};

/// The bytes of a file. Throws InputError if it cannot be read or has more than `most` of them.
std::string read_bytes(const std::filesystem::path& file, std::size_t most);

/// Decodes UTF-8, UTF-16, UTF-32 or a legacy code page, with any line ends. Throws InputError,
/// starting with `name`, if the bytes are not text.
Text decode_text(std::string_view bytes, const std::string& name);

/// Keeps what is valid UTF-8, and takes every other byte as Windows-1252.
std::string to_utf8(std::string_view bytes);

}  // namespace spherenuc

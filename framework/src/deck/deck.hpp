// What a deck asks for, before any plugin or results file has been consulted.
#pragma once

#include "deck/block_options.hpp"
#include "material/material.hpp"

namespace zpost {

struct ProcessBlock {
  std::string name;
  Location where;
  std::vector<Arguments> options;
  BlockOptions block;
};

struct Deck {
  std::filesystem::path file;
  /// The deck and what it includes.
  std::vector<std::filesystem::path> files;
  /// At the format's name.
  std::optional<Arguments> data_source;
  /// At the file's name, which need not exist when the command line names another.
  std::optional<Arguments> open;
  Units units;
  /// At the libraries' names, which need not exist when the command line gives others.
  std::vector<Arguments> plugins;
  bool vtu = false;
  /// The outputs' name without its extension.
  std::string output_name;
  /// Significant digits in job.post.
  int precision = 10;
  std::optional<Material> material;
  std::vector<ProcessBlock> processes;
  std::vector<std::string> warnings;
};

/// `text` is the content of `file`. `section` counts the ****post_processing sections from 1.
Deck parse_deck(const std::filesystem::path& file, std::string_view text, std::size_t section);

}  // namespace zpost

#include "deck/block_options.hpp"

namespace zpost {
namespace {

LoadOption parse_load(Arguments& option) {
  LoadOption load;
  load.text = remaining_text(option);
  const std::string kind =
      option.choice({"time", "displacement", "force", "file", "values", "rows"});
  if (kind == "file") {
    load.kind = LoadOption::Kind::file;
    load.file = option.input_file();
  } else if (kind == "values" || kind == "rows") {
    load.kind = kind == "rows" ? LoadOption::Kind::rows : LoadOption::Kind::values;
    load.target = option;
    do {
      for (int k = 0; k < (kind == "rows" ? 3 : 1); ++k) option.number();
    } while (!option.done());
  } else if (kind != "time") {
    load.kind = kind == "force" ? LoadOption::Kind::force : LoadOption::Kind::displacement;
    load.target = option;
    option.word();
    load.direction = std::stoi(option.choice({"1", "2", "3"}));
    if (!option.done()) load.factor = option.number();
    if (load.factor == 0) option.fail("the factor must not be 0");
  }
  return load;
}

/// A copy for later, leaving `option` with no words.
Arguments keep_words(Arguments& option) {
  Arguments kept = option;
  option.word();
  while (!option.done()) option.word();
  return kept;
}

}  // namespace

bool BlockOptions::apply(Arguments option) {
  const std::string keyword = option.keyword();
  if (keyword == "file") {
    at_nodes = option.choice({"integ", "node"}) == "node";
  } else if (keyword == "elset") {
    element_sets = keep_words(option);
  } else if (keyword == "nset") {
    node_sets = keep_words(option);
  } else if (keyword == "output_number" || keyword == "at") {
    maps = keep_words(option);
  } else if (keyword == "material_file") {
    material_file = option;
    option.word();
  } else if (keyword == "symmetry") {
    symmetry = option.positive_number();
  } else if (keyword == "thickness") {
    thickness = option.positive_number();
  } else if (keyword == "volume") {
    const std::string mode = option.choice({"initial", "deformed", "file"});
    volume = mode == "file"       ? VolumeMode::file
             : mode == "deformed" ? VolumeMode::deformed
                                  : VolumeMode::initial;
  } else if (keyword == "deformed") {
    volume = VolumeMode::deformed;
  } else if (keyword == "load") {
    load = parse_load(option);
  } else {
    return false;
  }
  option.expect_done();
  return true;
}

const std::vector<std::string>& BlockOptions::keywords() {
  static const std::vector<std::string> names{
      "file",     "elset",     "nset",   "output_number", "at",  "material_file",
      "symmetry", "thickness", "volume", "deformed",      "load"};
  return names;
}

std::string remaining_text(Arguments arguments) {
  std::string text;
  while (!arguments.done()) text += (text.empty() ? "" : " ") + arguments.word();
  return text;
}

}  // namespace zpost

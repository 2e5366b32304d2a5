#include "material/yaml_form.hpp"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <set>
#include <sstream>
#include <zpost/text.hpp>

namespace zpost {
namespace {

/// Aliases can make a small file stand for very many values.
constexpr std::size_t most_values = 100'000;

/// YAML forbids tabs as indentation, but editors put them there.
std::string with_tabs_as_blanks(const std::string& text) {
  std::string result;
  bool indenting = true;
  for (const char letter : text) {
    indenting = letter == '\n' || (indenting && (letter == ' ' || letter == '\t'));
    letter == '\t' && indenting ? result.append(8, ' ') : result.append(1, letter);
  }
  return result;
}

class YamlReader {
 public:
  explicit YamlReader(std::filesystem::path file) : file_(std::move(file)) {}

  [[nodiscard]] Location at(const YAML::Mark& mark) const {
    return {file_, static_cast<std::size_t>(mark.line + 1),
            static_cast<std::size_t>(mark.column + 1)};
  }

  Material read(const YAML::Node& root, std::optional<Arguments>& extends) {
    Material material;
    material.files = {file_};
    std::vector<std::string> keys{Material::text_keys.begin(), Material::text_keys.end()};
    keys.insert(keys.end(), {"format", "extends", "units", "processes"});
    if (root.IsMap() && root["format"]) check_material_format(scalar("format", root["format"]));
    for (const Item& item : items(root, "a material", keys)) {
      if (item.key == "extends") extends = scalar(item.key, item.value);
      if (item.key == "units") read_units(item.value, material.units);
      if (item.key == "processes") read_sections(item.value, material);
      for (std::size_t k = 0; k < material.texts.size(); ++k) {
        if (item.key != Material::text_keys[k] || item.value.IsNull()) continue;
        material.texts[k] = trim(scalar(item.key, item.value).word());
      }
    }
    for (MaterialSection& section : material.sections) {
      for (MaterialValue& value : section.values) value.units = material.units;
    }
    return material;
  }

 private:
  struct Item {
    std::string key;
    YAML::Node value;
    Location where;
  };

  Arguments scalar(const std::string& key, const YAML::Node& node) {
    const Location where = at(node.Mark());
    bytes_ += node.IsScalar() ? node.Scalar().size() : 0;
    if (++count_ > most_values || bytes_ > 100 * most_values) {
      throw std::length_error(fmt::format(
          "with its aliases expanded, the file is beyond the limit of {} values", most_values));
    }
    if (!node.IsScalar()) throw Error(where, fmt::format("{}: expected a single value", key));
    return {key, where, {{node.Scalar(), where}}};
  }

  /// The entries of a mapping; any key will do if `keys` is empty.
  std::vector<Item> items(const YAML::Node& node, const std::string& what,
                          const std::vector<std::string>& keys = {}) {
    if (!node.IsMap()) {
      throw Error(at(node.Mark()), fmt::format("expected lines of 'key: value' for {}", what));
    }
    std::vector<Item> result;
    std::set<std::string> seen;
    for (const auto& entry : node) {
      Arguments word = scalar(what, entry.first);
      const std::string key = word.word();
      if (!keys.empty() && std::count(keys.begin(), keys.end(), lower_case(key)) == 0) {
        throw Error(word.where(), fmt::format("unknown key '{}'. {}", key, suggest(key, keys)));
      }
      result.push_back({keys.empty() ? key : lower_case(key), entry.second, word.where()});
      if (!seen.insert(result.back().key).second) {
        throw Error(word.where(), fmt::format("{} is given twice. Keep one", key));
      }
    }
    return result;
  }

  void read_units(const YAML::Node& node, Units& units) {
    const std::vector<std::string> keys{Units::quantities.begin(), Units::quantities.end()};
    for (const Item& item : items(node, "the units", keys)) {
      Arguments word = scalar("units", item.value);
      units.parse(std::find(keys.begin(), keys.end(), item.key) - keys.begin(), word);
    }
  }

  void read_sections(const YAML::Node& node, Material& material) {
    for (const Item& process : items(node, "the processes")) {
      MaterialSection& section = material.add_section(process.key, process.where);
      try {
        for (const Item& item : items(process.value, "the coefficients of " + process.key)) {
          section.add({item.key, read_coefficient(item), {}, item.where});
        }
      } catch (const Error& error) {
        section.fault = error;
      }
    }
  }

  Coefficient read_coefficient(const Item& item) {
    if (item.value.IsNull()) throw Error(item.where, item.key + " has no value");
    if (!item.value.IsMap()) return Coefficient(scalar(item.key, item.value).number());
    std::array<std::vector<double>, 2> columns;
    for (const Item& column : items(item.value, "a table", {"temperature", "value"})) {
      if (!column.value.IsSequence()) throw Error(column.where, "expected a list like [1, 2]");
      for (const YAML::Node& cell : column.value) {
        columns.at(column.key == "value" ? 1 : 0).push_back(scalar(item.key, cell).number());
      }
    }
    if (columns[0].size() != columns[1].size()) {
      throw Error(item.where, fmt::format("the table of {} has {} temperatures but {} values",
                                          item.key, columns[0].size(), columns[1].size()));
    }
    std::vector<std::pair<double, double>> rows;
    for (std::size_t k = 0; k < columns[0].size(); ++k)
      rows.emplace_back(columns[0][k], columns[1][k]);
    return make_table(rows, item.where);
  }

  std::filesystem::path file_;
  std::size_t count_ = 0;
  std::size_t bytes_ = 0;
};

/// The shortest digits that read back exactly, in a form that YAML 1.1 takes for a number too.
std::string number_text(double value) {
  std::string text = fmt::format("{}", value);
  const std::size_t exponent = text.find('e');
  if (exponent != text.npos && text.find('.') == text.npos) text.insert(exponent, ".0");
  return text;
}

void emit(YAML::Emitter& out, const Coefficient& value) {
  if (!value.is_table()) {
    out << number_text(value.values()[0]);
    return;
  }
  out << YAML::BeginMap;
  for (const bool first : {true, false}) {
    out << (first ? "temperature" : "value") << YAML::Flow << YAML::BeginSeq;
    for (const double number : first ? value.temperatures() : value.values())
      out << number_text(number);
    out << YAML::EndSeq;
  }
  out << YAML::EndMap;
}

}  // namespace

Material parse_yaml_material(const std::filesystem::path& file, const std::string& text,
                             std::optional<Arguments>& extends) {
  YamlReader reader(file);
  try {
    // Only the first document would be read, and yaml-cpp's LoadAll can loop for ever.
    const std::size_t content = text.find(':');
    if (const std::size_t next = text.find("\n---", content);
        next != text.npos && text.find(':', next) != text.npos) {
      throw Error({file}, "holds several YAML documents. Keep one material in a file");
    }
    return reader.read(YAML::Load(with_tabs_as_blanks(text)), extends);
  } catch (const YAML::Exception& error) {
    throw Error(reader.at(error.mark),
                fmt::format("not valid YAML, or nested beyond the limit: {}. Quote a text that "
                            "holds ':' or '#'",
                            error.msg));
  } catch (const std::length_error& error) {
    throw Error({file}, error.what());
  }
}

std::string to_yaml_text(const Material& material) {
  YAML::Emitter out;
  out << YAML::BeginMap << "format" << material_format;
  for (std::size_t k = 0; k < material.texts.size(); ++k) {
    if (material.texts[k].empty()) continue;
    out << Material::text_keys[k] << YAML::DoubleQuoted << material.texts[k];
  }
  if (material.units.any()) {
    out << "units" << YAML::Flow << YAML::BeginMap;
    for (std::size_t q = 0; q < Units::quantities.size(); ++q) {
      if (!material.units.names[q].empty()) out << Units::quantities[q] << material.units.names[q];
    }
    out << YAML::EndMap;
  }
  out << "processes" << YAML::BeginMap;
  for (const MaterialSection& section : material.sections) {
    out << section.process << YAML::BeginMap;
    for (const MaterialValue& entry : section.values) emit(out << entry.name, entry.value);
    out << YAML::EndMap;
  }
  out << YAML::EndMap << YAML::EndMap;
  return std::string(out.c_str()) + "\n";
}

}  // namespace zpost

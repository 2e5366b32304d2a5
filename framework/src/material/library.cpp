// Finds material files and loads them.
#include <fmt/core.h>

#include <algorithm>
#include <zpost/text.hpp>

#include "host/installation.hpp"
#include "material/material.hpp"
#include "material/yaml_form.hpp"
#include "material/zset_form.hpp"

namespace zpost {
namespace {

namespace fs = std::filesystem;

constexpr std::array<const char*, 3> extensions{".yaml", ".yml", ".mat"};
constexpr std::size_t most_material_bytes = 1 << 20;
constexpr std::size_t most_extended = 16;

bool is_zset_form(std::string_view text) {
  while ((text = trim(text)).starts_with('#') || text.starts_with('%')) {
    text.remove_prefix(std::min(text.find('\n'), text.size()));
  }
  return text.starts_with('*') || text.starts_with('@');
}

/// Gives `child` what it does not say itself.
void inherit(Material& child, const Material& parent) {
  child.files.insert(child.files.end(), parent.files.begin(), parent.files.end());
  for (std::size_t k = 0; k < child.texts.size(); ++k) {
    if (child.texts[k].empty()) child.texts[k] = parent.texts[k];
  }
  child.units = child.units.or_else(parent.units);
  for (MaterialSection& section : child.sections) {
    for (MaterialValue& value : section.values) value.units = child.units;
    const MaterialSection* inherited = parent.find(section.process);
    if (inherited == nullptr) continue;
    if (!section.fault) section.fault = inherited->fault;
    // Later values win when a process reads the section.
    section.values.insert(section.values.begin(), inherited->values.begin(),
                          inherited->values.end());
    for (std::size_t k = inherited->values.size(); k-- > 0;) {
      const auto same = [&](const MaterialValue& own) {
        return own.name == section.values[k].name;
      };
      if (std::count_if(section.values.begin(), section.values.end(), same) > 1) {
        section.values.erase(section.values.begin() + static_cast<std::ptrdiff_t>(k));
      }
    }
  }
  for (const MaterialSection& section : parent.sections) {
    if (child.find(section.process) == nullptr) child.sections.push_back(section);
  }
}

Material load(const fs::path& file, std::vector<fs::path>& extending) {
  const std::string text = read_text(file, most_material_bytes);
  if (is_zset_form(text)) return parse_zset_material(file, text);
  std::optional<Arguments> extends;
  Material material = parse_yaml_material(file, text, extends);
  if (!extends) return material;
  extending.push_back(file);
  const fs::path parent = find_material(*extends);
  for (const fs::path& earlier : extending) {
    if (fs::equivalent(earlier, parent)) {
      extends->fail(fmt::format("{} extends itself: remove the cycle", parent.string()));
    }
  }
  if (extending.size() > most_extended) {
    extends->fail(fmt::format("beyond the limit of {} levels", most_extended));
  }
  inherit(material, load(parent, extending));
  return material;
}

}  // namespace

std::vector<fs::path> material_folders() {
  std::vector<fs::path> folders = search_path("ZPOST_MATERIAL_PATH");
  folders.push_back(data_folder() / "materials");
  return folders;
}

std::vector<fs::path> material_library() {
  std::vector<fs::path> files;
  for (const fs::path& folder : material_folders()) {
    for (const char* extension : extensions) {
      for (const fs::path& file : files_in(folder, extension)) {
        const auto hides = [&](const fs::path& other) { return other.stem() == file.stem(); };
        if (std::none_of(files.begin(), files.end(), hides)) files.push_back(file);
      }
    }
  }
  return files;
}

fs::path find_material(Arguments& name) {
  std::string word = name.word();
  std::replace(word.begin(), word.end(), '\\', '/');
  std::vector<fs::path> folders = material_folders();
  folders.insert(folders.begin(), name.where().file.parent_path());
  for (const fs::path& folder : folders) {
    std::error_code ignored;
    if (fs::is_regular_file(folder / word, ignored)) return folder / word;
    std::vector<fs::path> found;
    for (const char* extension : extensions) {
      const fs::path file = folder / (word + extension);
      if (fs::is_regular_file(file, ignored)) found.push_back(file);
    }
    if (found.size() == 1) return found[0];
    if (found.size() > 1) {
      name.fail(fmt::format("'{}' may be {} or {}. Add the extension", word, found[0].string(),
                            found[1].string()));
    }
  }
  std::vector<std::string> known;
  for (const fs::path& file : material_library()) {
    if (lower_case(file.stem().string()) == lower_case(word)) return file;
    known.push_back(file.stem().string());
  }
  for (const char* extension : extensions) {
    for (const fs::path& file : files_in(folders[0], extension)) known.push_back(file.filename());
  }
  name.fail(
      fmt::format("found no material '{}' beside this file, in ZPOST_MATERIAL_PATH or in the "
                  "library. {}",
                  word, suggest(word, known)));
}

Material load_material(const fs::path& file) {
  std::vector<fs::path> extending;
  return load(file, extending);
}

}  // namespace zpost

// Material files in YAML.
#pragma once

#include "material/material.hpp"

namespace zpost {

/// Sets `extends` to the word that names the extended file, if there is one.
Material parse_yaml_material(const std::filesystem::path& file, const std::string& text,
                             std::optional<Arguments>& extends);

/// All values must be in the material's own units.
std::string to_yaml_text(const Material& material);

}  // namespace zpost

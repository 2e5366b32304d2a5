// The variables that a file offers, and what to tell a user who wants another.
#pragma once

#include "decoder.hpp"

namespace zpost::readers::abaqus {

// `all` is what the maps hold together.

void list_variables(const OpenedFile& opened, const Contents& all, Catalog& catalog);
std::string advice_for(const std::string& variable, const OpenedFile& opened, const Contents& all);

}  // namespace zpost::readers::abaqus

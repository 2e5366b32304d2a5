#include "post_codes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace zpost::readers::marc {
namespace {

constexpr std::int64_t temperature_code = 9;
constexpr std::int64_t thickness_code = 20;
constexpr std::array<const char*, 6> suffixes{"11", "22", "33", "12", "23", "31"};
/// The components after an exchange of the axes 1 and 2.
constexpr std::array<std::int64_t, 6> swapped{1, 0, 2, 3, 5, 4};

std::string raw_name(std::int64_t code) {
  return code < 0 ? fmt::format("user{}", -code) : fmt::format("code{}", code);
}

}  // namespace

struct PostCodes::Quantity {
  std::string name;
  /// The best first. A tensor has six codes, from this one on.
  std::vector<std::int64_t> codes;
  std::size_t components = 1;
  /// Marc's shear strains are twice the tensor's components.
  double shear_factor = 1;
  const char* request = "";

  [[nodiscard]] std::string variable(std::size_t component) const {
    return components == 1 ? name : name + suffixes.at(component);
  }
};

std::span<const PostCodes::Quantity> PostCodes::quantities() {
  static const std::array<Quantity, 6> all{{
      {"sig", {cauchy_stress_code, 311, 411}, 6, 1, "341 (Cauchy stress) or 311 (stress)"},
      {"eto", {301}, 6, 0.5, "301 (total strain)"},
      {"eel", {401}, 6, 0.5, "401 (elastic strain)"},
      {"ep", {321, 431}, 6, 0.5, "321 (plastic strain)"},
      {"epcum", {7}, 1, 1, "7 (equivalent plastic strain)"},
      {"temperature", {temperature_code}, 1, 1, "9 (temperature)"},
  }};
  return all;
}

PostCodes::PostCodes(std::vector<PostCode> codes, bool swap_axes, bool has_shells)
    : codes_(std::move(codes)), swap_axes_(swap_axes) {
  if (!has_shells) return;
  // The layers are those of the stress, or without one, of the first quantity that there is.
  for (const Quantity& quantity : quantities()) {
    std::vector<std::int64_t> most;
    for (const std::int64_t code : quantity.codes) {
      if (std::vector<std::int64_t> own = layers_of(code); own.size() > most.size()) most = own;
    }
    if (most.empty()) continue;
    layers_ = most;
    break;
  }
  for (std::size_t k = 1; k < layers_.size(); ++k) {
    if (layers_[0] == 1 && layers_[k] - layers_[k - 1] == layers_[1] - 1) continue;
    throw Error(
        fmt::format("the shells have results for the layers {}, which are not evenly "
                    "spaced from layer 1 on. Ask Marc for all layers",
                    fmt::join(layers_, ", ")));
  }
}

/// Layer 0, whose place in a shell is unknown, counts only if it has no two others beside it.
std::vector<std::int64_t> PostCodes::layers_of(std::int64_t code) const {
  std::set<std::int64_t> layers;
  for (const PostCode& stored : codes_) {
    if (stored.code == code) layers.insert(stored.layer);
  }
  if (layers.size() == 2 && layers.contains(0)) return {0};
  if (layers.size() > 2) layers.erase(0);
  return {layers.begin(), layers.end()};
}

std::vector<Column> PostCodes::columns(std::int64_t code, Kind kind) const {
  std::vector<Column> found;
  for (const std::int64_t layer : kind == Kind::shell ? layers_ : std::vector<std::int64_t>{0}) {
    auto stored = std::find(codes_.begin(), codes_.end(), PostCode{code, layer});
    if (stored == codes_.end() && code == temperature_code) {
      stored = std::find(codes_.begin(), codes_.end(), PostCode{code, 0});
    }
    if (stored == codes_.end()) return {};
    found.push_back({static_cast<std::size_t>(stored - codes_.begin())});
  }
  return found;
}

std::int64_t PostCodes::first_code(const Quantity& quantity, Kind kind) const {
  for (const std::int64_t code : quantity.codes) {
    std::size_t complete = 0;
    while (complete < quantity.components &&
           !columns(code + static_cast<std::int64_t>(complete), kind).empty()) {
      ++complete;
    }
    if (complete == quantity.components) return code;
  }
  return 0;
}

std::vector<Column> PostCodes::columns(const std::string& variable, Kind kind) const {
  for (const Quantity& quantity : quantities()) {
    for (std::size_t k = 0; k < quantity.components; ++k) {
      if (quantity.variable(k) != variable) continue;
      const std::int64_t first = first_code(quantity, kind);
      if (first == 0) return {};
      const bool swap = swap_axes_ && quantity.components == 6;
      std::vector<Column> found =
          columns(first + (swap ? swapped.at(k) : static_cast<std::int64_t>(k)), kind);
      for (Column& column : found) column.factor = k >= 3 ? quantity.shear_factor : 1;
      if (variable == "ep33" && (kind == Kind::plane_stress || kind == Kind::shell)) {
        const std::vector<Column> one = columns(first, kind);
        const std::vector<Column> two = columns(first + 1, kind);
        for (std::size_t layer = 0; layer < found.size(); ++layer) {
          found[layer].cancels = {one[layer].index, two[layer].index};
        }
      }
      return found;
    }
  }
  const auto raw = std::find_if(codes_.begin(), codes_.end(), [&](const PostCode& stored) {
    return raw_name(stored.code) == variable;
  });
  return raw == codes_.end() ? std::vector<Column>() : columns(raw->code, kind);
}

std::vector<std::string> PostCodes::variables(std::span<const ElementType> types) const {
  std::set<Kind> kinds;
  for (const ElementType& type : types) kinds.insert(type.kind);
  std::vector<std::string> names;
  std::set<std::int64_t> named;
  for (const Quantity& quantity : quantities()) {
    std::set<std::int64_t> firsts;
    for (const Kind kind : kinds) firsts.insert(first_code(quantity, kind));
    firsts.erase(0);
    for (std::size_t k = 0; k < quantity.components && !firsts.empty(); ++k) {
      names.push_back(quantity.variable(k));
      for (const std::int64_t first : firsts) named.insert(first + static_cast<std::int64_t>(k));
    }
  }
  for (const PostCode& stored : codes_) {
    const auto has_it = [&](Kind kind) { return !columns(stored.code, kind).empty(); };
    if (named.insert(stored.code).second && std::any_of(kinds.begin(), kinds.end(), has_it)) {
      names.push_back(raw_name(stored.code));
    }
  }
  return names;
}

std::int64_t PostCodes::stress_code(Kind kind) const { return first_code(quantities()[0], kind); }

std::optional<std::size_t> PostCodes::thickness() const {
  for (std::size_t k = 0; k < codes_.size(); ++k) {
    if (codes_[k].code == thickness_code) return k;
  }
  return std::nullopt;
}

std::string PostCodes::advice(const std::string& variable) const {
  for (const Quantity& quantity : quantities()) {
    bool meant = variable == quantity.name;
    for (std::size_t k = 0; k < quantity.components; ++k) meant |= variable == quantity.variable(k);
    if (!meant) continue;
    std::set<std::int64_t> present;
    for (const PostCode& stored : codes_) present.insert(stored.code);
    return fmt::format(
        "Ask Marc for the element post code {} in the POST option{}. The file has {}{}.",
        quantity.request, quantity.name == "sig" ? ", and for all layers of shells" : "",
        present.empty() ? "no element post codes" : "the codes ", fmt::join(present, ", "));
  }
  return "";
}

}  // namespace zpost::readers::marc

#include "cli/inw/inw_deck.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>
#include <zpost/text.hpp>

namespace zpost::inw {
namespace {

namespace fs = std::filesystem;
using Names = std::vector<std::string>;

constexpr int most = std::numeric_limits<int>::max();

/// The one of `names` that begins with the same `letters` letters.
const std::string& match(const Text& word, const Names& names, std::size_t letters) {
  for (const std::string& name : names) {
    if (lower_case(name.substr(0, letters)) == lower_case(word.text.substr(0, letters)))
      return name;
  }
  const std::string shown = decode_text(word.text.substr(0, 60));
  throw Error(word.where, fmt::format("unknown keyword '{}'. {}", shown, suggest(shown, names)));
}

/// Settings by their full names. One letter of each is significant.
class Settings {
 public:
  explicit Settings(Names names) : names_(std::move(names)) {}

  const std::string& add(const Setting& setting) {
    const std::string& name = match(setting.name, names_, 1);
    if (!given_.emplace(name, setting).second)
      throw Error(setting.name.where, fmt::format("{} is given twice. Keep one", name));
    return name;
  }
  [[nodiscard]] const Setting* find(const std::string& name) const {
    return given_.contains(name) ? &given_.at(name) : nullptr;
  }
  [[nodiscard]] const Text* value(const std::string& name) const {
    return given_.contains(name) ? &given_.at(name).value() : nullptr;
  }
  [[nodiscard]] const Text& required(const std::string& name, const Text& owner) const {
    if (!given_.contains(name))
      throw Error(owner.where, fmt::format("{} needs {}=. Add it", owner.text, name));
    return given_.at(name).value();
  }

 private:
  Names names_;
  std::map<std::string, Setting> given_;
};

/// The lines after a primary keyword: those with a #, and the data.
struct Body {
  Settings settings;
  std::vector<Text> data;

  /// Values on the line of the setting `list` are data too.
  Body(std::span<const Text> lines, Names names, const std::string& list = "")
      : settings(std::move(names)) {
    for (const Text& line : lines) {
      if (line.initial() != '#') {
        data.push_back(line);
        continue;
      }
      const Setting setting(line.part(1));
      if (settings.add(setting) == list && setting.rest && !setting.rest->text.empty())
        data.push_back(*setting.rest);
    }
  }
};

/// A primary keyword and the lines up to the next.
struct Section {
  Setting head;
  std::span<const Text> lines;

  [[nodiscard]] const Text& only_value() const {
    if (!lines.empty()) lines[0].refuse("the next keyword with a *");
    return head.value();
  }
  [[nodiscard]] Settings only_settings(Names names) const {
    Body body(lines, std::move(names));
    if (!body.data.empty()) body.data[0].refuse("a keyword with a * or a #");
    return std::move(body.settings);
  }
};

std::vector<Number> numbers(std::span<const Text> lines, const Text& owner) {
  std::vector<Number> list;
  for (const Text& word : number_list(lines)) list.push_back({word.number(), word.where});
  if (list.empty())
    throw Error(owner.where, fmt::format("{} has no numbers. List them", owner.text));
  return list;
}

std::vector<StepRow> steps(std::span<const Text> lines, const Text& owner, bool with_load) {
  if (lines.empty())
    throw Error(owner.where, fmt::format("{} has no increments. List them", owner.text));
  return step_list(lines, with_load);
}

/// The lines of the file that a section names, if it names one.
std::optional<std::vector<Text>> list_file(const Section& section, Deck& deck) {
  if (!section.head.rest) return {};
  const fs::path& file = deck.files.emplace_back(locate(section.head.value()));
  return split_lines(file, read_text(file, most_bytes));
}

void warn_of_ignored(std::span<const Text> lines, Deck& deck) {
  if (lines.empty()) return;
  deck.warnings.push_back(fmt::format("{}: this list is ignored, as {} takes its place",
                                      lines[0].where.text(), deck.files.back().string()));
}

void read_fit(const Section& section, Deck& deck) {
  Body body(section.lines, {"M_MAXIT", "NEWTON_MAXIT", "EPSM", "FASTNULL", "LIST"}, "LIST");
  if (const auto lines = list_file(section, deck)) {
    warn_of_ignored(body.data, deck);
    body.data = Body(*lines, {"LIST"}, "LIST").data;
  }
  Deck::Fit fit{section.head.name.where, numbers(body.data, section.head.name)};
  if (const Text* count = body.settings.value("M_MAXIT"))
    fit.max_iterations = count->whole_number(1, most);
  if (const Text* change = body.settings.value("EPSM")) fit.tolerance = change->positive_number();
  // The inner equation is always solved to full precision, so these are only checked.
  for (const char* name : {"NEWTON_MAXIT", "FASTNULL"}) {
    if (const Text* value = body.settings.value(name)) static_cast<void>(value->positive_number());
  }
  deck.fit = std::move(fit);
}

void read_stresses(const Section& section, Deck& deck) {
  const auto lines = list_file(section, deck);
  if (lines) warn_of_ignored(section.lines, deck);
  const Body body(lines ? *lines : section.lines, {"STEP", "LAST"}, "LAST");
  const Setting* step = body.settings.find("STEP");
  const Setting* load = body.settings.find("LAST");
  Deck::Stresses stresses{section.head.name.where};
  if ((step != nullptr) == (load != nullptr)) {
    throw Error(stresses.where, fmt::format("expected one of #STEP=ALLE, #STEP and #LAST {}",
                                            lines ? "at the top of its file" : "after it"));
  }
  if (load != nullptr) {
    stresses.loads = numbers(body.data, load->name);
  } else if (!step->rest || step->rest->text.empty()) {
    stresses.steps = steps(body.data, step->name, false);
  } else if (step->rest->initial() != 'a') {
    step->rest->refuse("ALLE, or the increments on the lines below");
  } else if (!body.data.empty()) {
    body.data[0].refuse("no list after #STEP=ALLE");
  }
  deck.stresses = std::move(stresses);
}

void read_load_table(const Section& section, Deck& deck) {
  Body body(section.lines, {"NURZAHL"}, "NURZAHL");
  bool plain = body.settings.find("NURZAHL") != nullptr;
  if (const auto lines = list_file(section, deck)) {
    warn_of_ignored(body.data, deck);
    body = Body(*lines, {"NURZAHL"}, "NURZAHL");
    plain = plain || body.settings.find("NURZAHL") != nullptr;
  }
  Deck::LoadTable table{section.head.name.where};
  if (plain) table.values = numbers(body.data, section.head.name);
  if (!plain) table.rows = steps(body.data, section.head.name, true);
  deck.load_table = std::move(table);
}

Deck::NodalLoad nodal_load(const Text& line) {
  if (line.initial() != '#') line.refuse("#KRAFT, #VERSCHIEBUNG or the next keyword with a *");
  const std::vector<Text> parts = line.part(1).split(",");
  const Text name = Setting(parts[0]).name;
  const bool is_force = match(name, {"KRAFT", "VERSCHIEBUNG"}, 1) == "KRAFT";
  const std::string target = is_force ? "NODESET" : "KNOTEN";
  Settings settings({target, "RICHTUNG", "FAKTOR"});
  for (const Text& part : std::span(parts).subspan(1)) {
    if (!part.text.empty()) settings.add(Setting(part));
  }
  Deck::NodalLoad load{is_force, settings.required(target, name),
                       settings.required("RICHTUNG", name).whole_number(1, 3)};
  if (!is_force) load.target.text = std::to_string(load.target.whole_number(1, most));
  if (const Text* factor = settings.value("FAKTOR")) {
    load.factor = factor->number();
    if (load.factor == 0) factor->refuse("a factor other than 0");
  }
  return load;
}

void read_results(const Section& section, Deck& deck) {
  if (section.head.rest && !section.head.rest->text.empty()) deck.results = section.head.rest;
  if (!section.lines.empty()) deck.nodal_load = nodal_load(section.lines[0]);
  if (section.lines.size() > 1) section.lines[1].refuse("only one #KRAFT or #VERSCHIEBUNG");
}

void read_average(const Section& section, Deck& deck) {
  const Settings settings = section.only_settings({"MITTEL", "ANZGP"});
  // Section 3.3's list has *MITTELWERT=num, and section 3.3.6 has #MITTEL=num.
  const Text* kind = settings.value("MITTEL");
  if (section.head.rest && kind != nullptr) kind->refuse("*MITTELWERT= or #MITTEL=, not both");
  if (section.head.rest) kind = &section.head.value();
  if (kind != nullptr) deck.average = kind->whole_number(0, 3);
  if (const Text* count = settings.value("ANZGP")) {
    deck.min_points = count->whole_number(-2, 1000);
    if (deck.min_points == 0 && deck.average != 0)
      count->refuse("a count from 1 up, -1 for all points or -2 for half");
  }
}

void read_weibull(const Section& section, Deck& deck) {
  if (section.head.rest) section.head.rest->refuse("#M= on the next line");
  const Settings settings = section.only_settings({"M", "VOL0"});
  deck.m = settings.required("M", section.head.name).positive_number();
  if (const Text* volume = settings.value("VOL0")) deck.v0 = volume->positive_number();
}

using Reader = void (*)(const Section&, Deck&);
const std::map<std::string, Reader> readers{
    {"ANPASSUNG", read_fit},
    {"BEREICH",
     [](const Section& section, Deck&) {
       throw Error(section.head.name.where,
                   "*BEREICH was never implemented in sigw1. Remove it. For a region, take the "
                   "zpost deck of --print-deck and add **elset");
     }},
    {"DICKE", [](const Section& section,
                 Deck& deck) { deck.thickness = section.only_value().positive_number(); }},
    {"FILFILE", read_results},
    {"KOORDINATEN",
     [](const Section& section, Deck& deck) {
       deck.deformed = match(section.only_value(), {"ORIGINAL", "UPDATE"}, 1) == "UPDATE";
     }},
    {"MITTELWERT", read_average},
    {"SONSTIGEWEIBULLBERECHNUNG", read_stresses},
    {"SYMMETRIE", [](const Section& section,
                     Deck& deck) { deck.symmetry = section.only_value().positive_number(); }},
    {"WEIBULL", read_weibull},
    {"ZUORDNUNG", read_load_table}};

void check_whole(const Deck& deck) {
  if (deck.m == 0) throw Error({deck.files[0]}, "has no *WEIBULL with #M=. Add them");
  if (!deck.fit && !deck.stresses) {
    throw Error({deck.files[0]}, "asks for nothing. Add *ANPASSUNG or *SONSTIGEWEIBULLBERECHNUNG");
  }
  const bool needs_load = deck.fit || !deck.stresses->loads.empty();
  if (needs_load && !deck.nodal_load && !deck.load_table) {
    throw Error(deck.fit ? deck.fit->where : deck.stresses->where,
                "these loads must be matched to the increments. Add #KRAFT or #VERSCHIEBUNG after "
                "*FILFILE, or a *ZUORDNUNG");
  }
}

}  // namespace

Deck parse(const fs::path& file, std::string_view text) {
  Deck deck;
  deck.files = {file};
  const std::vector<Text> lines = split_lines(file, text);
  const auto is_primary = [](const Text& line) { return line.initial() == '*'; };
  Names names;
  for (const auto& entry : readers) names.push_back(entry.first);
  std::map<std::string, std::size_t> seen;
  for (auto line = lines.begin(); line != lines.end();) {
    if (!is_primary(*line)) line->refuse("a keyword such as *WEIBULL, or ** before a comment");
    const auto next = std::find_if(line + 1, lines.end(), is_primary);
    const Section section{Setting(line->part(1)), {line + 1, next}};
    const std::string& name = match(section.head.name, names, 3);
    if (!seen.emplace(name, line->where.line).second) {
      throw Error(line->where,
                  fmt::format("*{} is given twice, first on line {}. Keep one", name, seen[name]));
    }
    readers.at(name)(section, deck);
    line = next;
  }
  check_whole(deck);
  return deck;
}

fs::path locate(const Text& name, const std::string& extension) {
  for (const fs::path& folder : {fs::path(), name.where.file.parent_path()}) {
    for (const std::string& ending : {extension, std::string()}) {
      std::error_code ignored;
      fs::path file = folder / (name.text + ending);
      if (fs::is_regular_file(file, ignored)) return file;
    }
  }
  const std::string ending = name.text.ends_with(extension) ? "" : extension;
  throw Error(name.where,
              fmt::format("there is no file {}{} in the working folder{}. Check the name",
                          name.text, ending, name.where.file.empty() ? "" : " or beside the deck"));
}

}  // namespace zpost::inw

#include "series.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "specimen_file.hpp"

namespace zpost::plugins {
namespace {

struct BlockOption {
  const char* name;
  const char* syntax;
};
constexpr std::array<BlockOption, 6> block_options{{{"load", "KIND ..."},
                                                    {"symmetry", "COPIES"},
                                                    {"elset", "NAME..."},
                                                    {"thickness", "NUMBER"},
                                                    {"volume", "initial|deformed|file"},
                                                    {"output_number", "MAPS..."}}};

/// A reduction to the largest value.
template <class T>
struct Largest {
  T value{};
  Largest& operator+=(const Largest& other) {
    value = std::max(value, other.value);
    return *this;
  }
};

void name_specimens(SeriesOptions& series) {
  for (const std::filesystem::path& file : series.files) {
    for (Specimen& specimen : read_specimens(file, series.find("column")))
      series.specimens.push_back(std::move(specimen));
  }
  std::optional<double> temperature;
  if (std::optional<Arguments> words = series.find("temperature")) {
    temperature = words->number();
    words->expect_done();
  }
  for (Specimen& specimen : series.specimens) {
    specimen.series = series.name;
    specimen.temperature = temperature;
  }
}

/// A zone that stands alone after the last series is one of the fit's own options, and so for all.
void share_zone(std::vector<SeriesOptions>& all) {
  const auto has_zone = [](const SeriesOptions& series) {
    return series.words.contains("plastic_zone");
  };
  const auto with = std::find_if(all.begin(), all.end(), has_zone);
  const auto without = std::find_if_not(all.begin(), all.end(), has_zone);
  if (with == all.end() || without == all.end()) return;
  if (with + 1 != all.end()) {
    throw Error(without->where,
                fmt::format("the series {} has a *plastic_zone, but {} has none. Give one for "
                            "each, or one for all before the first *series",
                            with->name, without->name));
  }
  for (SeriesOptions& series : all) series.words.insert(*with->words.find("plastic_zone"));
}

}  // namespace

std::optional<Arguments> SeriesOptions::find(const std::string& keyword) const {
  const auto found = words.find(keyword);
  return found != words.end() ? std::optional(found->second) : std::nullopt;
}

const std::vector<std::string>& SeriesList::keywords() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all{"series",         "fractures",   "survivors",
                                 "fractures_file", "temperature", "plastic_zone"};
    for (const BlockOption& option : block_options) all.emplace_back(option.name);
    return all;
  }();
  return names;
}

void SeriesList::declare(Declaration& declaration) {
  const auto add = [&](const std::string& name, const std::string& syntax, const std::string& help,
                       const std::function<void(Arguments&)>& parser) {
    declaration.parsed_option(name, syntax, help, parser).repeatable();
  };
  const auto kept = [this](Arguments& words) { keep(words); };
  add("series", "NAME [RESULTS]", "begins a series of tests, with the deck's results unless named",
      [this](Arguments& words) { begin_series(words); });
  add("fractures", "LOAD...", "the series' loads at fracture",
      [this](Arguments& words) { add_loads(words, false); });
  add("survivors", "LOAD...", "the loads at which its tests were stopped without fracture",
      [this](Arguments& words) { add_loads(words, true); });
  add("fractures_file", "FILE", "both, from a list or a table",
      [this](Arguments& words) { list_.back().files.push_back(words.input_file()); });
  add("column", "HEADING|NUMBER", "the column of *fractures_file or *sample with the values", kept);
  add("temperature", "NUMBER", "of the series; each temperature gets a sigma_u", kept);
  for (const BlockOption& option : block_options)
    add(option.name, option.syntax, fmt::format("as **{}, for the series", option.name), kept);
  CleavageModel::declare_zone(declaration, kept).repeatable();
}

void SeriesList::begin_series(Arguments& words) {
  if (!common().specimens.empty() || !common().files.empty())
    words.fail("the loads above belong to no series. Put a *series line before them");
  SeriesOptions series{words.word(), words.where()};
  const auto same = [&](const SeriesOptions& other) { return other.name == series.name; };
  if (std::any_of(list_.begin() + 1, list_.end(), same))
    words.fail(fmt::format("an earlier series is named {}. Choose another name", series.name));
  if (!words.done()) series.results = words.input_file();
  list_.push_back(std::move(series));
}

void SeriesList::keep(Arguments& words) {
  if (!list_.back().words.emplace(words.keyword(), words).second)
    words.fail("given twice for one series. Keep one, or begin another *series between them");
  words.word();
  while (!words.done() && words.keyword() != "column") words.word();
}

void SeriesList::add_loads(Arguments& words, bool censored) {
  std::vector<Stated> loads;
  take_numbers(words, loads);
  for (const Stated& load : loads)
    list_.back().specimens.push_back({load.value, load.where, censored});
}

std::vector<SeriesOptions> SeriesList::complete() const {
  std::vector<SeriesOptions> all(list_.begin() + (list_.size() > 1 ? 1 : 0), list_.end());
  for (SeriesOptions& series : all)
    series.words.insert(common().words.begin(), common().words.end());
  share_zone(all);
  for (SeriesOptions& series : all) {
    name_specimens(series);
    if (series.specimens.empty() && list_.size() == 1)
      throw Error("it has no tests to fit. Give *fractures, *fractures_file or *sample");
    if (series.specimens.empty()) {
      throw Error(series.where, fmt::format("the series {} has no tests. Give *fractures or "
                                            "*fractures_file after it",
                                            series.name));
    }
    if (series.specimens[0].temperature.has_value() !=
        all[0].specimens[0].temperature.has_value()) {
      throw Error(series.where,
                  fmt::format("only one of the series {} and {} has a *temperature. Give one for "
                              "every series, or for none",
                              all[0].name, series.name));
    }
  }
  return all;
}

SeriesStream::SeriesStream(SeriesOptions options, CleavageModel model)
    : options_(std::move(options)), model_(std::move(model)), spectra_(options_.specimens.size()) {
  std::vector<Stated> loads;
  loads.reserve(options_.specimens.size());
  for (const Specimen& specimen : options_.specimens)
    loads.push_back({specimen.load, specimen.where});
  curve_ = LoadCurve(std::move(loads));
}

void SeriesStream::start(Setup& owner) {
  std::vector<Arguments> block;
  for (const BlockOption& option : block_options) {
    if (const std::optional<Arguments> words = options_.find(option.name)) block.push_back(*words);
  }
  owner.delegate(*this, options_.results, block);
}

void SeriesStream::prepare(Setup& setup) {
  if (!setup.has_load()) {
    throw Error(options_.specimens[0].where,
                "these are loads, but nothing says of what kind. Give *load time, displacement, "
                "force or file for the series, or **load above the process");
  }
  path_.prepare(setup, model_, true);
}

void SeriesStream::on_map(Map& map) {
  path_.arrive(map);
  for (const LoadCurve::Crossing& crossing : curve_.arrive(map))
    spectra_[crossing.index] = spectrum_at(map, crossing.fraction);
  map.for_each_block([&](const Block& block) { static_cast<void>(path_.advance(block)); });
  path_.leave();
}

StressSpectrum SeriesStream::spectrum_at(Map& map, double fraction) {
  if (h_.empty()) {
    const auto end = map.reduce(Largest<std::size_t>(), [](const Block& block, auto& last) {
      last += {block.first_point() + block.size()};
    });
    h_.resize(end.value);
    volumes_.resize(end.value);
  }
  const auto largest = map.reduce(Largest<double>(), [&](const Block& block, auto& most) {
    const Counted counted = path_.between(block, fraction);
    std::copy(counted.h.begin(), counted.h.end(), &h_[block.first_point()]);
    std::copy(counted.volumes.begin(), counted.volumes.end(), &volumes_[block.first_point()]);
    most += {maximum(counted.h)};
  });
  return {map, h_, volumes_, largest.value};
}

void SeriesStream::finish(Finish& finish) {
  curve_.finish(finish.results(), "the load of series " + options_.name);
}

std::vector<Specimen> SeriesStream::specimens(double v0) const {
  std::vector<Specimen> result = options_.specimens;
  for (std::size_t k = 0; k < result.size(); ++k)
    result[k].sigma_w = [this, k, v0](double m) { return spectra_[k].weibull_stress(m, v0); };
  return result;
}

}  // namespace zpost::plugins

// The test series of a fit: what the deck says of them, and their stresses at the tests' loads.
#pragma once

#include <map>

#include "cleavage_path.hpp"
#include "load_curve.hpp"
#include "specimen.hpp"
#include "stress_spectrum.hpp"

namespace zpost::plugins {

struct SeriesOptions {
  std::string name{};
  Location where{};
  /// Empty for the deck's.
  std::filesystem::path results{};
  /// By keyword: the block options, `temperature`, `plastic_zone` and `column`.
  std::map<std::string, Arguments> words{};
  std::vector<Specimen> specimens{};
  std::vector<std::filesystem::path> files{};

  [[nodiscard]] std::optional<Arguments> find(const std::string& keyword) const;
};

/// `*series` and the options that belong to it. Those before the first hold for all.
class SeriesList {
 public:
  void declare(Declaration& declaration);
  /// Each with its files read and its specimens named.
  [[nodiscard]] std::vector<SeriesOptions> complete() const;
  [[nodiscard]] const SeriesOptions& common() const { return list_.front(); }
  /// The keywords that need results.
  static const std::vector<std::string>& keywords();

 private:
  void begin_series(Arguments& words);
  void keep(Arguments& words);
  void add_loads(Arguments& words, bool censored);

  std::vector<SeriesOptions> list_{{.name = "main"}};
};

/// Streams one series' results, and keeps the spectrum at each specimen's load.
class SeriesStream : public Process {
 public:
  SeriesStream(SeriesOptions options, CleavageModel model);
  /// Hands this to the host.
  void start(Setup& owner);

  void prepare(Setup& setup) override;
  void on_map(Map& map) override;
  void finish(Finish& finish) override;

  /// They refer to this object, and have their stresses once it is finished.
  [[nodiscard]] std::vector<Specimen> specimens(double v0) const;

 private:
  StressSpectrum spectrum_at(Map& map, double fraction);

  SeriesOptions options_;
  CleavageModel model_;
  CleavagePath path_;
  LoadCurve curve_;
  std::vector<StressSpectrum> spectra_;
  /// Room for one state, by point.
  std::vector<double> h_;
  std::vector<double> volumes_;
};

}  // namespace zpost::plugins

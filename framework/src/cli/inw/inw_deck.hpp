// A deck of the GKSS program sigw1 (Schicker, Brocks and Steglich, GKSS/WMG/97/3, chapter 3).
#pragma once

#include "cli/inw/lines.hpp"

namespace zpost::inw {

struct Number {
  double value = 0;
  Location where{};
};

struct Deck {
  /// #KRAFT or #VERSCHIEBUNG.
  struct NodalLoad {
    bool is_force = false;
    Text target{};
    int direction = 0;
    double factor = 1;
  };
  /// *ZUORDNUNG: one of the two lists.
  struct LoadTable {
    Location where{};
    std::vector<Number> values{};
    std::vector<StepRow> rows{};
  };
  /// *ANPASSUNG.
  struct Fit {
    Location where{};
    std::vector<Number> loads{};
    int max_iterations = 20;
    /// Of m, absolute.
    double tolerance = 0.1;
  };
  /// *SONSTIGEWEIBULLBERECHNUNG: for all increments if both lists are empty.
  struct Stresses {
    Location where{};
    std::vector<Number> loads{};
    std::vector<StepRow> steps{};
  };

  /// The deck, then its list files.
  std::vector<std::filesystem::path> files;
  std::optional<Text> results;
  std::optional<NodalLoad> nodal_load;
  std::optional<LoadTable> load_table;
  std::optional<Fit> fit;
  std::optional<Stresses> stresses;
  std::optional<double> thickness;
  double symmetry = 1;
  bool deformed = false;
  /// MITTEL and ANZGP.
  int average = 2;
  int min_points = 1;
  double m = 0;
  double v0 = 1;
  std::vector<std::string> warnings;
};

/// `text` is what `file` holds; the list files that it names are read too. Throws Error.
Deck parse(const std::filesystem::path& file, std::string_view text);

/// A file that a deck names: in the working folder, where sigw1 looked, else beside the deck.
std::filesystem::path locate(const Text& name, const std::string& extension = "");

}  // namespace zpost::inw

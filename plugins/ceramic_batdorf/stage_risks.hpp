// The risks over several maps: a history for every site of the region.
#pragma once

#include <map>

#include "site_history.hpp"

namespace zpost::plugins {

class StageRisks {
 public:
  using FindSites = std::function<std::vector<Site>(const Block&, std::size_t population)>;

  void declare(Declaration& declaration);
  /// They are by part and then by kind, with the same kinds in each part, and must stay in place.
  void prepare(std::span<const FlawPopulation> populations, std::size_t kinds);
  /// Call it at each map, before add(). Throws Error if the states would not fit the memory.
  void make_room(Map& map, const FindSites& find_sites);
  /// Adds the path's one leg to the sites of a block, and their risks to `sum`. Returns their local
  /// risks. Different blocks may be added at once.
  std::vector<LocalRisk> add(std::size_t population, const Block& block,
                             std::span<const Site> sites, const Path& path, LocalRisk& sum);
  /// Tells how many sites were not loaded in proportion.
  void note(Results& results) const;

 private:
  struct Demand {
    std::size_t sites = 0;
    double bytes = 0;

    Demand& operator+=(const Demand& other) {
      sites += other.sites;
      bytes += other.bytes;
      return *this;
    }
  };
  [[nodiscard]] const DirectionGrid& grid(std::size_t population) const {
    return grids_[static_cast<std::size_t>(populations_[population].kind())];
  }

  int directions_ = 1500;

  std::span<const FlawPopulation> populations_;
  std::size_t kinds_ = 1;
  /// By kind.
  std::vector<DirectionGrid> grids_;
  /// By a block's first point, and then by kind.
  std::map<std::size_t, std::array<std::vector<SiteHistory>, 2>> histories_;
  Demand demand_;
};

}  // namespace zpost::plugins

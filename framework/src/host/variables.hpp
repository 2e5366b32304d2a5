// The variables of one pass over one results file: those in the file, and those that processes
// make.
#pragma once

#include <deque>

#include "host/buffer.hpp"
#include "host/source.hpp"

namespace zpost {

struct Stage;

struct Variable {
  enum class Origin : std::uint8_t { file, process, position, volume, zero };

  std::string name;
  bool at_nodes = false;
  Origin origin = Origin::file;
  Stage* maker = nullptr;
  /// If not null, only that process of the deck and its helpers see it.
  const Stage* scope = nullptr;
  bool is_risk = false;
  bool is_wanted = false;

  Buffer buffer{};
  /// The map whose values the buffer holds; 0 for none.
  std::size_t map = 0;
  /// For each element or node, 1 if it has no value; empty if all have.
  std::vector<std::uint8_t> missing{};

  [[nodiscard]] bool has_map(std::size_t number) const {
    return map == number || (origin != Origin::file && origin != Origin::process);
  }
};

class Variables {
 public:
  explicit Variables(std::shared_ptr<Source> source);

  [[nodiscard]] const Source& source() const { return *source_; }
  [[nodiscard]] std::shared_ptr<const Source> shared_source() const { return source_; }
  [[nodiscard]] std::deque<Variable>& all() { return variables_; }

  /// The latest of that name that `scope` sees; null if there is none.
  Variable* find(const std::string& name, bool at_nodes, const Stage* scope);
  /// The same, but throws an Error that says how to get it.
  Variable& get(const std::string& name, bool at_nodes, const Stage* scope);
  Variable& zero(bool at_nodes);
  Variable& add(Variable variable) { return variables_.emplace_back(std::move(variable)); }

  std::span<double> allocate(Variable& variable) const;
  /// Brings those of the file to that map, and fills positions and zeros once.
  void load(std::size_t map, const std::vector<Variable*>& needed);

 private:
  void fill_position(Variable& variable) const;

  std::shared_ptr<Source> source_;
  std::deque<Variable> variables_;
  /// For the layers of shells, as the file stores them.
  std::deque<Buffer> stored_;
};

}  // namespace zpost

// One post file: its model blocks, and where the results of each increment lie.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>
#include <zpost/reader.hpp>

#include "records.hpp"

namespace zpost::readers::marc {

/// Block 502.
struct Sizes {
  std::size_t codes = 0;
  std::size_t nodes = 0;
  std::size_t elements = 0;
  std::size_t slots = 0;  ///< Every element has room for that many points.
  std::size_t axes = 0;
  std::size_t most_nodes = 0;
  std::size_t sets = 0;
  std::int64_t revision = 0;
  bool has_transformations = false;
};

struct PostCode {
  std::int64_t code = 0;
  std::int64_t layer = 0;  ///< 0 if none is named.
  bool operator==(const PostCode&) const = default;
};

struct FileElement {
  Id id = 0;
  std::int64_t type = 0;
  std::int64_t geometry = 0;  ///< The number of its geometric property, if the file has it.
  std::size_t node_count = 0;
};

struct FileSet {
  std::string name{};
  bool of_nodes = false;
  std::vector<Id> members{};
};

/// As in the file. It is given up once the Mesh is built.
struct FileMesh {
  std::vector<FileElement> elements{};
  std::vector<Id> connectivity{};  ///< Sizes::most_nodes for each element.
  std::vector<Id> node_ids{};
  std::vector<Vector3> coordinates{};
  std::vector<FileSet> sets{};
};

struct NodalVector {
  std::size_t components = 0;             ///< 0 if the increment does not have it.
  std::optional<std::uint64_t> offset{};  ///< None if it is zero everywhere.
};

struct Increment {
  int number = 0;
  double time = 0;
  double volume = 0;  ///< Of the whole mesh, thickness included; 0 if not given.
  std::optional<std::uint64_t> point_values{};
  NodalVector displacement{};
  NodalVector reaction{};
};

struct PostFile {
  /// Reads the blocks before the first increment.
  explicit PostFile(const std::filesystem::path& path);

  [[nodiscard]] std::string name() const { return input.path().filename().string(); }
  [[nodiscard]] Records records(std::uint64_t offset, int block = 0) const {
    return {input, form, offset, block};
  }

  InputFile input;
  Form form;
  Sizes sizes;
  std::size_t domains = 0;  ///< Of a decomposed run.
  std::size_t domain = 0;   ///< From 1; 0 for the run's main file.
  std::vector<PostCode> codes;
  FileMesh mesh;
  std::uint64_t model_end = 0;
  std::vector<Increment> increments;
};

/// Lists the complete increments, and jumps over their values.
void find_increments(PostFile& file, ReaderContext& context);

/// Refuses the open block unless its variant is one of `known`.
void require_variant(const Records& records, std::initializer_list<int> known);

}  // namespace zpost::readers::marc

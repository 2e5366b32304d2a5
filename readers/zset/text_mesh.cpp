// The .geof file.
#include <fmt/core.h>

#include <zpost/text.hpp>

#include "mesh_file.hpp"
#include "words.hpp"

namespace zpost::readers::zset {
namespace {

constexpr std::size_t most_mesh_bytes = std::size_t{16} << 30U;

/// Nothing is allocated by a count, so a false one only runs into the next heading.
std::int64_t read_count(Words& words, const char* what) {
  const std::int64_t count = words.integer(what);
  if (count < 0) words.expected(what);
  return count;
}

void end_line(Words& words, const char* what) {
  if (!words.more_on_line()) return;
  words.next();
  words.expected(fmt::format("the end of the line after {}", what));
}

void read_nodes(Words& words, Mesh& mesh) {
  const std::int64_t count = read_count(words, "the count of nodes");
  const std::int64_t axes = words.integer("the dimension, 2 or 3");
  if (axes != 2 && axes != 3) words.expected("the dimension, 2 or 3");
  for (std::int64_t n = 0; n < count; ++n) {
    const Id id = words.integer("a node's number");
    Vector3 position{};
    for (std::int64_t axis = 0; axis < axes; ++axis) position[axis] = words.real("a coordinate");
    end_line(words, "a node's coordinates");
    mesh.add_node(id, position);
  }
}

void read_elements(Words& words, MeshBuilder& builder) {
  const std::int64_t count = read_count(words, "the count of elements");
  std::vector<Id> nodes;
  std::string_view last_name;
  std::size_t type = 0;
  for (std::int64_t e = 0; e < count; ++e) {
    const Id id = words.integer("an element's number");
    const std::string_view name = words.next();
    if (name.empty() || name[0] < 'A') words.expected("an element type, such as c3d8");
    if (name != std::exchange(last_name, name)) type = builder.type_index(name);
    nodes.resize(builder.types()[type].nodes);
    for (Id& node : nodes) node = words.integer("one of an element's nodes");
    if (nodes.empty()) words.skip_line();
    end_line(words, "as many nodes as the element's type has");
    builder.add_element(id, type, nodes);
  }
}

void read_set(Words& words, Mesh& mesh, bool of_nodes) {
  if (!words.more_on_line()) words.fail("the set has no name");
  const std::string name(words.next());
  std::vector<Id> members;
  while (words.more_data()) members.push_back(words.integer("a member of the set"));
  of_nodes ? mesh.add_to_node_set(name, members) : mesh.add_to_element_set(name, members);
}

}  // namespace

void read_text_mesh(const std::filesystem::path& file, MeshBuilder& builder) {
  Words words(file, most_mesh_bytes);
  if (lower_case(words.next()) != "***geometry") words.expected("***geometry, as a mesh begins");
  for (std::string word = lower_case(words.next()); word != "***return";
       word = lower_case(words.next())) {
    if (!word.starts_with('*')) words.expected("a heading such as **element or ***return");
    if (word == "**node") {
      read_nodes(words, builder.mesh());
    } else if (word == "**element") {
      read_elements(words, builder);
    } else if (word == "**nset" || word == "**elset") {
      read_set(words, builder.mesh(), word == "**nset");
    } else {  // Such as the sets of faces and edges.
      while (words.more_data()) words.skip_line();
    }
  }
}

}  // namespace zpost::readers::zset

// The .geo file: big-endian, with nodes and elements named by their rank from 0.
#include <fmt/core.h>

#include <algorithm>
#include <zpost/text.hpp>

#include "common/byte_order.hpp"
#include "common/file_cursor.hpp"
#include "mesh_file.hpp"

namespace zpost::readers::zset {
namespace {

class BinaryMesh {
 public:
  BinaryMesh(const std::filesystem::path& file, MeshBuilder& builder)
      : input_(file), cursor_(input_), builder_(builder), mesh_(builder.mesh()) {}

  bool read() {
    for (std::string name = section(); name != "return"; name = section()) {
      if (name == "node") {
        read_nodes();
      } else if (name == "element") {
        read_elements();
      } else if (name == "nset" || name == "elset") {
        read_sets(name == "nset");
      } else {
        skip_section();
      }
    }
    return is_in_order_;
  }

 private:
  [[noreturn]] void fail(const std::string& found) const {
    throw Error(input_.at_byte(place_),
                found +
                    ". The mesh is cut short or damaged, perhaps by a conversion of line ends: "
                    "copy it again in binary mode");
  }

  std::string_view take(std::size_t count) {
    place_ = cursor_.offset();
    if (cursor_.remaining() < count) fail("the file ends before its section 'return'");
    const std::string_view bytes = cursor_.peek(count);
    cursor_.skip(count);
    return bytes;
  }

  template <class T>
  T number() {
    return load_number<T>(take(sizeof(T)).data(), std::endian::big);
  }

  /// Of things that take at least `bytes` each.
  std::size_t count(const char* noun, std::size_t bytes) {
    const std::size_t value = number<std::uint32_t>();
    if (value > cursor_.remaining() / bytes) {
      fail(fmt::format("found a count of {} {}, more than the file can hold", value, noun));
    }
    return value;
  }

  std::size_t rank(const char* noun, std::size_t total) {
    const std::size_t value = number<std::uint32_t>();
    if (value >= total) fail(fmt::format("found the rank {} among {} {}", value, total, noun));
    return value;
  }

  std::string text() {
    const std::string_view bytes = take(count("characters", 1));
    if (!bytes.ends_with('\0')) fail("a name does not end where its length says");
    return decode_text(bytes.substr(0, bytes.find('\0')));
  }

  std::string section() {
    if (take(binary_mark.size()) != binary_mark) fail("expected the start of a section");
    return text();
  }

  void skip_section() {
    while (cursor_.peek(binary_mark.size()) != binary_mark) take(1);
  }

  void read_nodes() {
    const std::size_t nodes = count("nodes", 20);
    const auto axes = number<std::int32_t>();
    if (axes != 2 && axes != 3) fail(fmt::format("found the dimension {}, not 2 or 3", axes));
    for (std::size_t n = 0; n < nodes; ++n) {
      const Id id = number<std::int32_t>();
      Vector3 position{};
      for (int axis = 0; axis < axes; ++axis) position[axis] = number<double>();
      mesh_.add_node(id, position);
    }
  }

  void read_elements() {
    struct Element {
      Id id = 0;
      std::size_t type = 0;
      std::size_t first_node = 0;
      bool is_defined = false;
    };
    std::vector<Element> elements(count("elements", 8));
    std::vector<Id> nodes;
    std::size_t done = 0;
    for (std::size_t groups = count("groups", 12); groups > 0; --groups) {
      const std::size_t members = count("elements", 8);
      const std::size_t type = builder_.type_index(text());
      const std::size_t width = count("nodes in an element", 4);
      if (const ZsetType& known = builder_.types()[type]; known.nodes > 0 && width != known.nodes) {
        fail(fmt::format("found {} nodes for a {}, not {}", width, known.type.name, known.nodes));
      }
      for (std::size_t k = 0; k < members; ++k) {
        const Id id = number<std::int32_t>();
        const std::size_t place = rank("elements", elements.size());
        if (elements[place].is_defined) fail(fmt::format("two elements have the rank {}", place));
        elements[place] = {id, type, nodes.size(), true};
        is_in_order_ &= place == done++;
        for (std::size_t n = 0; n < width; ++n) {
          nodes.push_back(mesh_.node_ids()[rank("nodes", mesh_.node_ids().size())]);
        }
      }
    }
    if (done != elements.size())
      fail(fmt::format("found {} of {} elements", done, elements.size()));
    for (const Element& element : elements) {
      builder_.add_element(
          element.id, element.type,
          std::span(nodes).subspan(element.first_node, builder_.types()[element.type].nodes));
    }
  }

  void read_sets(bool of_nodes) {
    const std::span<const Id> ids = of_nodes ? mesh_.node_ids() : mesh_.element_ids();
    for (std::size_t sets = count("sets", 8); sets > 0; --sets) {
      const std::string name = text();
      std::vector<Id> members(count("members", 4));
      for (Id& member : members) member = ids[rank(of_nodes ? "nodes" : "elements", ids.size())];
      of_nodes ? mesh_.add_to_node_set(name, members) : mesh_.add_to_element_set(name, members);
    }
  }

  InputFile input_;
  FileCursor cursor_;
  MeshBuilder& builder_;
  Mesh& mesh_;
  std::uint64_t place_ = 0;
  bool is_in_order_ = true;
};

}  // namespace

bool read_binary_mesh(const std::filesystem::path& file, MeshBuilder& builder) {
  return BinaryMesh(file, builder).read();
}

}  // namespace zpost::readers::zset

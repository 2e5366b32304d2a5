// The blocks before the first increment.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "post_file.hpp"

namespace zpost::readers::marc {
namespace {

constexpr std::size_t most_codes = 10000;
constexpr std::size_t most_slots = 4096;
constexpr std::size_t most_words = 4096;
constexpr const char* newer_style =
    "Have Marc write a post file of revision 9 to 14 (the style in the POST option)";

Sizes read_sizes(Records& records) {
  require_variant(records, {50200});
  const auto words = records.integers<18>();
  if (words[13] < 9 || words[13] > 14) {
    records.fail(fmt::format("post file revision {} is not supported. {}", words[13], newer_style));
  }
  // The main file of a decomposed run may state counts without holding the mesh, so those of nodes
  // and elements are held against the file's size where their blocks begin.
  constexpr std::uint64_t any = INT32_MAX;
  const Sizes sizes{.codes = records.checked(words[0], "post codes", 0, most_codes),
                    .nodes = records.checked(words[1], "nodes", 0, any),
                    .elements = records.checked(words[2], "elements", 0, any),
                    .slots = records.checked(words[4], "points in an element", 0, most_slots),
                    .axes = records.checked(words[8], "coordinates", 0, most_words),
                    .most_nodes = records.checked(words[9], "nodes in an element", 0, most_words),
                    .sets = records.checked(words[15], "sets", 0, any),
                    .revision = words[13],
                    .has_transformations = words[12] != 0};
  records.integers<12>();
  return sizes;
}

void read_domain(Records& records, PostFile& file) {
  require_variant(records, {50500});
  const auto words = records.integers<2>();
  file.domains = records.checked(words[0], "domains", 0, 100000);
  file.domain = records.checked(words[1], "as this file's domain", 0, file.domains);
}

void read_codes(Records& records, PostFile& file) {
  require_variant(records, {50600, 50602});
  const bool has_layer = records.block() == 50602;
  for (std::size_t k = 0; k < file.sizes.codes; ++k) {
    records.begin(has_layer ? 2 : 1, has_layer ? 48 : 24);
    const std::int64_t code = records.integer();
    const std::int64_t layer = has_layer ? records.integer() : 0;
    // Layer n of the code c may be written as c + 1000 n.
    file.codes.push_back(code >= 1000 && layer == 0 ? PostCode{code % 1000, code / 1000}
                                                    : PostCode{code, layer});
  }
}

/// Refuses more records than the file can hold, and returns their count.
std::size_t fitting(const Records& records, std::size_t count, std::size_t words,
                    const char* noun) {
  if (count > records.remaining() / (4 * words)) {
    records.fail(
        fmt::format("the file is too short for the {} {} that block 50200 announces. Was "
                    "the copy cut short, or is it damaged?",
                    count, noun));
  }
  return count;
}

/// Handling a binary file as text turns every byte 13 into 10.
void watch_ten(const Records& records, Id id, const char* noun, bool& seen) {
  if (id == 10 && std::exchange(seen, true)) {
    records.damaged(fmt::format("{} 10 is defined twice", noun));
  }
}

void read_elements(Records& records, const Sizes& sizes, FileMesh& mesh) {
  require_variant(records, {50700, 50702});
  const std::size_t further =
      records.block() == 50702 ? records.checked(records.integers<3>()[2], "further words", 0, 99)
                               : 0;
  const std::size_t words = 3 + sizes.most_nodes + further;
  mesh.elements.resize(fitting(records, sizes.elements, words, "elements"));
  mesh.connectivity.resize(sizes.elements * sizes.most_nodes);
  auto node = mesh.connectivity.begin();
  bool seen_ten = false;
  for (FileElement& element : mesh.elements) {
    records.begin(words);
    element.id = records.integer();
    watch_ten(records, element.id, "element", seen_ten);
    element.type = records.integer();
    element.node_count = records.checked(records.integer(), "element nodes", 0, sizes.most_nodes);
    for (std::size_t k = 0; k < sizes.most_nodes; ++k) *node++ = records.integer();
    for (std::size_t k = 0; k < further; ++k) {
      const std::int64_t word = records.integer();
      if (k == 2) element.geometry = word;
    }
  }
}

void read_nodes(Records& records, const Sizes& sizes, FileMesh& mesh) {
  require_variant(records, {50800});
  mesh.node_ids.resize(fitting(records, sizes.nodes, 1 + sizes.axes, "nodes"));
  mesh.coordinates.resize(sizes.nodes);
  bool seen_ten = false;
  for (std::size_t n = 0; n < sizes.nodes; ++n) {
    records.begin(1 + sizes.axes);
    mesh.node_ids[n] = records.integer();
    watch_ten(records, mesh.node_ids[n], "node", seen_ten);
    for (std::size_t axis = 0; axis < sizes.axes; ++axis) {
      const double value = records.real();
      if (axis < 3) mesh.coordinates[n][axis] = value;
    }
  }
}

/// Keeps the sets of elements (kind 0) and of nodes (kind 1).
void read_sets(Records& records, PostFile& file) {
  require_variant(records, {51300, 51301, 51302});
  const int variant = records.block() % 100;
  const std::size_t count =
      variant == 0 ? file.sizes.sets
                   : records.checked(records.integers<1>()[0], "sets", 0, records.remaining());
  for (std::size_t k = 0; k < count; ++k) {
    FileSet set{records.text(variant == 0 ? 12 : variant == 1 ? 32 : 160)};
    const auto [size, kind] = records.integers<2>();
    const bool kept = kind == 0 || kind == 1;
    if (kept && size != 0) {
      if (variant == 2) records.integers<4>();
      set.members.resize(records.checked(size, "members of a set", 0, records.remaining() / 4));
      records.begin(set.members.size());
      for (Id& member : set.members) member = records.integer();
    } else {
      records.skip_numbers();
    }
    set.of_nodes = kind == 1;
    if (kept) file.mesh.sets.push_back(std::move(set));
  }
}

/// Returns false for a block that is not needed.
bool read_block(Records& records, PostFile& file) {
  switch (records.block() / 100) {
    case 502:
      file.sizes = read_sizes(records);
      return true;
    case 505:
      read_domain(records, file);
      return true;
    case 506:
      read_codes(records, file);
      return true;
    case 507:
      read_elements(records, file.sizes, file.mesh);
      return true;
    case 508:
      read_nodes(records, file.sizes, file.mesh);
      return true;
    case 513:
      read_sets(records, file);
      return true;
    default:
      return false;
  }
}

/// Before revision 9, the title comes first, then the sizes.
[[noreturn]] void refuse_untagged(Records& records) {
  const std::int64_t revision = records.integers<18>()[13];
  records.fail(fmt::format("this post file has no tagged blocks: revision {} is not supported. {}",
                           revision, newer_style));
}

Form form_of(const InputFile& input) {
  const std::optional<Form> form = find_form(FileCursor(input).peek(256));
  if (!form) throw Error({input.path()}, "does not begin as a Marc post file does");
  return *form;
}

}  // namespace

void require_variant(const Records& records, std::initializer_list<int> known) {
  if (std::find(known.begin(), known.end(), records.block()) != known.end()) return;
  records.fail(
      fmt::format("block {} is a variant that zpost does not know; it reads {}. Have Marc "
                  "write another style of post file, such as revision 12 or 14",
                  records.block(), fmt::join(known, ", ")));
}

PostFile::PostFile(const std::filesystem::path& path) : input(path), form(form_of(input)) {
  Records blocks = records(form.start);
  if (blocks.mark() != Mark::block) {
    if (!form.is_text) refuse_untagged(blocks);
    blocks.damaged("expected =beg=50100");
  }
  blocks.skip_block();
  std::set<int> kinds_read;
  for (model_end = blocks.offset(); !blocks.at_end(); model_end = blocks.offset()) {
    const Mark mark = blocks.mark();
    if (mark == Mark::increment || mark == Mark::file_end) break;
    if (mark != Mark::block) blocks.damaged("expected =beg= or **** after this block");
    const int kind = blocks.block() / 100;
    if (kinds_read.contains(kind)) blocks.damaged("it comes twice");
    if (kinds_read.empty() && kind != 502) blocks.damaged("block 50200 must come before it");
    if (read_block(blocks, *this)) {
      kinds_read.insert(kind);
      blocks.end_block();
    } else {
      blocks.skip_block();
    }
    if (domains > 0 && domain == 0 && sizes.elements == 0) return;
  }
  if (domains > 0 && domain == 0 && mesh.elements.empty()) return;
  for (const int kind : {502, 507, 508, sizes.codes > 0 ? 506 : 502}) {
    if (kinds_read.contains(kind)) continue;
    blocks.fail(
        fmt::format("the model ends without its block {}. Was the file cut short, or "
                    "written without the mesh?",
                    kind));
  }
}

}  // namespace zpost::readers::marc

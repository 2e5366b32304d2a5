#include "index_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <zpost/text.hpp>

#include "words.hpp"

namespace zpost::readers::zset {
namespace {

constexpr std::size_t most_index_bytes = std::size_t{64} << 20U;
constexpr std::size_t most_variables = 10000;

void read_mesh_name(Words& words, IndexFile& index) {
  if (!index.mesh.empty()) {
    words.fail("a second mesh is named here, but remeshing is not supported. Cut the index here");
  }
  if (!words.more_on_line()) words.fail("**meshfile names no file");
  std::string name(trim(words.rest().substr(0, words.rest().find('\n'))));
  std::replace(name.begin(), name.end(), '\\', '/');
  index.mesh = index.path.parent_path() / name;
  words.next();
  if (std::error_code ignored; !std::filesystem::is_regular_file(index.mesh, ignored)) {
    words.fail(fmt::format("the mesh {} is missing. Copy it there, or correct this line",
                           index.mesh.string()));
  }
  words.skip_line();
}

/// A long list may go on over further lines.
void read_names(Words& words, std::vector<std::string>& names) {
  if (!names.empty()) words.fail("this heading comes twice. Were two files joined?");
  std::set<std::string_view> seen;
  while (words.more_on_line() || (words.more_data() && words.rest()[0] >= 'A')) {
    const std::string_view name = words.next();
    if (!seen.insert(name).second) words.fail(fmt::format("{} is listed twice", name));
    if (names.size() == most_variables) words.fail("more than 10000 variables are not supported");
    names.emplace_back(name);
  }
}

int read_column(Words& words, const char* what) {
  if (!words.more_on_line()) words.fail(fmt::format("the line ends here, without {}", what));
  const std::int64_t value = words.integer(what);
  if (value < 0 || value > INT32_MAX) words.expected(what);
  return static_cast<int>(value);
}

void read_map(Words& words, IndexFile& index) {
  if (words.integer("a map's number") != static_cast<std::int64_t>(index.maps.size() + 1)) {
    words.expected(fmt::format("map {}", index.maps.size() + 1));
  }
  read_column(words, "the cycle");
  const int sequence = read_column(words, "the sequence");
  const int increment = read_column(words, "the increment");
  if (!words.more_on_line()) words.fail("the line ends here, without the time");
  index.maps.push_back({sequence, increment, words.real("the time")});
  words.skip_line();
}

/// Whether a last line, with no line end, has lost words or the digits that the one above it has.
bool is_cut(std::string_view line, std::string_view above) {
  if (line.find('\n') != std::string_view::npos || above.empty()) return false;
  const auto has_exponent = [](std::string_view text) {
    const std::size_t letter = text.find_last_of("eE");
    return letter != std::string_view::npos && letter + 4 <= text.size();
  };
  return has_exponent(above) && !has_exponent(line);
}

}  // namespace

IndexFile read_index(const std::filesystem::path& file, ReaderContext& context) {
  IndexFile index{file};
  Words words(file, most_index_bytes);
  std::string_view above;
  while (words.more()) {
    if (words.more_data()) {
      if (is_cut(words.rest(), above)) {
        context.warn(fmt::format("the line of map {} is cut short, so that map is left out",
                                 index.maps.size() + 1));
        index.has_cut_line = true;
        break;
      }
      above = words.rest().substr(0, words.rest().find('\n'));
      read_map(words, index);
      continue;
    }
    const std::string heading = lower_case(words.next());
    if (heading == "**meshfile") {
      read_mesh_name(words, index);
    } else if (heading == "**node" || heading == "**integ") {
      read_names(words, heading == "**node" ? index.node_variables : index.point_variables);
    } else if (heading == "**element") {
      words.skip_line();
    } else {
      const std::vector<std::string> known{"**meshfile", "**node", "**integ", "**element"};
      words.fail(fmt::format("unknown heading {}; only the Z7 format is read. {}",
                             heading.substr(0, 40), suggest(heading, known)));
    }
  }
  if (index.mesh.empty()) throw Error({file}, "names no mesh. Add a line **meshfile NAME");
  return index;
}

}  // namespace zpost::readers::zset

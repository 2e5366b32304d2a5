#include "output/markup.hpp"

#include <boost/locale/utf.hpp>

namespace zpost {
namespace {

namespace utf = boost::locale::utf;

/// The characters of XML 1.0, less the controls that HTML forbids.
bool is_allowed(utf::code_point code) {
  if (code == utf::illegal || code == utf::incomplete) return false;
  const bool is_control = code < ' ' || (code >= 0x7F && code < 0xA0);
  return is_control ? code == '\t' || code == '\n' : code != 0xFFFE && code != 0xFFFF;
}

const char* entity(utf::code_point code) {
  switch (code) {
    case '&':
      return "&amp;";
    case '<':
      return "&lt;";
    case '>':
      return "&gt;";
    case '"':
      return "&quot;";
    case '\'':
      return "&#39;";
    default:
      return nullptr;
  }
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string result;
  for (auto next = text.begin(); next != text.end();) {
    const auto first = next;
    const utf::code_point code = utf::utf_traits<char>::decode(next, text.end());
    if (!is_allowed(code)) {
      result += "\xEF\xBF\xBD";
      if (code == utf::illegal || code == utf::incomplete) next = first + 1;
    } else if (const char* name = entity(code)) {
      result += name;
    } else {
      result.append(first, next);
    }
  }
  return result;
}

}  // namespace zpost

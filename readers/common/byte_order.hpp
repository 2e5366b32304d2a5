// Numbers in binary files of either byte order.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace zpost::readers {

/// A number of 4 or 8 bytes, at any alignment.
template <class T>
T load_number(const char* bytes, std::endian order) {
  std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t> bits = 0;
  std::memcpy(&bits, bytes, sizeof bits);
  if (order == std::endian::native) return std::bit_cast<T>(bits);
  if constexpr (sizeof(T) == 4) {
    return std::bit_cast<T>(__builtin_bswap32(bits));
  } else {
    return std::bit_cast<T>(__builtin_bswap64(bits));
  }
}

}  // namespace zpost::readers

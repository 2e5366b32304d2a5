// Highway compiles this file once for each instruction set.
#include <algorithm>
#include <cstdint>
#include <limits>
#include <zpost/kernels.hpp>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/vector_kernels.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace zpost::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::ScalableTag<double>;
using Vec = hn::Vec<Tag>;
constexpr double infinity = std::numeric_limits<double>::infinity();

HWY_INLINE Vec all(double value) { return hn::Set(Tag(), value); }

/// The lanes from `at` on; those beyond the end hold `padding`.
HWY_INLINE Vec load(std::span<const double> values, std::size_t at, double padding = 0) {
  if (HWY_LIKELY(at + hn::Lanes(Tag()) <= values.size())) return hn::LoadU(Tag(), &values[at]);
  std::array<double, hn::MaxLanes(Tag())> rest;
  rest.fill(padding);
  std::copy_n(&values[at], values.size() - at, rest.begin());
  return hn::LoadU(Tag(), rest.data());
}

HWY_INLINE void store(Vec lanes, std::span<double> values, std::size_t at) {
  if (HWY_LIKELY(at + hn::Lanes(Tag()) <= values.size()))
    return hn::StoreU(lanes, Tag(), &values[at]);
  std::array<double, hn::MaxLanes(Tag())> rest;
  hn::StoreU(lanes, Tag(), rest.data());
  std::copy_n(rest.begin(), values.size() - at, &values[at]);
}

HWY_INLINE Vec squares(Vec a, Vec b, Vec c) {
  return hn::MulAdd(a, a, hn::MulAdd(b, b, hn::Mul(c, c)));
}

/// The root of 4 x^3 - 3 x = c in [sqrt(3)/2, 1], which is cos(acos(c)/3), for c in [0, 1].
HWY_INLINE Vec cos_of_third(Vec c) {
  // A Chebyshev fit, good to 1e-8, and one step of Newton's method.
  constexpr std::array fit{-0.00030285419881, 0.0017648568626, -0.0049296911553,
                           0.0093833305562,   -0.015107275154, 0.024604296791,
                           -0.048104441453,   0.16666637114,   0.8660254056};
  Vec x = all(fit[0]);
  for (std::size_t k = 1; k < fit.size(); ++k) x = hn::MulAdd(x, c, all(fit[k]));
  const Vec square = hn::Mul(x, x);
  const Vec residual = hn::MulSub(x, hn::MulSub(all(4), square, all(3)), c);
  return hn::Sub(x, hn::Div(residual, hn::MulSub(all(12), square, all(3))));
}

// With the deviator D scaled to D:D = 6, the roots are 2 cos(t + 2 pi k/3), and cos 3t = det(D)/2.
// Near a double root, acos loses half the digits. But sin 3t is the norm of
// D^2 - 2 I - D cos 3t over sqrt(6): a sum of squares, which has no such cancellation.
HWY_INLINE void deviator_roots(Vec xx, Vec yy, Vec xy, Vec yz, Vec zx, Vec& high, Vec& middle,
                               Vec& low) {
  const Vec zz = hn::Neg(hn::Add(xx, yy));
  const Vec bxx = hn::Sub(squares(xx, xy, zx), all(2));
  const Vec byy = hn::Sub(squares(yy, xy, yz), all(2));
  const Vec bzz = hn::Neg(hn::Add(bxx, byy));
  const Vec bxy = hn::MulSub(zx, yz, hn::Mul(xy, zz));
  const Vec byz = hn::MulSub(xy, zx, hn::Mul(yz, xx));
  const Vec bzx = hn::MulSub(xy, yz, hn::Mul(zx, yy));
  const Vec direct = hn::MulAdd(bxx, xx, hn::MulAdd(byy, yy, hn::Mul(bzz, zz)));
  const Vec shear = hn::MulAdd(bxy, xy, hn::MulAdd(byz, yz, hn::Mul(bzx, zx)));
  const Vec cos3 = hn::Mul(hn::MulAdd(all(2), shear, direct), all(1. / 6));
  const Vec rest_direct = squares(hn::NegMulAdd(cos3, xx, bxx), hn::NegMulAdd(cos3, yy, byy),
                                  hn::NegMulAdd(cos3, zz, bzz));
  const Vec rest_shear = squares(hn::NegMulAdd(cos3, xy, bxy), hn::NegMulAdd(cos3, yz, byz),
                                 hn::NegMulAdd(cos3, zx, bzx));
  const Vec root3_sin3 = hn::Sqrt(hn::MulAdd(all(0.5), rest_direct, rest_shear));

  const Vec cosine = cos_of_third(hn::Min(hn::Abs(cos3), all(1)));
  const Vec half_gap = hn::Div(root3_sin3, hn::MulSub(hn::Mul(all(4), cosine), cosine, all(1)));
  const Vec single = hn::Add(cosine, cosine);
  const Vec opposite = hn::Add(cosine, half_gap);
  const auto single_is_high = hn::Ge(cos3, all(0));
  high = hn::IfThenElse(single_is_high, single, opposite);
  low = hn::Neg(hn::IfThenElse(single_is_high, opposite, single));
  middle = hn::Min(high, hn::Max(low, hn::Neg(hn::Add(high, low))));
}

void principal_lanes(const Tensors& tensors, std::span<double> first, std::span<double> second,
                     std::span<double> third) {
  const hn::RebindToSigned<Tag> bits;
  for (std::size_t i = 0; i < first.size(); i += hn::Lanes(Tag())) {
    const Vec s11 = load(tensors[0], i), s22 = load(tensors[1], i), s33 = load(tensors[2], i);
    const Vec s12 = load(tensors[3], i), s23 = load(tensors[4], i), s31 = load(tensors[5], i);
    const Vec shear = hn::Max(hn::Abs(s12), hn::Max(hn::Abs(s23), hn::Abs(s31)));
    const Vec top = hn::Max(s11, hn::Max(s22, s33));
    const Vec bottom = hn::Min(s11, hn::Min(s22, s33));

    // Scaling by a power of two is exact, and keeps the squares within range.
    const Vec largest =
        hn::Clamp(hn::Max(shear, hn::Max(top, hn::Neg(bottom))), all(1e-300), all(1e300));
    const auto exponent = hn::And(hn::BitCast(bits, largest), hn::Set(bits, 0x7FFLL << 52));
    const Vec unit = hn::BitCast(Tag(), exponent);
    const Vec per_unit = hn::BitCast(Tag(), hn::Sub(hn::Set(bits, 2046LL << 52), exponent));
    const Vec x = hn::Mul(s11, per_unit), y = hn::Mul(s22, per_unit), z = hn::Mul(s33, per_unit);
    const Vec xy = hn::Mul(s12, per_unit), yz = hn::Mul(s23, per_unit), zx = hn::Mul(s31, per_unit);

    const Vec mean = hn::Mul(hn::Add(x, hn::Add(y, z)), all(1. / 3));
    const Vec xx = hn::Mul(hn::Add(hn::Sub(x, y), hn::Sub(x, z)), all(1. / 3));
    const Vec yy = hn::Mul(hn::Add(hn::Sub(y, x), hn::Sub(y, z)), all(1. / 3));
    const Vec radius =
        hn::Sqrt(hn::MulAdd(squares(xx, yy, hn::Add(xx, yy)), all(1. / 6),
                            hn::MulAdd(squares(xy, yz, zx), all(1. / 3), all(1e-200))));
    const Vec inverse = hn::Div(all(1), radius);
    Vec high, middle, low;
    deviator_roots(hn::Mul(xx, inverse), hn::Mul(yy, inverse), hn::Mul(xy, inverse),
                   hn::Mul(yz, inverse), hn::Mul(zx, inverse), high, middle, low);

    // A diagonal tensor gives its own numbers back, and rounding never makes tension out of none.
    const auto diagonal = hn::Eq(shear, all(0));
    const Vec between = hn::Max(hn::Min(s11, s22), hn::Min(hn::Max(s11, s22), s33));
    const auto put = [&](Vec root, Vec exact, std::span<double> result) HWY_ATTR {
      const Vec value = hn::MulAdd(radius, root, mean);
      const Vec clean = hn::IfThenZeroElse(hn::Lt(hn::Abs(value), all(1e-14)), value);
      store(hn::IfThenElse(diagonal, exact, hn::Mul(clean, unit)), result, i);
    };
    put(high, top, first);
    put(middle, between, second);
    put(low, bottom, third);
  }
}

void mises_lanes(const Tensors& tensors, std::span<double> result) {
  for (std::size_t i = 0; i < result.size(); i += hn::Lanes(Tag())) {
    const Vec x = load(tensors[0], i), y = load(tensors[1], i), z = load(tensors[2], i);
    const Vec direct = squares(hn::Sub(x, y), hn::Sub(y, z), hn::Sub(z, x));
    const Vec shear = squares(load(tensors[3], i), load(tensors[4], i), load(tensors[5], i));
    store(hn::Sqrt(hn::MulAdd(all(0.5), direct, hn::Mul(all(3), shear))), result, i);
  }
}

HWY_INLINE Vec power(Vec base, Vec exponent) {
  constexpr double smallest = std::numeric_limits<double>::min();
  const auto positive = hn::Ge(base, all(smallest));
  if (hn::AllFalse(Tag(), positive)) return all(0);
  const Vec log = hn::Mul(exponent, hn::Log(Tag(), hn::Clamp(base, all(smallest), all(1e308))));
  const Vec value = hn::Exp(Tag(), hn::Clamp(log, all(-700), all(706)));
  return hn::IfThenElseZero(hn::And(positive, hn::Gt(log, all(-700))),
                            hn::IfThenElse(hn::Gt(log, all(706)), all(infinity), value));
}

void powers_lanes(std::span<const double> x, double scale, double exponent,
                  std::span<double> result) {
  for (std::size_t i = 0; i < x.size(); i += hn::Lanes(Tag())) {
    store(power(hn::Div(load(x, i), all(scale)), all(exponent)), result, i);
  }
}

void mixed_powers_lanes(std::span<const double> x, std::span<const double> exponents,
                        std::span<double> result) {
  for (std::size_t i = 0; i < x.size(); i += hn::Lanes(Tag())) {
    store(power(load(x, i), load(exponents, i)), result, i);
  }
}

double dot_lanes(std::span<const double> a, std::span<const double> b) {
  Vec sum = all(0);
  for (std::size_t i = 0; i < a.size(); i += hn::Lanes(Tag())) {
    sum = hn::MulAdd(load(a, i), load(b, i), sum);
  }
  return hn::GetLane(hn::SumOfLanes(Tag(), sum));
}

double maximum_lanes(std::span<const double> x) {
  Vec largest = all(-infinity);
  for (std::size_t i = 0; i < x.size(); i += hn::Lanes(Tag())) {
    largest = hn::Max(largest, load(x, i, -infinity));
  }
  return hn::GetLane(hn::MaxOfLanes(Tag(), largest));
}

}  // namespace
}  // namespace zpost::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zpost {

HWY_EXPORT(principal_lanes);
HWY_EXPORT(mises_lanes);
HWY_EXPORT(powers_lanes);
HWY_EXPORT(mixed_powers_lanes);
HWY_EXPORT(dot_lanes);
HWY_EXPORT(maximum_lanes);

void principal_values(const Tensors& tensors, std::span<double> first, std::span<double> second,
                      std::span<double> third) {
  HWY_DYNAMIC_DISPATCH(principal_lanes)(tensors, first, second, third);
}

void von_mises(const Tensors& tensors, std::span<double> result) {
  HWY_DYNAMIC_DISPATCH(mises_lanes)(tensors, result);
}

void powers(std::span<const double> x, double scale, double exponent, std::span<double> result) {
  HWY_DYNAMIC_DISPATCH(powers_lanes)(x, scale, exponent, result);
}

void powers(std::span<const double> x, std::span<const double> exponents,
            std::span<double> result) {
  HWY_DYNAMIC_DISPATCH(mixed_powers_lanes)(x, exponents, result);
}

double dot(std::span<const double> a, std::span<const double> b) {
  return HWY_DYNAMIC_DISPATCH(dot_lanes)(a, b);
}

double maximum(std::span<const double> x) { return HWY_DYNAMIC_DISPATCH(maximum_lanes)(x); }

}  // namespace zpost
#endif

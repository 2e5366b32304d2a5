// The mean over crack orientations for random tensors, with shetty and penny cracks.
//
//   orientation_bench zpost|plain TENSORS M
//
// prints the seconds and the risk. `plain` is a scalar loop over 121 x 121 directions.
#include <chrono>
#include <cstdio>
#include <numbers>
#include <random>
#include <string>
#include <zpost/kernels.hpp>

#include "crack_planes.hpp"

namespace {

using zpost::Vector3;
using namespace zpost::plugins;

constexpr double shear_factor = 2 / 0.82 * 2 / (2 - 0.25);
constexpr Criterion shetty{0.5, shear_factor* shear_factor};

double with_open_planes(std::span<const Vector3> states, double m) {
  const OpenPlanes rule(FlawKind::volume, m);
  Planes planes;
  std::vector<double> terms;
  double sum = 0;
  for (const Vector3& s : states) {
    if (s[0] <= 0) continue;
    rule.sample(s, shetty, planes);
    sum += planes.mean_power(1, m, terms);
  }
  return sum;
}

/// The directions are worked out once, and closed planes cost no power.
double with_plain_loop(std::span<const Vector3> states, double m) {
  constexpr int side = 121;
  constexpr double step = std::numbers::pi / side;
  std::vector<std::array<double, 4>> squares_and_weight;
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < side; ++j) {
      const double radius = std::sin((i + 0.5) * step);
      const double x = radius * std::cos((j + 0.5) * step);
      squares_and_weight.push_back({1 - radius * radius, x * x, radius * radius - x * x,
                                    radius * step * step / (2 * std::numbers::pi)});
    }
  }
  double sum = 0;
  for (const Vector3& s : states) {
    for (const auto& [a, b, c, weight] : squares_and_weight) {
      const double normal = s[0] * a + s[1] * b + s[2] * c;
      if (normal <= 0) continue;
      const double shear2 = s[0] * s[0] * a + s[1] * s[1] * b + s[2] * s[2] * c - normal * normal;
      sum += weight * std::pow(shetty.effective_stress(normal, shear2), m);
    }
  }
  return sum;
}

}  // namespace

int main(int count, char** arguments) {
  if (count != 4) return 2;
  const std::size_t tensors = std::stoul(arguments[2]);
  std::mt19937_64 random(1);
  std::normal_distribution<double> stress(0, 0.1);
  std::array<std::vector<double>, 6> s;
  for (std::vector<double>& component : s) {
    for (std::size_t i = 0; i < tensors; ++i) component.push_back(stress(random));
  }
  const auto integrate = std::string(arguments[1]) == "plain" ? with_plain_loop : with_open_planes;

  const auto start = std::chrono::steady_clock::now();
  zpost::principal_values({s[0], s[1], s[2], s[3], s[4], s[5]}, s[0], s[1], s[2]);
  std::vector<Vector3> states(tensors);
  for (std::size_t i = 0; i < tensors; ++i) states[i] = {s[0][i], s[1][i], s[2][i]};
  const double m = std::stod(arguments[3]);
  const double risk = integrate(states, m) / integrate(std::vector<Vector3>{{1, 0, 0}}, m);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  std::printf("%g %.8g\n", elapsed.count(), risk);
}

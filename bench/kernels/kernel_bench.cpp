// Principal stresses and their power sum on one thread: `kernel_bench zpost` or `kernel_bench
// eigen`. Prints the seconds, then the Weibull stress.
#include <Eigen/Eigenvalues>
#include <chrono>
#include <cstdio>
#include <random>
#include <zpost/kernels.hpp>

namespace {

constexpr std::size_t block = 1024;
constexpr std::size_t points = 1000 * block;
constexpr double modulus = 21.7;
using Components = std::array<std::vector<double>, 6>;

double with_kernels(const Components& s, std::span<const double> volumes) {
  zpost::PowerSum sum(modulus);
  std::array<std::array<double, block>, 3> roots{};
  for (std::size_t i = 0; i < points; i += block) {
    zpost::Tensors tensors;
    for (std::size_t c = 0; c < 6; ++c) tensors[c] = std::span(s[c]).subspan(i, block);
    zpost::principal_values(tensors, roots[0], roots[1], roots[2]);
    sum.add(roots[0], volumes.subspan(i, block));
  }
  return sum.root(1);
}

double with_eigen(const Components& s, std::span<const double> volumes) {
  double sum = 0;
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  for (std::size_t i = 0; i < points; ++i) {
    const Eigen::Matrix3d tensor{
        {s[0][i], s[3][i], s[5][i]}, {s[3][i], s[1][i], s[4][i]}, {s[5][i], s[4][i], s[2][i]}};
    const double largest = solver.computeDirect(tensor, Eigen::EigenvaluesOnly).eigenvalues()[2];
    sum += std::pow(std::max(largest, 0.0) / 1000, modulus) * volumes[i];
  }
  return 1000 * std::pow(sum, 1 / modulus);
}

}  // namespace

int main(int count, char** arguments) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> stress(-200, 600);
  Components components;
  for (std::vector<double>& component : components) {
    for (std::size_t i = 0; i < points; ++i) component.push_back(stress(random));
  }
  const std::vector<double> volumes(points, 1e-3);
  const bool eigen = count > 1 && std::string_view(arguments[1]) == "eigen";
  const auto start = std::chrono::steady_clock::now();
  const double result = (eigen ? with_eigen : with_kernels)(components, volumes);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  std::printf("%g %.12g\n", elapsed.count(), result);
}

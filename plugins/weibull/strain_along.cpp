#include "strain_along.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

namespace zpost::plugins {
namespace {

using Eigen::Matrix3d;

Matrix3d matrix(const Tensors& t, std::size_t i) {
  Matrix3d result;
  result << t[0][i], t[3][i], t[5][i], t[3][i], t[1][i], t[4][i], t[5][i], t[4][i], t[2][i];
  return result;
}

/// The smaller principal value of `strain` within the plane onto which `plane` projects.
double least_in_plane(const Matrix3d& plane, const Matrix3d& strain) {
  const Matrix3d projected = plane * strain * plane;
  const double mean = projected.trace() / 2;
  return mean - std::sqrt((projected - mean * plane).squaredNorm() / 2);
}

}  // namespace

std::array<std::span<const double>, 3> principal_stresses(const Block& block,
                                                          const Tensors& stress) {
  std::array<std::span<double>, 3> values;
  for (std::span<double>& room : values) room = block.scratch().first(stress[0].size());
  principal_values(stress, values[0], values[1], values[2]);
  return {values[0], values[1], values[2]};
}

std::span<const double> strain_along_s1(const Block& block, const Tensors& stress,
                                        const Tensors& strain) {
  if (strain[0].empty()) return {};
  const auto [s1, s2, s3] = principal_stresses(block, stress);
  const std::span<const double> least_strain = principal_stresses(block, strain)[2];
  const std::span<double> result = block.scratch().first(s1.size());
  for (std::size_t i = 0; i < result.size(); ++i) {
    // Results in single precision cannot tell closer values apart.
    const double close = 1e-6 * std::max(std::abs(s1[i]), std::abs(s3[i]));
    // Sylvester's formula gives the projection onto a principal direction without finding it.
    const auto without = [&, largest = s1[i]](double root) -> Matrix3d {
      return (matrix(stress, i) - root * Matrix3d::Identity()) / (largest - root);
    };
    if (s1[i] - s2[i] > close) {
      result[i] = (without(s2[i]) * without(s3[i])).cwiseProduct(matrix(strain, i)).sum();
    } else if (s2[i] - s3[i] > close) {
      const Matrix3d rest = Matrix3d::Identity() - without(s3[i]);
      const Matrix3d third = rest * (matrix(stress, i) - s2[i] * Matrix3d::Identity());
      result[i] = least_in_plane(Matrix3d::Identity() - third / (s3[i] - s2[i]), matrix(strain, i));
    } else {
      result[i] = least_strain[i];
    }
  }
  return result;
}

}  // namespace zpost::plugins

#include "axes.hpp"

#include <Eigen/Geometry>
#include <numbers>

namespace zpost::readers::calculix {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

Vector3d to_eigen(const Vector3& vector) { return {vector[0], vector[1], vector[2]}; }
Vector3 from_eigen(const Vector3d& vector) { return {vector[0], vector[1], vector[2]}; }

}  // namespace

std::optional<Basis> Axes::at(const Vector3& position) const {
  const Vector3d along = cylindrical ? Vector3d(to_eigen(b) - to_eigen(a)) : to_eigen(a);
  const Vector3d beside = cylindrical ? Vector3d(to_eigen(position) - to_eigen(a)) : to_eigen(b);
  const Vector3d normal = along.cross(beside);
  if (!(normal.norm() > 1e-9 * along.norm() * beside.norm())) return std::nullopt;
  const Vector3 first = from_eigen(along.normalized());
  const Vector3 second = from_eigen(normal.cross(along).normalized());
  const Vector3 third = from_eigen(normal.normalized());
  return cylindrical ? Basis{second, third, first} : Basis{first, second, third};
}

void Axes::turn(std::size_t axis, double degrees) {
  const std::optional<Basis> basis = at({});
  if (!basis) return;
  const Eigen::AngleAxisd rotation(degrees * std::numbers::pi / 180, to_eigen(basis->at(axis)));
  a = from_eigen(rotation * to_eigen((*basis)[0]));
  b = from_eigen(rotation * to_eigen((*basis)[1]));
}

void to_global(const Basis& basis, std::span<double> components) {
  Matrix3d rotation;
  rotation << to_eigen(basis[0]), to_eigen(basis[1]), to_eigen(basis[2]);
  const std::span<double> c = components;
  if (c.size() == 3) {
    Eigen::Map<Vector3d> vector(c.data());
    vector = rotation * vector;
    return;
  }
  const Matrix3d local{{c[0], c[3], c[4]}, {c[3], c[1], c[5]}, {c[4], c[5], c[2]}};
  const Matrix3d g = rotation * local * rotation.transpose();
  const std::array<double, 6> global{g(0, 0), g(1, 1), g(2, 2), g(0, 1), g(0, 2), g(1, 2)};
  std::copy(global.begin(), global.end(), c.begin());
}

}  // namespace zpost::readers::calculix

#pragma once

#include <array>
#include <cstdint>
#include <random>
#include <vector>

#include "spherenuc/geometry/surface.hpp"

/// The yardstick: canonical displacement moves on a sphere as a textbook would write them. Double
/// precision, scalar, cubic linked cells no smaller than the cut-off, 27 cells read, and the old
/// and new energies both summed.
class Textbook {
 public:
  Textbook(double radius, double temperature, const spherenuc::Configuration& start);

  /// Returns the share of moves that were accepted.
  double run(std::int64_t steps);

  /// Tunes the step towards an acceptance of 0.25.
  void equilibrate(std::int64_t steps);

  double energy() const;

 private:
  using Vector = std::array<double, 3>;

  int cell_of(const Vector& p) const;
  double energy_at(const Vector& p, int self) const;
  void link(int particle);
  void unlink(int particle);

  double radius_, temperature_, step_ = 0.3, cells_per_length_;
  int side_;
  std::vector<Vector> positions_;
  std::vector<int> head_, next_;
  std::mt19937_64 generator_{1};
};
